"""Find bundled and users' own files by name."""

import os
import re
import unicodedata
from itertools import count
from pathlib import Path

from edps.errors import InputError

MAX_STEM_CHARACTERS = 60


def home() -> Path:
    """Where sessions, kits, routes and vehicles are kept. It may not exist yet."""
    if chosen := os.environ.get("EDPS_DRIVE_HOME"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_documents_path() / "edps-drive"


def catalogue(bundled: Path) -> dict[str, Path]:
    """Bundled files by name, then the user's from the home folder of the same name."""
    found = _toml_files(bundled)
    for name, path in _toml_files(home() / bundled.name).items():
        # A bundled name must mean the same on every computer.
        found[f"{name} (yours)" if name in found else name] = path
    return found


def find(name_or_file: str | Path, bundled: Path) -> Path:
    name, path = str(name_or_file), Path(name_or_file)
    if found := _toml_files(bundled).get(name) or catalogue(bundled).get(name):
        return found
    if os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long)
        return path
    from difflib import get_close_matches

    known = list(catalogue(bundled))
    close = get_close_matches(path.stem[:100].lower(), known, 1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"{name}: no such file.{hint} Give a file or one of: {', '.join(known)}.")


def add(name: str, text: str, bundled: Path) -> Path:
    """Put a file among the user's, under a name that no different file has."""
    from edps.files.save import save_text

    stem, folder = file_stem(name), home() / bundled.name
    taken = {name.casefold(): path for name, path in catalogue(bundled).items()}
    for number in count(1):
        free = stem if number == 1 else f"{stem}-{number}"
        other = taken.get(free.casefold())
        if other is None:
            break
        if other.parent == folder and other.read_bytes() == text.encode("utf-8", "replace"):
            return other
    save_text(path := folder / f"{free}.toml", text)
    return path


def file_stem(name: str) -> str:
    """A name that is safe for a file on every system."""
    stem = re.sub(r"[^\w.-]+", "-", unicodedata.normalize("NFC", name))
    stem = stem[:MAX_STEM_CHARACTERS].strip("-.") or "unnamed"
    windows_device = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem)
    return f"_{stem}" if windows_device else stem


def _toml_files(folder: Path) -> dict[str, Path]:
    # macOS leaves hidden "._name.toml" files on shared disks.
    paths = sorted(folder.glob("[!.]*.[tT][oO][mM][lL]"))
    return {path.stem: path for path in paths if path.is_file()}
