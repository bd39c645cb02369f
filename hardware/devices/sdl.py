"""Wheels, pedals and pads through SDL. The caller pumps pygame's events."""

import os
from collections import Counter

import pygame
from pygame.joystick import JoystickType

from edps.errors import InputError
from hardware.devices.base import Device, State
from hardware.kit import DeviceTable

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


def find() -> list[DeviceTable]:
    return [table for table, _ in _joysticks()]


def _joysticks() -> list[tuple[DeviceTable, JoystickType]]:
    if not pygame.joystick.get_init():
        prepare()
        pygame.joystick.init()
    found, seen = [], Counter[str]()
    for number in range(pygame.joystick.get_count()):
        try:
            joystick = pygame.joystick.Joystick(number)
        except pygame.error:  # unplugged this instant
            continue
        name, ids = joystick.get_name() or "Joystick", usb_id(joystick.get_guid())
        twins = seen[ids or name]
        seen[ids or name] += 1
        found.append((DeviceTable(backend="sdl", name=name, usb_id=ids, index=twins), joystick))
    return found


class SdlDevice(Device):
    def __init__(self, table: DeviceTable) -> None:
        super().__init__(table)
        self._joystick: JoystickType | None = None
        self._instance = self._count = -1
        self._others: set[int] = set()
        self._look()
        if not self._joystick:
            raise InputError(f"{self.label} is not plugged in. `devices` lists what is.")

    def read(self) -> State:
        # SDL resets the axes of an unplugged device without a word, so look before reading.
        if pygame.joystick.get_count() != self._count and self._look():
            self._count = -1  # look again next time, in case it is back already
        if not (joystick := self._joystick):
            return State({}, fault=f"{self.label} is unplugged. Plug it in again.")
        values = {f"axis {n}": joystick.get_axis(n) for n in range(joystick.get_numaxes())}
        for number in range(joystick.get_numbuttons()):
            values[f"button {number}"] = float(joystick.get_button(number))
        return State(values)

    def span(self, channel: str) -> float:
        return 2.0 if channel.startswith("axis") else 1.0

    def handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.JOYDEVICEADDED, pygame.JOYDEVICEREMOVED):
            self._count = -1
        elif event.type in _MOVES and event.instance_id == self._instance:
            self.updates += 1

    def rumble(self, strength: float, seconds: float) -> None:
        if self._joystick:
            self._joystick.rumble(strength, strength, round(seconds * 1000))

    def close(self) -> None:
        self._joystick = None  # pygame shares the object, and closes it with its last user

    def _look(self) -> bool:
        """Find the device among those plugged in. True if it has just gone."""
        attached = {stick.get_instance_id(): (table, stick) for table, stick in _joysticks()}
        self._count = pygame.joystick.get_count()
        if self._joystick and self._instance not in attached:
            self._joystick = None
            return True
        for instance, (table, joystick) in attached.items():
            # Once it has been found, its identical twin must not pass for it.
            placed = (
                table.model_copy(update={"index": self.table.index})
                if self._instance >= 0
                else table
            )
            if not self._joystick and instance not in self._others and self.table.is_same(placed):
                self._joystick, self._instance = joystick, instance
        if self._joystick:
            self._others = attached.keys() - {self._instance}
        return False
