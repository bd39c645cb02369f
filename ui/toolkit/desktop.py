"""The desktop: its monitors, which are counted from 1, and its own programs."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pygame

from edps.errors import InputError
from hardware.devices import sdl
from ui.toolkit.canvas import HEIGHT, WIDTH

NO_DISPLAY = (
    "There is no display to open a window on. `edps-drive reproduce` runs the paper's experiment "
    "without one, and `edps-drive --help` lists the other commands."
)


def start_video() -> None:
    sdl.prepare()
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # or Windows blurs it
    os.environ.setdefault("SDL_IME_SHOW_UI", "1")
    # A click in the operator's window must neither shrink the participant's nor be swallowed.
    os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")
    os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")
    os.environ.setdefault("SDL_FORCE_RAISEWINDOW", "1")  # or Windows keeps the keyboard there
    try:
        pygame.display.init()
    except pygame.error as error:
        raise InputError(NO_DISPLAY) from error
    driver = pygame.display.get_driver()
    if driver in ("offscreen", "dummy") and driver not in os.environ.get("SDL_VIDEODRIVER", ""):
        pygame.display.quit()  # SDL falls back on a window that nobody can see
        raise InputError(NO_DISPLAY)
    if driver == "x11" and sys.platform == "linux":  # with no GPU, SDL's OpenGL copy is slow
        os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
    pygame.font.init()


def first_size(monitor: int | None) -> tuple[int, int]:
    """1280 x 720, less on a desktop too small for it, and more on one of 4K."""
    width, height = pygame.display.get_desktop_sizes()[(monitor or 1) - 1]
    if pygame.display.get_driver() in ("offscreen", "dummy"):
        return WIDTH, HEIGHT
    scale = 1.5 if height >= 2000 else 1
    return min(round(WIDTH * scale), width), min(round(HEIGHT * scale), height)


def monitors() -> dict[int, str]:
    """A caption for each."""
    sizes = enumerate(pygame.display.get_desktop_sizes(), 1)
    return {n: f"{n}: {width} \N{MULTIPLICATION SIGN} {height}" for n, (width, height) in sizes}


def check_monitor(monitor: int | None) -> None:
    if monitor is not None and monitor not in (found := monitors()):
        known = ", ".join(map(str, found))
        raise InputError(f"There is no monitor {monitor}. Connect it, or choose from: {known}.")


def reveal(path: Path) -> None:
    """Open a report or a folder. There may be no program for it, so also say where it is."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.startfile(path)
        else:
            command = [
                "open" if sys.platform == "darwin" else "xdg-open",
                os.fspath(path.resolve()),
            ]
            quiet = subprocess.DEVNULL
            subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
            )
