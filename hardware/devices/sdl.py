"""Wheels, pedals and pads through SDL. The caller pumps pygame's events."""

import os
from contextlib import suppress
from itertools import chain, count
from typing import NamedTuple

import pygame
from pygame.joystick import JoystickType

from edps.errors import InputError
from hardware.devices.base import Device, State
from hardware.devices.gamepads import pad_mapping
from hardware.devices.table import DeviceTable

_MOVES = (pygame.JOYAXISMOTION, pygame.JOYBUTTONDOWN, pygame.JOYBUTTONUP)


def prepare() -> None:
    """Call before pygame starts. Without this, a press is lost while the window has no focus."""
    os.environ["SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS"] = "1"


def start_without_window() -> None:
    """Events need SDL's video part, which needs no display in this form."""
    prepare()
    try:
        pygame.display.init()
    except pygame.error:
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        pygame.display.init()


def usb_id(guid: str) -> str | None:
    """Vendor and product, which a GUID holds little-endian, each followed by zeros."""
    if guid[8:12] == "0000" or guid[12:16] != "0000" or guid[20:24] != "0000":
        return None
    return f"{guid[10:12]}{guid[8:10]}:{guid[18:20]}{guid[16:18]}"


class Stick(NamedTuple):
    table: DeviceTable
    joystick: JoystickType
    pad_mapping: dict[str, str]


class Sticks:
    """Every joystick, opened once and kept open, since on Windows each opening resets it.

    Devices of one id keep their `index` while they stay plugged in. One that comes back gets the
    index that its numbers of axes and buttons had, as the halves of a wheel base differ in those.
    """

    def __init__(self) -> None:
        self.by_instance: dict[int, Stick] = {}
        self._shapes: dict[tuple[str, int], tuple[int, int]] = {}  # by id and index

    def look(self) -> list[Stick]:
        if not pygame.joystick.get_init():
            prepare()
            pygame.joystick.init()
        attached = {}
        for number in range(pygame.joystick.get_count()):
            with suppress(pygame.error):  # unplugged this instant
                joystick = pygame.joystick.Joystick(number)  # the same object, if it is open
                attached[joystick.get_instance_id()] = number, joystick
        self.by_instance = {i: stick for i, stick in self.by_instance.items() if i in attached}
        for instance, (number, joystick) in attached.items():
            if instance not in self.by_instance:
                self.by_instance[instance] = self._admit(number, joystick)
        return list(self.by_instance.values())

    def matching(self, table: DeviceTable) -> Stick | None:
        present = self.look()
        found = table.among([stick.table for stick in present])
        return next((stick for stick in present if stick.table is found), None)

    def _admit(self, number: int, joystick: JoystickType) -> Stick:
        name, ids = joystick.get_name() or "Joystick", usb_id(joystick.get_guid())
        kind, shape = ids or name, (joystick.get_numaxes(), joystick.get_numbuttons())
        tables = (stick.table for stick in self.by_instance.values())
        taken = {table.index for table in tables if (table.usb_id or table.name) == kind}
        own = sorted(n for (k, n), had in self._shapes.items() if (k, had) == (kind, shape))
        index = next(n for n in chain(own, count()) if n not in taken)
        self._shapes[kind, index] = shape
        table = DeviceTable(backend=SdlDevice.backend, name=name, usb_id=ids, index=index)
        return Stick(table, joystick, pad_mapping(number, name, ids))


sticks = Sticks()


class SdlDevice(Device):
    backend, spec = "sdl", "joystick"
    none_found = "No wheel or gamepad was found. Plug it in, or see docs/rig.md."

    def __init__(self, table: DeviceTable, channels: frozenset[str] | None) -> None:
        super().__init__(table, channels)
        self._stick, self._count = sticks.matching(table), -1
        if not self._stick:
            raise InputError(f"{self.label} is not plugged in. `devices` lists what is.")

    @classmethod
    def find(cls) -> list[DeviceTable]:
        return [stick.table for stick in sticks.look()]

    def read(self) -> State:
        # SDL resets the axes of an unplugged device without a word, so look before reading.
        if pygame.joystick.get_count() != self._count:
            self._look()
        if not self._stick:
            return State({}, fault=f"{self.label} is unplugged. Plug it in again.")
        joystick = self._stick.joystick
        values = {f"axis {n}": joystick.get_axis(n) for n in range(joystick.get_numaxes())}
        for number in range(joystick.get_numbuttons()):
            values[f"button {number}"] = float(joystick.get_button(number))
        return State(values)

    def span(self, channel: str) -> float:
        return 1.0 if self.is_button(channel) else 2.0

    def is_button(self, channel: str) -> bool:
        return channel.startswith("button")

    def handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.JOYDEVICEADDED, pygame.JOYDEVICEREMOVED):
            self._count = -1
        elif event.type in _MOVES and self._stick:
            self.updates += sticks.by_instance.get(event.instance_id) is self._stick

    def rumble(self, strength: float, seconds: float) -> None:
        """Never a wheel: DirectInput plays rumble as a slow swing, at up to its full torque."""
        if self._stick and self._stick.pad_mapping:
            self._stick.joystick.rumble(strength, strength, round(seconds * 1000))

    def _look(self) -> None:
        found = sticks.matching(self.table)
        if self._stick and found is not self._stick:
            self._stick, self._count = None, -1  # even if it is back already, its absence is told
        else:
            self._stick, self._count = found, pygame.joystick.get_count()
