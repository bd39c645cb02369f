"""Unpack a track that an app has compressed: a KMZ, or a file such as `ride.tcx.gz`."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path

from edps.errors import InputError
from edps.files.kinds import GZIP, ZIP, binary_kind_of
from edps.files.text import MAX_FILE_BYTES


def unpacked(data: bytes, path: Path) -> bytes:
    """Anything else is given back as it is."""
    kind = binary_kind_of(data)
    try:
        if kind is GZIP:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        elif kind is ZIP:
            archive = zipfile.ZipFile(io.BytesIO(data))
            names = (name for name in archive.namelist() if name.lower().endswith(".kml"))
            if main := min(names, key=lambda name: name.count("/"), default=None):
                data = archive.open(main).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error):
        raise InputError(
            f"{path}: this archive is damaged, cut short or locked. Export it again."
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: unpacked, it is over the limit of {MAX_FILE_BYTES / 1e6:g} MB. Thin it out."
        )
    return data
