from pathlib import Path

import pygame
import pytest
from serial.tools.list_ports_common import ListPortInfo

from hardware.devices import sdl
from hardware.serial_box import port
from tests.devices import PedalBox


@pytest.fixture(autouse=True)
def no_joysticks_left(monkeypatch):
    monkeypatch.setattr(sdl, "sticks", sdl.Sticks())
    yield
    pygame.joystick.quit()


@pytest.fixture(autouse=True)
def list_as_uno(monkeypatch):
    """No test sees a real port. Calling this lists a box as a USB board while it is plugged in."""
    listed = []

    def add(box, serial_number=None):
        info = ListPortInfo(box.port, skip_link_detection=True)
        info.vid, info.pid, info.product = 0x2341, 0x43, "Uno"
        info.serial_number = serial_number
        listed.append(info)

    monkeypatch.setattr(port, "comports", lambda: [p for p in listed if Path(p.device).exists()])
    return add


@pytest.fixture
def plug_box(tmp_path):
    made = []

    def plug(*arguments, **keywords):
        made.append(PedalBox(tmp_path, *arguments, **keywords))
        return made[-1]

    yield plug
    for box in made:
        box.unplug()


@pytest.fixture
def box(plug_box):
    return plug_box()
