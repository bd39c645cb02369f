import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["SDL_VIDEODRIVER"] = os.environ["SDL_AUDIODRIVER"] = "dummy"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

if sys.platform == "win32":
    # Wine's XInput keeps a thread that crashes if SDL unloads it, as it does between tests.
    with suppress(OSError):
        ctypes.WinDLL("xinput1_4")

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test out of the user's documents."""
    monkeypatch.setenv("EDPS_DRIVE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def cli(home):
    """Run the real program in a process of its own."""

    def run(*args, timeout=120):
        command = [sys.executable, str(ROOT / "main.py"), *map(str, args)]
        # On Windows, output to a pipe is in the code page.
        text = {"encoding": "utf-8", "errors": "replace"}
        return subprocess.run(command, capture_output=True, timeout=timeout, **text)

    return run
