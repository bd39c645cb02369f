"""The whole job through the real screens, by posted events."""

import json

import pygame
import pytest

from edps.files.toml import toml_text
from hardware.devices.table import DeviceTable
from hardware.kit import Pedal
from hardware.presets import preset_kit
from sessions.read import find_sessions, open_session
from sessions.verify import verify
from tests.devices import VirtualJoystick
from tests.ui.robot import Robot, StillClock
from ui.driving.live import Phase
from ui.driving.setup import DriveSetup
from ui.preferences import Memory
from ui.screens.drive import DriveScreen
from ui.screens.menu.screen import MenuScreen
from ui.toolkit import desktop
from ui.toolkit.window import Window

LANE = 'format = 1\nname = "골목"\nlength_m = 60\nspeed_limit_kph = 50\n'


@pytest.fixture
def robot(tmp_path):
    (tmp_path / "lane.toml").write_text(LANE, encoding="utf-8")
    with Window((512, 288), clock=StillClock()) as window:
        window.push(MenuScreen(window, Memory()))
        window.frame()
        yield Robot(window)


def test_from_the_menu_through_two_drives_to_compare_replay_and_export(
    robot, home, tmp_path, monkeypatch
):
    shown = []
    monkeypatch.setattr(desktop, "reveal", shown.append)
    robot.post(pygame.DROPFILE, file=str(tmp_path / "lane.toml"))
    robot.until(lambda: robot.widget("Route").value == "lane")
    robot.click("Participant")
    robot.type("김민수 Zoë")
    robot.click("Start drive")
    robot.drive_to_the_end()
    assert robot.screen.title == "Drive complete"
    robot.until(lambda: len(robot.screen.trips) == 2)
    mine, edps = robot.screen.trips
    assert (mine.who, edps.who) == ("김민수 Zoë", "EDPS")
    for trip in (mine, edps):
        assert trip.figures["distance_m"] == pytest.approx(60, abs=0.2)
        assert trip.curves["net_mj"][-1] * 1e6 == pytest.approx(trip.figures["net_j"], abs=1)
    robot.press("return")

    robot.click("Mode", across=0.5)
    robot.click("Start drive")
    robot.until(lambda: robot.screen.live)
    robot.hold("up")
    robot.skip(lambda: robot.screen.live.drive.sample.time_s > 2)
    pygame.display.set_mode((640, 360))
    robot.press("space", "escape", "left", "return")
    assert robot.screen.live.phase is Phase.COUNTDOWN
    robot.press("escape", "escape")
    robot.until(lambda: not robot.at("DriveScreen"))
    assert robot.screen.title == "Drive ended early"
    robot.click("Done")

    sessions = {s.settings.mode: s for s in map(open_session, find_sessions([home]))}
    manual, assist = sessions["manual"], sessions["assist"]
    assert manual.complete and manual.participant == "김민수 Zoë"
    assert manual.meta["display"]["window_px"] == [512, 288]
    assert (assist.complete, assist.meta["ended"]) == (False, "stopped")
    logged = {event["type"]: event for event in assist.events}
    assert logged["display"]["window_px"] == [640, 360]
    assert logged["assistance"]["on"] is False
    assert verify(manual).same and verify(assist).same

    robot.click("Sessions")
    robot.until(lambda: robot.widget("List").count == 2)
    robot.click("Select all")
    robot.click("Compare")
    robot.until(lambda: len(robot.screen.trips) == 2)
    robot.click("Replay with ghost")
    robot.until_at("ReplayScreen")
    robot.press("space")
    robot.click("Time", across=0.5)
    assert robot.screen.time_s == pytest.approx(assist.summary["trip_time_s"] / 2, abs=0.02)
    robot.press("escape")
    robot.choose("Export", "CSV")
    robot.until(lambda: shown)
    assert len(list(shown[0].glob("*.csv"))) == 2

    robot.press("escape", "escape")
    robot.click("Quit")
    remembered = Memory().chosen
    assert (remembered.participant, remembered.mode, remembered.route) == (
        "김민수 Zoë",
        "assist",
        "lane",
    )


def test_a_seated_driver_starts_pauses_and_resumes_from_the_kit(robot, home):
    kit = preset_kit(DeviceTable(backend="sdl", name="Test Wheel", usb_id="046d:c262"))
    pause = Pedal(device=kit.brake.device, channel="button 3", rest=0, full=1)
    (home / "kits").mkdir(parents=True)
    text = toml_text(kit.model_copy(update={"pause_button": pause}).table())
    (home / "kits" / "wheel.toml").write_text(text, encoding="utf-8")
    wheel = VirtualJoystick([0, 1, 1, 1], "046d:c262")

    def push():
        robot.frames(15)
        wheel.press(3)
        robot.frames()
        wheel.press(3, down=False)

    try:
        push()
        robot.until(lambda: robot.screen.live)
        live = robot.screen.live
        wheel.move(1, -1)
        robot.skip(lambda: live.drive.sample.speed_mps > 1)
        push()
        assert live.phase is Phase.PAUSED
        push()
        robot.skip(lambda: live.phase is Phase.DRIVING)
    finally:
        wheel.unplug()
    robot.frames()
    assert live.phase is Phase.HELD and "Test Wheel" in live.trouble
    assert live.drive.sample.brake == 0


@pytest.mark.parametrize("ending", ["closed", "error"])
def test_every_step_is_on_disk_however_the_window_ends(tmp_path, ending):
    setup = DriveSetup(Memory().chosen.settings(), input_spec="keyboard", out=tmp_path / "out")
    with pytest.raises(KeyError), Window((320, 240), clock=StillClock()) as window:
        window.push(screen := DriveScreen(window, setup, lambda _: None))
        robot = Robot(window)
        robot.until(lambda: screen.live)
        robot.skip(lambda: screen.live.drive.sample.time_s > 0.5)
        assert screen.live.phase is Phase.DRIVING
        if ending == "closed":
            robot.post(pygame.QUIT)
            window.run()
        raise KeyError
    meta = json.loads((setup.out / "session.json").read_text(encoding="utf-8"))
    assert (meta["complete"], meta["ended"]) == (False, ending)
    assert open_session(setup.out).samples["time_s"][-1] == screen.live.drive.sample.time_s
