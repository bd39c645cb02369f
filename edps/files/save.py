"""Write a file whole or not at all."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path

from edps.errors import InputError


def save_text(path: Path, text: str, *, replace: bool = False) -> None:
    """Save as UTF-8, making the folder if need be."""
    draft = path.parent / f".{os.getpid()}.saving"
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give a file name.")
        if path.exists() and not (replace and path.is_file()):
            raise InputError(f"{path}: this file exists already. Choose another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())  # or a power cut could leave the name on an empty file
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise cannot_write(path, error) from None


def save_with_backup(path: Path, text: str) -> Path | None:
    """Save over a file that may have been edited by hand. Returns where the old one is kept."""
    backup = None
    try:
        if path.is_file() and (old := path.read_bytes()) != text.encode("utf-8", "replace"):
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            backup = next(name for name in names if not name.exists())
            backup.write_bytes(old)
    except OSError as error:
        raise cannot_write(path, error) from None
    save_text(path, text, replace=True)
    return backup


def unused_path(folder: Path, stem: str, suffix: str = "") -> Path:
    paths = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists())


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). "
        "Choose another place, or close any program that has it open."
    )
