"""Read a TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from edps.errors import InputError
from edps.files.text import read_text


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None
