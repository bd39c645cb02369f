"""Write a file whole or not at all. A save may wait for seconds: keep it off the window's thread.

Nothing here uses `tempfile`, which on Windows tries a folder that it may not write for hours.
"""

import errno
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TypeVar

from edps.errors import InputError

T = TypeVar("T")

PATIENCE_S = 5.0  # a virus scanner or OneDrive holds a file that has just changed
RETRY_S = 0.05


def save_text(path: Path, text: str, *, replace: bool = False) -> None:
    """Save as UTF-8, making the folder if need be."""
    with saving(path, replace=replace) as draft:
        write_through(draft, text)


@contextmanager
def saving(path: Path, *, replace: bool = False) -> Iterator[Path]:
    """A path to write to, with the same suffix. It becomes `path` if the block ends well."""
    draft = _draft_in(path.parent, path.suffix)
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give a file name.")
        if path.exists() and not (replace and path.is_file()):
            raise InputError(f"{path}: this file exists already. Choose another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        patiently(lambda: draft.replace(path))
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save_with_backup(path: Path, text: str) -> Path | None:
    """Save over a file that may have been edited by hand. Returns where the old one is kept."""
    backup, new = None, text.encode("utf-8", "replace")
    try:
        if path.is_file() and (old := patiently(path.read_bytes)) != new:
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            backup = next(name for name in names if not name.exists())
            backup.write_bytes(old)
    except OSError as error:
        raise cannot_write(path, error) from None
    save_text(path, text, replace=True)
    return backup


def write_through(path: Path, text: str) -> None:
    """Write to the disk itself, or a power cut could leave the name on an empty file."""
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def patiently(action: Callable[[], T]) -> T:
    """Try again for some seconds while another program holds the file."""
    deadline_s = time.monotonic() + PATIENCE_S
    while True:
        try:
            return action()
        except OSError as error:
            # Windows gives EINVAL for a file that is mapped into memory or being synchronised.
            held = isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.EINVAL)
            if not held or time.monotonic() > deadline_s:
                raise
        time.sleep(RETRY_S)


def probe_folder(folder: Path) -> None:
    """Raise OSError at once if no file can be written in this folder."""
    probe = _draft_in(folder, "")
    # Windows deletes such a file itself, even if a scanner has opened it meanwhile.
    handle = os.open(probe, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_TEMPORARY", 0))
    try:
        os.write(handle, b"?")
    finally:
        os.close(handle)
        with suppress(OSError):
            probe.unlink()


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    paths = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists())


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). "
        "Choose another place, or close any program that has it open."
    )


def _draft_in(folder: Path, suffix: str) -> Path:
    """Two threads, or two computers, may be saving into one folder."""
    return folder / f".saving-{os.urandom(6).hex()}{suffix}"
