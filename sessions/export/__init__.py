"""One session, for another tool."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from edps.errors import InputError
from edps.files.save import saving
from sessions.read import Session


class Format(NamedTuple):
    label: str
    suffix: str
    module: str  # in this package, with `write(session, path)`
    library: str | None = None  # which the extra of the format's name installs


FORMATS = {
    "csv": Format("CSV", ".csv", "plain"),
    "mat": Format("MATLAB", ".mat", "matlab"),
    "parquet": Format("Parquet", ".parquet", "parquet", "pyarrow"),
    "mdf": Format("MDF4", ".mf4", "mdf", "asammdf"),
    "fastsim": Format("FASTSim cycle", ".csv", "fastsim"),
}


def export_session(session: Session, file_format: str, out: Path) -> None:
    """The file appears whole or not at all, and never in place of another."""
    if not (chosen := FORMATS.get(file_format)):
        raise InputError(f"Unknown format {file_format!r}. Choose from: {', '.join(FORMATS)}.")
    if chosen.library and not find_spec(chosen.library):
        raise InputError(
            f"{chosen.label} needs the `{file_format}` extra. Install it with:\n"
            f"  {_python()} -m pip install {chosen.library}"
        )
    if out.exists():
        raise InputError(f"{out}: this exists already. Choose another --out.")
    if not len(session.samples["time_s"]):
        raise InputError(f"{session.path}: the drive ended before its first sample was written.")
    with saving(out) as draft:
        import_module(f"{__name__}.{chosen.module}").write(session, draft)


def _python() -> str:
    return f'"{sys.executable}"' if " " in sys.executable else sys.executable
