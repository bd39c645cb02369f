import pytest

from tests.ui.robot import Robot, StillClock
from ui.preferences import Memory
from ui.screens.menu.screen import MenuScreen
from ui.toolkit import desktop
from ui.toolkit.window import Window


@pytest.fixture
def robot(monkeypatch):
    """At the Study screen."""
    monkeypatch.setattr(desktop, "reveal", lambda path: None)
    with Window((512, 288), clock=StillClock()) as window:
        window.push(MenuScreen(window, Memory()))
        window.frame()
        Robot(window).click("Study")
        yield Robot(window)
