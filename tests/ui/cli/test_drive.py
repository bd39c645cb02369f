"""`drive`, `replay` and the bare command, on the real clock."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from edps.errors import InputError
from sessions.read import open_session
from sessions.store.record import Recorder
from sim.settings import Settings
from tests.devices import PedalBox, needs_pty
from tests.ui.robot import Robot, StillClock
from ui.cli.driving.launch import run_drive
from ui.driving.setup import DriveSetup
from ui.screens.drive import DriveScreen
from ui.toolkit.window import Window

MAIN = Path(__file__).parents[3] / "main.py"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture
def box(tmp_path):
    box = PedalBox(tmp_path)
    yield box
    box.unplug()


@contextmanager
def driving(out, *args):
    command = [sys.executable, MAIN, "drive", "--size", "320x240", "--out", out, *args]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, encoding="utf-8") as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(path, text):
    for _ in range(1200):
        if path.exists() and text in path.read_text(encoding="utf-8"):
            return
        time.sleep(0.025)
    pytest.fail(f"{path} never held {text!r}")


@needs_pty
def test_a_serial_drive_survives_a_replug_exits_by_itself_and_verifies(box, cli, tmp_path):
    out = tmp_path / "out"
    with driving(out, "--input", f"serial:{box.port}", "--max-time", "2.5") as process:
        wait_for(out / "samples.csv", "\n0.00,")
        box.line = b"512,700,0\n"
        wait_for(out / "samples.csv", "\n0.30,")
        box.unplug()
        wait_for(out / "events.jsonl", "device_fault")
        box.plug()
        assert process.wait(30) == 0, process.stderr.read()
    session = open_session(out)
    assert session.complete and session.summary["frame_work_ms_p99"] > 0
    assert {"pause", "device_restored", "resume"} <= {event["type"] for event in session.events}
    assert session.samples["raw_throttle"].max() == 700
    assert cli("replay", out, "--verify").returncode == 0

    samples = out / "samples.csv"
    pressed = f",{session.samples['throttle'].max():.4f},"
    samples.write_text(samples.read_text("utf-8").replace(pressed, ",0.1000,", 1), "utf-8")
    verified = cli("replay", out, "--verify")
    assert verified.returncode == 1 and "differs" in verified.stdout


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_signal_closes_the_session(tmp_path, name, code):
    out = tmp_path / "out"
    with driving(out, "--input", "keyboard") as process:
        wait_for(out / "samples.csv", "\n0.10,")
        process.send_signal(getattr(signal, name))
        said, complaint = process.communicate(timeout=30)
    assert (process.returncode, complaint) == (code, "")
    assert "incomplete session" in said
    assert open_session(out).meta["summary"]["trip_time_s"] >= 0.1


@needs_pty
def test_an_unattended_drive_gives_up_on_a_silent_device(box, tmp_path):
    box.line = None
    setup = DriveSetup(
        Settings(max_time_s=1), input_spec=f"serial:{box.port}", out=tmp_path / "out"
    )
    with pytest.raises(InputError, match="Gave up waiting"):
        run_drive(replace(setup, patience_s=0.2), (320, 240), False)
    assert not setup.out.exists()


@needs_pty
def test_a_box_that_is_too_slow_is_refused_and_not_waited_for(tmp_path):
    slow = PedalBox(tmp_path, hz=1 / 0.3)
    setup = DriveSetup(Settings(), input_spec=f"serial:{slow.port}", out=tmp_path / "out")
    with pytest.raises(InputError, match="too slow") as refusal:
        run_drive(replace(setup, patience_s=20), (320, 240), False)
    slow.unplug()
    assert "Gave up" not in str(refusal.value)


def test_the_window_goes_on_drawing_while_a_session_is_opened_and_saved(monkeypatch, tmp_path):
    drawn = threading.Event()
    frame, finish, start = Window.frame, Recorder.finish, Recorder.__init__

    def held_for_two_frames(method):
        def slow(*args, **more):
            for _ in range(2):
                drawn.clear()
                assert drawn.wait(20)
            return method(*args, **more)

        return slow

    monkeypatch.setattr(Window, "frame", lambda window: (frame(window), drawn.set()))
    monkeypatch.setattr(Recorder, "__init__", held_for_two_frames(start))
    monkeypatch.setattr(Recorder, "finish", held_for_two_frames(finish))
    setup = DriveSetup(Settings(max_time_s=0.1), input_spec="keyboard", out=tmp_path / "out")
    with Window((320, 240), clock=StillClock()) as window:
        window.push(screen := DriveScreen(window, setup, lambda screen: None))
        Robot(window).until(lambda: not window.screens)
    assert screen.failure is None and open_session(setup.out).complete


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        ({"markers": "parallel"}, "Unknown markers"),
        ({"monitor": 9}, "no monitor 9"),
        ({"operator": True, "operator_monitor": 9}, "no monitor 9"),
    ],
)
def test_wrong_markers_or_monitors_are_refused(chosen, words):
    with pytest.raises(InputError, match=words):
        run_drive(DriveSetup(Settings(), **chosen), (320, 240), False)


def test_a_folder_that_cannot_be_written_is_refused_before_the_countdown(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        run_drive(DriveSetup(Settings(), out=tmp_path / "file" / "out"), (320, 240), False)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_bare_command_points_to_reproduce(cli, monkeypatch):
    for name in ("SDL_VIDEODRIVER", "DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR"):
        monkeypatch.delenv(name, raising=False)
    ran = cli(timeout=30)
    assert ran.returncode == 2 and "reproduce" in ran.stderr
