import re
from pathlib import Path

import pytest

from hardware.markers import CODES, Markers, open_markers
from sim.sample import Controls
from tests.devices import PedalBox, needs_pty
from tests.scenarios import light, road
from tests.ui.driving.bench import Bench
from ui.driving.live import Phase


class Heard(Markers):
    def __init__(self):
        self.names, self.pushed = [], 0

    def send(self, name):
        self.names.append(name)

    def push(self, sample):
        self.pushed += 1


def test_markers_carry_the_time_of_their_step_and_only_signals_in_sight_count(tmp_path):
    signals = [light(150, red_at_s=4, red_s=2), light(500, red_at_s=5)]
    bench = Bench(tmp_path / "s", road(signals=signals), heard := Heard())
    bench.run(7)
    for brake in (0.03, 0.015, 0.03, 0.0, 0.3):  # a trembling foot, then a second press
        bench.rig.controls = Controls(brake=brake)
        bench.run(0.2)
    session = bench.session()
    marked = [event for event in session.events if event["type"] == "marker"]
    assert heard.names == ["start", "yellow", "red", "green", "brake_onset", "brake_onset", "end"]
    assert [event["name"] for event in marked] == heard.names
    assert [event["time_s"] for event in marked[1:4]] == pytest.approx([1, 4, 6])
    assert marked[4]["time_s"] == session.samples["time_s"][(session.samples["brake"] > 0).argmax()]
    assert heard.pushed == len(session.samples["time_s"]) - 1


@needs_pty
def test_a_trigger_box_gets_the_codes_of_a_take_over(tmp_path):
    box = PedalBox(tmp_path, None)
    bench = Bench(
        tmp_path / "s", road(), markers := open_markers(f"serial:{box.port}"), mode="auto"
    )
    bench.rig.controls = Controls()
    bench.run(3)
    bench.live.request_takeover()
    bench.run(1)
    bench.rig.controls = Controls(brake=0.3)
    bench.run(1)
    bench.live.note(bench.now_s, "")
    bench.end()
    got = b""
    while not got.endswith(bytes([CODES["end"], 0])):
        assert not markers.fault
        got += box.received()
    names = "start takeover_request brake_onset control_driver takeover note end"
    assert list(got) == [byte for name in names.split() for byte in (CODES[name], 0)]
    markers.close()
    box.unplug()


def test_a_missing_trigger_box_is_logged_and_the_drive_goes_on(tmp_path):
    markers = open_markers(f"serial:{tmp_path / 'absent'}")
    bench = Bench(tmp_path / "s", road(), markers)
    bench.run(2)
    assert bench.live.phase is Phase.DRIVING
    events = bench.session().events
    markers.close()
    assert sum(event["type"] == "marker_fault" for event in events) == 1
    assert [event["lost"] for event in events if event["type"] == "marker"] == [True, True]


def test_the_manual_gives_every_code():
    page = (Path(__file__).parents[3] / "docs" / "operator.md").read_text(encoding="utf-8")
    assert {name: int(code) for code, name in re.findall(r"(\d+) `(\w+)`", page)} == CODES
