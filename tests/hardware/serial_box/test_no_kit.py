"""A box with no kit is read rightly or refused, and never misread."""

import time
from contextlib import ExitStack, closing

import pytest

from hardware.rig import open_rig
from hardware.serial_box.pace import Pace
from sim.sample import Controls
from tests.devices import needs_pty, poll_until


@pytest.fixture
def connect(plug_box):
    with ExitStack() as rigs:

        def opened(line, hz=200):
            box = plug_box(line, hz)
            return box, rigs.enter_context(closing(open_rig(f"serial:{box.port}", None)))

        yield opened


@needs_pty
@pytest.mark.parametrize(
    ("rest", "pressed", "controls"),
    [
        (b"gas:0% brake:0%", b"gas:0% brake:100%", Controls(brake=1)),
        (b"Gas (%): 0.0 Brake (%): 0.0", b"Gas (%): 0.0 Brake (%): 50.5", Controls(brake=0.5)),
        (b"0 %,0 %", b"100 %,100 %", Controls(0, 1, 1)),
        (b"s:0% t:0% b:0%", b"s:-100% t:0% b:100%", Controls(-1, 0, 1)),
        (b"s:50% t:0% b:0%", b"s:0% t:0% b:100%", Controls(-1, 0, 1)),
        (b"s:512 t:0% b:0", b"s:1023 t:100% b:1023", Controls(1, 1, 1)),
        (b"512.0,0.0,0.0", b"512.0,0.0,1023.0", Controls(brake=1)),
        (b"Gas pedal: 0 Brake pedal: 0", b"Gas pedal: 0 Brake pedal: 512", Controls(brake=0.495)),
        (b"gas: 0\r\nbrake: 0", b"gas: 0\r\nbrake: 1023", Controls(brake=1)),
    ],
)
def test_it_is_read(connect, rest, pressed, controls):
    box, rig = connect(rest + b"\n")
    assert poll_until(rig, lambda r: r.at_rest).controls == Controls()
    box.line = pressed + b"\n"
    reading = poll_until(rig, lambda r: r.controls.brake)
    assert reading.controls == pytest.approx(controls, abs=0.002)
    assert rig.report()["out_of_range_lines"] == 0


@needs_pty
@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"255,0,0,0,0,0", "6 columns"),
        (b"512,0,0,0", "4 columns"),
        (b"0,0,0", "0 as column 1"),
        (b"2048,0,0", "2048 as column 1"),
        (b"gas:0.00 brake:0.00", "0.00 as gas"),
        (b'{"gas":0,"brake":0.0}', "as brake"),
        (b"s:512 gas:0 brake:0 kg", "0 kg as brake"),
    ],
)
def test_it_is_refused_for_good(connect, line, words):
    box, rig = connect(line + b"\n")
    fault = poll_until(rig, lambda r: r.fault and r.fault.final).fault
    assert words in fault.message
    assert "Calibrate" in fault.message
    box.line = b"512,0,0\n"  # as a pedal in the first column would pass, half pressed
    lines = rig.report()["good_lines"] + rig.report()["bad_lines"]
    poll_until(rig, lambda r: rig.report()["good_lines"] + rig.report()["bad_lines"] > lines + 5)
    assert rig.kit is None


@needs_pty
def test_a_wheel_left_off_centre_is_waited_for(connect):
    box, rig = connect(b"255,0,0\n")
    assert not poll_until(rig, lambda r: r.fault and "centre" in r.fault.message).fault.final
    box.line = b"520,0,0\n"
    poll_until(rig, lambda r: r.at_rest)


@needs_pty
def test_a_scale_that_nothing_confirms_is_named(connect):
    _, rig = connect(b"gas:0 brake:0\n")
    assert "taken to end at 1023" in poll_until(rig, lambda r: r.notices).notices[0]


@needs_pty
def test_a_control_whose_line_stops_is_a_fault(connect):
    box, rig = connect(b"gas:0\nbrake:0\n")
    poll_until(rig, lambda r: r.at_rest)
    box.line = b"gas:0\n"
    assert not poll_until(rig, lambda r: r.fault).fault.final


@needs_pty
@pytest.mark.parametrize("line", [b"512,0,0\n", b"512,0,0\n" * 30], ids=["slow", "in bursts"])
def test_a_slow_box_is_refused_with_its_rate(connect, line):
    _, rig = connect(line, hz=1 / 0.3)
    reading = poll_until(rig, lambda r: not r.fault or r.fault.final)
    assert "a second), which is too slow to measure braking" in reading.fault.message
    assert float(reading.fault.message.split("every ")[1].split()[0]) == pytest.approx(0.3, abs=0.1)


@needs_pty
def test_a_box_that_slows_down_in_a_drive_may_yet_recover(connect):
    def seldom():
        time.sleep(0.3)
        return b"512,0,0\n"

    box, rig = connect(b"512,0,0\n")
    poll_until(rig, lambda r: r.at_rest)
    box.line = seldom
    assert not poll_until(rig, lambda r: r.fault and "too slow" in r.fault.message).fault.final
    box.line = b"512,0,0\n"
    poll_until(rig, lambda r: r.at_rest)


def test_a_stall_of_the_program_is_not_blamed_on_the_box():
    stalled, waiting = Pace(0.2), Pace(0.2)
    for now_s in range(5):
        waiting.heard_nothing(now_s - 0.001)
        stalled.heard(now_s), waiting.heard(now_s)
    assert (stalled.slow_period_s(4), waiting.slow_period_s(4)) == (None, 1)
    assert waiting.slow_period_s(7) is None  # by now it is silent
    assert not stalled.is_prompt


def test_a_backlog_does_not_make_a_slow_box_look_prompt():
    pace = Pace(0.2)
    for now_s in (0, 0.001, 0.002, 0.1, 0.4, 0.7, 1.0):
        pace.heard_nothing(now_s - 0.0005), pace.heard(now_s)
        assert not pace.is_prompt
    assert pace.slow_period_s(1.0) == pytest.approx(0.3)


@needs_pty
def test_an_unattended_drive_refuses_a_slow_box_without_waiting(cli, plug_box, home):
    port = plug_box(hz=1 / 0.3).port
    done = cli("drive", "--input", f"serial:{port}", "--max-time", 5, "--size", "320x240")
    assert (done.returncode, "too slow to measure braking" in done.stderr) == (2, True)
    assert "Gave up" not in done.stderr
    assert not list(home.rglob("session.json"))
