"""A drive's ending must survive a held file and a full disk, or a study would repeat the drive.

The final session.json is first written under a name that no other program can be holding yet.
If the disk refuses even that, the whole session goes to another, under a name that leads back.
"""

import hashlib
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from edps.errors import InputError
from edps.files.json import read_json
from edps.files.save import patiently, write_through
from sessions.store.folder import sessions_home
from sessions.store.layout import ENDING_FILE, META_FILE


def save_ending(folder: Path, text: str) -> None:
    """Raises OSError only if the ending is not on the disk at all."""
    ending = folder / ENDING_FILE
    write_through(ending, text)
    with suppress(OSError):  # `read_meta` finishes the job
        patiently(lambda: ending.replace(folder / META_FILE))


def read_meta(folder: Path) -> Any:
    """session.json, or the ending that is waiting to take its place."""
    ending = folder / ENDING_FILE
    try:
        meta = read_json(ending)
    except InputError:  # there is none, or the power failed while it was written
        return read_json(folder / META_FILE)
    with suppress(OSError):
        ending.replace(folder / META_FILE)
    return meta


def rescue_places() -> list[Path]:
    """Where a session may go when its own disk is full at the end of the drive."""
    places = [sessions_home()]
    with suppress(OSError):  # there may be no temporary folder with room
        places.append(Path(tempfile.gettempdir()))
    return places


def rescue_name(folder: Path, started: str) -> str:
    return f"{folder.resolve().name}-rescued-{hashlib.sha256(started.encode()).hexdigest()[:8]}"


def whole_copy(folder: Path) -> Path:
    """The folder that holds this session's ending: itself, unless the session was rescued."""
    with suppress(InputError, OSError, KeyError, TypeError):  # opening it will name the damage
        if (meta := read_meta(folder))["ended"] is None:
            copies = (
                place / rescue_name(folder, str(meta["started"])) for place in rescue_places()
            )
            return next((copy for copy in copies if (copy / META_FILE).is_file()), folder)
    return folder
