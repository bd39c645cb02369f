"""What SDL knows of a gamepad. pygame cannot tell one from a wheel, so SDL is asked directly."""

import ctypes
import re
from functools import cache
from pathlib import Path

import pygame

GAMEPAD_TYPE = 1  # SDL_JOYSTICK_TYPE_GAMECONTROLLER
# A wheel in its console mode can pass for a pad, and SDL's list of wheels is not complete.
WHEEL_MAKERS = {"0eb7": "Fanatec", "346e": "Moza", "16d0": "Simucube", "3670": "Simagic"}
_WHEEL_WORDS = re.compile(r"wheel|racing|driving|steer|pedal|fanatec|moza|simu?(cube|agic)", re.I)


@cache
def library() -> ctypes.CDLL:
    """The very SDL that pygame has loaded."""
    folder = Path(pygame.__file__).parent
    bundled = [*folder.glob("SDL2.dll"), *folder.glob(".dylibs/libSDL2-2*")]
    sdl = ctypes.CDLL(str(bundled[0] if bundled else pygame.joystick.__file__))
    sdl.SDL_GameControllerMappingForDeviceIndex.restype = ctypes.c_void_p
    sdl.SDL_free.argtypes = [ctypes.c_void_p]
    return sdl


def pad_mapping(number: int, name: str, usb_id: str | None) -> dict[str, str]:
    """Such as {"leftx": "a0", "a": "b0"}. Empty unless the joystick is surely a gamepad."""
    if _WHEEL_WORDS.search(name) or (usb_id or "")[:4] in WHEEL_MAKERS:
        return {}
    try:
        sdl = library()
    except (OSError, AttributeError):
        return {}
    if sdl.SDL_JoystickGetDeviceType(number) != GAMEPAD_TYPE:
        return {}
    if not (address := sdl.SDL_GameControllerMappingForDeviceIndex(number)):
        return {}
    text = ctypes.string_at(address).decode(errors="replace")
    sdl.SDL_free(address)
    return dict(re.findall(r",(\w+):([^,]+)", text))
