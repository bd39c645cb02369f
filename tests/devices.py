"""Stand-ins for hardware that go through the real libraries: SDL virtual joysticks and ptys."""

import ctypes
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

import pygame
import pytest

from hardware.devices import gamepads, sdl

needs_pty = pytest.mark.skipif(sys.platform != "linux", reason="needs a Linux pty")


class _Description(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_uint16) for name in ("version", "type", "axes", "buttons", "hats")),
        *((name, ctypes.c_uint16) for name in ("vendor", "product", "padding")),
        ("masks", ctypes.c_uint32 * 2),
        ("name", ctypes.c_char_p),
        ("callbacks", ctypes.c_void_p * 7),
    ]


_RUMBLE = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_uint16, ctypes.c_uint16)
UNKNOWN, GAMEPAD, WHEEL = 0, 1, 2  # SDL's types of joystick


def sdl_library():
    library = gamepads.library()
    library.SDL_JoystickOpen.restype = library.SDL_JoystickFromInstanceID.restype = ctypes.c_void_p
    library.SDL_JoystickClose.argtypes = library.SDL_JoystickInstanceID.argtypes = [ctypes.c_void_p]
    library.SDL_JoystickSetVirtualAxis.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_int16]
    library.SDL_JoystickSetVirtualButton.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_uint8]
    return library


class VirtualJoystick:
    """`rumbles` collects the strengths that reach it, from 0 to 65535."""

    _callbacks: ClassVar[list] = []  # SDL may call one after its test has let go of it

    def __init__(self, axes, usb_id="1234:5678", name="Test Wheel", kind=WHEEL, buttons=4):
        sdl.start_without_window()
        pygame.joystick.init()
        self._sdl, self.rumbles = sdl_library(), []
        vendor, product = (int(part, 16) for part in usb_id.split(":"))
        about = _Description(1, kind, len(axes), buttons, 0, vendor, product, name=name.encode())
        self._callbacks.append(_RUMBLE(lambda _, low, high: self.rumbles.append(low) or 0))
        about.callbacks[3] = ctypes.cast(self._callbacks[-1], ctypes.c_void_p)
        self._handle = self._sdl.SDL_JoystickOpen(
            self._sdl.SDL_JoystickAttachVirtualEx(ctypes.byref(about))
        )
        self.instance = self._sdl.SDL_JoystickInstanceID(self._handle)
        for axis, value in enumerate(axes):
            self.move(axis, value)

    def move(self, axis, value):
        self._sdl.SDL_JoystickSetVirtualAxis(
            self._handle, axis, max(min(round(value * 32768), 32767), -32768)
        )

    def press(self, button, down=True):
        self._sdl.SDL_JoystickSetVirtualButton(self._handle, button, down)

    def let_go(self):
        """From now on it is open only if the program holds it open."""
        self._sdl.SDL_JoystickClose(self._handle)

    def is_open(self):
        return bool(self._sdl.SDL_JoystickFromInstanceID(self.instance))

    def unplug(self):
        for index in range(self._sdl.SDL_NumJoysticks()):
            if self._sdl.SDL_JoystickGetDeviceInstanceID(index) == self.instance:
                self._sdl.SDL_JoystickDetachVirtual(index)


class PedalBox:
    """Repeats `line` on a pty; None is silence. `port` is a link, so it survives a replug."""

    def __init__(self, folder, line=b"512,0,0\n", hz=200, name="port"):
        self.port, self.line, self._period_s = str(Path(folder) / name), line, 1 / hz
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
