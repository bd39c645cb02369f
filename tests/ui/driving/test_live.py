import errno
import os
import random
import time
from types import SimpleNamespace

import numpy as np
import pytest

from sessions.store import record
from sim.sample import Controls
from tests.ui.driving.bench import Bench
from ui.driving.live import COUNTDOWN_S, Phase


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path / "session")
    yield bench
    bench.end()


def types(session):
    return [event["type"] for event in session.events if event["type"] != "start"]


def test_uneven_frames_change_neither_the_trip_nor_the_clock(bench, tmp_path):
    uneven, chance = Bench(tmp_path / "uneven"), random.Random(1)
    bench.run(5)
    uneven.run(5, lambda: chance.uniform(0.001, 0.09))
    steady, rough = bench.session().samples, uneven.session().samples
    assert (steady["distance_m"][:490] == rough["distance_m"][:490]).all()
    assert abs(rough["wall_s"] - rough["time_s"]).max() < 0.1
    assert set(rough["raw_throttle"]) == {511}


def test_a_short_stall_is_logged_and_the_car_does_not_jump(bench):
    bench.run(2)
    before_s = bench.live.drive.sample.time_s
    bench.run(0.1, lambda: 0.45)
    assert bench.live.drive.sample.time_s - before_s < 0.021
    assert bench.live.phase is Phase.DRIVING
    _, stall = bench.session().events
    assert (stall["type"], stall["duration_s"]) == ("stall", pytest.approx(0.45, abs=0.011))


def test_after_a_long_stall_the_car_waits_for_a_countdown_that_was_seen(bench):
    bench.run(2)
    before = bench.live.drive.sample
    for stall_s in (0.55, 5.0):  # the second falls in the countdown
        bench.run(0.1, lambda stall_s=stall_s: stall_s)
        bench.run(COUNTDOWN_S - 0.1)
        assert (bench.live.phase, bench.live.drive.sample) == (Phase.COUNTDOWN, before)
    bench.run(1)
    session = bench.session()
    _, stall, pause, resume = session.events
    assert (pause["cause"], resume["type"]) == ("stall", "resume")
    behind_s = (session.samples["wall_s"] - session.samples["time_s"])[-1]
    assert behind_s == pytest.approx(stall["duration_s"] + resume["paused_s"], abs=0.02)


def test_nothing_from_a_faulty_device_reaches_the_car(bench):
    bench.run(1)
    bench.rig.fault = SimpleNamespace(device="Pedals", message="Pedals went silent.")
    bench.rig.controls = Controls(brake=0.5)
    bench.run(4)
    assert (bench.live.phase, bench.live.trouble) == (Phase.HELD, "Pedals went silent.")
    bench.rig.fault, bench.rig.controls = None, Controls()
    bench.run(COUNTDOWN_S + 1)
    session = bench.session()
    assert types(session) == ["device_fault", "pause", "device_restored", "resume"]
    assert session.samples["brake"].max() == 0
    assert session.summary["trip_time_s"] == pytest.approx(2, abs=0.03)
    assert np.diff(session.samples["wall_s"]).max() == pytest.approx(4 + COUNTDOWN_S, abs=0.03)


def test_a_device_that_comes_and_goes_counts_as_one_wait(bench):
    began_s = bench.now_s
    for fault in (SimpleNamespace(device="Box", message="Silent."), None) * 5:
        bench.rig.fault = fault
        bench.run(0.3)
    assert bench.live.waiting_since_s == pytest.approx(began_s, abs=0.02)


def test_a_pause_by_hand_outlasts_a_fault(bench):
    bench.rig.pause = True
    bench.run(1)
    bench.rig.fault = SimpleNamespace(device="Wheel", message="Unplugged.")
    bench.run(1)
    bench.rig.fault = None
    bench.run(5)
    assert bench.live.phase is Phase.PAUSED
    bench.rig.pause = True
    bench.run(COUNTDOWN_S + 0.1)
    assert bench.live.phase is Phase.DRIVING


def test_a_full_disk_pauses_the_drive_and_loses_no_step(bench, monkeypatch):
    def refuse(appender):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def until(phase):
        for _ in range(1000):
            bench.run(0.05)
            if bench.live.phase is phase:
                return
            time.sleep(0.005)
        pytest.fail(f"Never {phase}")

    with monkeypatch.context() as patch:
        patch.setattr(record._Appender, "write", refuse)
        until(Phase.HELD)
        assert os.strerror(errno.ENOSPC) in bench.live.trouble
    until(Phase.DRIVING)
    session = bench.session()
    assert types(session) == ["disk_fault", "pause", "resume"]
    assert session.samples["time_s"][-1] == bench.live.drive.sample.time_s


def test_the_summary_has_the_percentiles_of_frame_work(bench):
    for work_ms in range(200, 0, -1):
        bench.live.count_frame(work_ms / 1000)
    summary = bench.session().summary
    assert (summary["frame_work_ms_p50"], summary["frame_work_ms_p99"]) == (100, 198)
