import pygame
import pytest

from edps.errors import InputError
from tests.ui.robot import Robot, StillClock
from ui.driving.kit_watch import KitWatch
from ui.preferences import Memory
from ui.screens.briefing import BriefingScreen
from ui.screens.file_picker import FilePicker
from ui.screens.settings import SettingsScreen
from ui.toolkit.screen import Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.choice import Choice
from ui.toolkit.widgets.field import Field
from ui.toolkit.window import Window


class Form(Screen):
    name, number = "", 0

    def build(self):
        Field(self, "Name", (50, 50, 300, 42), self.name, lambda v: setattr(self, "name", v))
        options = {n: f"<b>{n}</b>" for n in range(40)}
        Choice(self, "Number", (50, 150, 300, 42), options, self.number, self.set_number)
        Button(self, "Fail", (50, 250, 300, 42), self.fail)

    def set_number(self, number):
        self.number = number

    def fail(self):
        raise InputError("No good.")


@pytest.fixture
def robot():
    with Window((1024, 600), clock=StillClock()) as window:
        window.push(Form(window))
        window.frame()
        yield Robot(window)


@pytest.mark.parametrize("name", ["김민수", "Łukasz Ñúñez 김", "pygame-gui.OK", "<b>%{x}", "😀 x"])
def test_typed_text_is_kept_as_typed_through_a_resize(robot, name):
    robot.click("Name")
    robot.type(name[:2])
    pygame.display.set_mode((800, 450))
    robot.frames()
    robot.type(name[2:] + "!")
    robot.press("backspace")
    assert robot.screen.name == name


def test_a_syllable_still_being_composed_is_not_lost(robot):
    robot.click("Name")
    robot.type("김민")
    robot.post(pygame.TEXTEDITING, text="수", start=0, length=1)
    robot.press("tab")
    assert robot.screen.name == "김민수"


def test_a_long_list_works_by_keyboard_and_by_mouse(robot):
    form = robot.screen
    robot.press("tab", "tab", "right", "right")
    assert form.number == 2
    robot.press("return", "end", "up", "return")
    assert form.number == 38
    robot.click("Number")
    robot.post(pygame.MOUSEWHEEL, x=0, y=50)
    robot.frames()
    robot.click_row(1)
    assert (form.number, robot.screen) == (1, form)


def test_bad_input_becomes_a_message(robot):
    robot.click("Fail")
    assert robot.window.message[0] == "No good."


def test_the_key_that_closes_the_help_does_nothing_else(robot):
    robot.press("f1")
    assert robot.window.help_shown
    robot.press("escape")
    assert robot.at("Form") and not robot.window.help_shown


def test_the_screen_sets_the_field_of_view_and_a_wrong_number_changes_nothing(robot):
    memory = Memory()
    robot.window.push(SettingsScreen(robot.window, memory))
    robot.frames()
    for label, typed in (("Screen width (cm)", "120,0"), ("Viewing distance (cm)", "60")):
        robot.click(label)
        robot.type(typed)
    robot.click("Sight distance (m)", across=0.9)
    robot.press("backspace")
    robot.type("x")
    robot.click("Done")
    assert (memory.chosen.fov_deg, memory.chosen.sight_m) == (90, 200)


def test_long_instructions_are_paged_and_not_cut(robot):
    went = []
    text = "\n".join(f"Line {n}" for n in range(25))
    kit = KitWatch("keyboard")
    robot.window.push(BriefingScreen(robot.window, "Read", text, "Go", lambda: went.append(1), kit))
    robot.press("return", "return")
    assert not went
    robot.press("return")
    assert went


def test_the_file_picker_walks_folders(robot, tmp_path, monkeypatch):
    (tmp_path / "길").mkdir()
    for name in ("a.txt", "b.gpx"):
        (tmp_path / "길" / name).touch()
    monkeypatch.chdir(tmp_path)
    picked = []
    robot.window.push(FilePicker(robot.window, "Pick", [".gpx"], picked.append))
    robot.press("down", "return", "down", "return")
    assert picked == [(tmp_path / "길" / "b.gpx").resolve()]


@pytest.mark.parametrize("text", ["format = 2\n", "mode = 'fly'\n", "not toml"])
def test_unreadable_preferences_are_reported_and_left_alone(home, text):
    home.mkdir()
    (home / "window.toml").write_text(text, encoding="utf-8")
    memory = Memory()
    memory.change(participant="P1")
    memory.save()
    assert "window.toml" in memory.problem
    assert (home / "window.toml").read_text(encoding="utf-8") == text
