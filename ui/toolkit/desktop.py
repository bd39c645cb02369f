"""Hand a report or a folder to the desktop's own programs."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def reveal(path: Path) -> None:
    """Never waits. A desktop may have nothing to open it with, so callers also say where it is."""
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
