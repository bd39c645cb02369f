"""Stand-ins for hardware that go through the real libraries: SDL virtual joysticks and ptys."""

import ctypes
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import pygame
import pytest

from hardware.devices import sdl

needs_pty = pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux pty")


class _Description(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_uint16) for name in ("version", "type", "axes", "buttons", "hats")),
        *((name, ctypes.c_uint16) for name in ("vendor", "product", "padding")),
        ("masks", ctypes.c_uint32 * 2),
        ("name", ctypes.c_char_p),
        ("callbacks", ctypes.c_void_p * 7),
    ]


def _library():
    folder = Path(pygame.__file__).parent
    bundled = [*folder.glob("SDL2.dll"), *folder.glob(".dylibs/libSDL2-2*")]
    library = ctypes.CDLL(str(bundled[0]) if bundled else pygame.joystick.__file__)
    library.SDL_JoystickOpen.restype = ctypes.c_void_p
    library.SDL_JoystickClose.argtypes = library.SDL_JoystickInstanceID.argtypes = [ctypes.c_void_p]
    library.SDL_JoystickSetVirtualAxis.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_int16]
    library.SDL_JoystickSetVirtualButton.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_uint8]
    return library


class VirtualJoystick:
    def __init__(self, axes, usb_id="1234:5678", name="Test Wheel"):
        sdl.start_without_window()
        pygame.joystick.init()
        self._sdl = _library()
        vendor, product = (int(part, 16) for part in usb_id.split(":"))
        about = _Description(1, 2, len(axes), 4, 0, vendor, product, name=name.encode())
        self._handle = self._sdl.SDL_JoystickOpen(
            self._sdl.SDL_JoystickAttachVirtualEx(ctypes.byref(about))
        )
        for axis, value in enumerate(axes):
            self.move(axis, value)

    def move(self, axis, value):
        self._sdl.SDL_JoystickSetVirtualAxis(
            self._handle, axis, max(min(round(value * 32768), 32767), -32768)
        )

    def press(self, button, down=True):
        self._sdl.SDL_JoystickSetVirtualButton(self._handle, button, down)

    def unplug(self):
        own = self._sdl.SDL_JoystickInstanceID(self._handle)
        for index in range(self._sdl.SDL_NumJoysticks()):
            if self._sdl.SDL_JoystickGetDeviceInstanceID(index) == own:
                self._sdl.SDL_JoystickDetachVirtual(index)


class PedalBox:
    """Repeats `line` on a pty; None is silence. `port` is a link, so it survives a replug."""

    def __init__(self, folder, line=b"512,0,0\n", hz=200):
        self.port, self.line, self._period_s = str(Path(folder) / "port"), line, 1 / hz
        self._master = None
        self.plug()

    def plug(self):
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        Path(self.port).symlink_to(os.ttyname(self._slave))
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._master is not None:
            self._stop.set()
            self._thread.join()
            Path(self.port).unlink()
            os.close(self._master)
            os.close(self._slave)
            self._master = None

    def received(self):
        with suppress(BlockingIOError):
            return os.read(self._master, 4096)
        return b""

    def _run(self):
        due_s = time.perf_counter()
        while not self._stop.wait(max((due_s := due_s + self._period_s) - time.perf_counter(), 0)):
            if line := self.line() if callable(self.line) else self.line:
                with suppress(BlockingIOError):  # nobody has the port open yet
                    os.write(self._master, line)


def poll_until(rig, condition, patience_s=10):
    deadline = time.monotonic() + patience_s
    while not condition(reading := rig.poll(0.01, 0.0)):
        assert time.monotonic() < deadline, reading
        time.sleep(0.002)
    return reading
