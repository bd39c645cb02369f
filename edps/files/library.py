"""Find bundled and users' own files by name."""

import os
from pathlib import Path

from edps.errors import InputError


def home() -> Path:
    """Where sessions, kits, routes and vehicles are kept. It may not exist yet."""
    if chosen := os.environ.get("EDPS_DRIVE_HOME"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_documents_path() / "edps-drive"


def catalogue(bundled: Path) -> dict[str, Path]:
    """Bundled files by name, then the user's from the home folder of the same name."""
    found = {path.stem: path for path in sorted(bundled.glob("*.toml"))}
    for path in sorted((home() / bundled.name).glob("*.toml")):
        found.setdefault(path.stem, path)
    return found


def find(name_or_file: str | Path, bundled: Path) -> Path:
    known = catalogue(bundled)
    if str(name_or_file) in known:
        return known[str(name_or_file)]
    if Path(name_or_file).is_file():
        return Path(name_or_file)
    raise InputError(f"{name_or_file}: no such file. Give a file or one of: {', '.join(known)}")
