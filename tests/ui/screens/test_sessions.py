import pygame
import pytest

from sessions.read import find_sessions, open_session
from sim.settings import Settings
from tests.recordings import FORMAT_1, car_log
from tests.ui.robot import Robot, StillClock
from ui import words
from ui.result_rows import table_rows
from ui.screens.sessions import SessionsScreen
from ui.toolkit.window import Window
from ui.trips import edps_trip, read_trips


@pytest.fixture
def robot():
    with Window((512, 288), clock=StillClock()) as window:
        window.push(SessionsScreen(window, "bolt-ev"))
        window.frame()
        yield Robot(window)


def test_dropped_logs_become_sessions_and_a_bad_one_holds_none_up(robot, tmp_path, home):
    (bad := tmp_path / "list.csv").write_text("eggs,milk\n1,2\n")
    for path in (bad, car_log(tmp_path)):
        robot.post(pygame.DROPFILE, file=str(path))
    robot.until(lambda: robot.window.message)
    assert "list.csv" in robot.window.message[0]
    robot.until(lambda: robot.widget("Select all").enabled)
    (folder,) = find_sessions([home])
    assert open_session(folder).vehicle.name in robot.window.message[0]
    robot.click("Select all")
    robot.click("Show")
    robot.until(lambda: robot.screen.trips)
    (trip,) = robot.screen.trips
    cells = {row.label: row.cell(trip.figures) for row in table_rows([trip.figures])}
    assert (trip.condition, cells["Stops"]) == ("Real car", "1")
    assert cells["Red lights crossed"] == "\N{EN DASH}"
    assert trip.curves["net_mj"][-1] == pytest.approx(trip.figures["net_j"] / 1e6, abs=1e-4)
    assert edps_trip(folder) is None


def test_a_session_of_1_0_0_is_shown_with_its_fixed_efficiencies_named():
    (trip,) = read_trips([FORMAT_1]).trips
    cells = [row.cell(trip.figures) for row in table_rows([trip.figures])]
    assert cells[:3] == ["0.02 MJ", "fixed efficiencies", "0.04 MJ"]
    assert trip.curves["net_mj"][-1] == pytest.approx(0.022845, abs=0.001)


def test_a_condition_names_the_settings_that_are_not_as_usual():
    assert words.condition(Settings()) == "Manual"
    settings = Settings("assist", traffic="heavy", lift_off_mps2=1.8, soc=0.95, speed_cap=False)
    assert words.condition(settings) == (
        "Assist, EDPS, 150 m, heavy traffic, lift-off 1.8 m/s², 95 % charge, no speed cap"
    )
