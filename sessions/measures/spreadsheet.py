"""CSV files that a spreadsheet opens as they are meant."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") or text[:1] in ("\t", "\r") else text


def csv_text(names: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """Missing values are empty cells.

    Excel reads a file as UTF-8 only after a byte-order mark. Some programs trip over one, so plain
    ASCII goes without.
    """
    text = io.StringIO()
    # Where semicolons separate cells, one inside a name could begin a formula; quotes prevent it.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    text.write(",".join(names) + "\n")
    for row in rows:
        cells = (row.get(name) for name in names)
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in cells])
    whole = text.getvalue()
    return whole if whole.isascii() else f"\N{BYTE ORDER MARK}{whole}"
