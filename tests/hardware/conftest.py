import pygame
import pytest

from tests.devices import PedalBox


@pytest.fixture(autouse=True)
def no_joysticks_left():
    yield
    pygame.joystick.quit()


@pytest.fixture
def box(tmp_path):
    made = PedalBox(tmp_path)
    yield made
    made.unplug()
