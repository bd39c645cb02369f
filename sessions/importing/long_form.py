"""Logs with a row for each reading, as Car Scanner saves them: time, name, value and unit."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from edps.errors import InputError
from edps.files.columns import Column, readings
from edps.files.quantities import TIME
from edps.files.table import parse_table

NAME = Column("pid", ("pid", "signal", "channel", "parameter", "sensor"))
VALUE = Column("value")
UNIT = Column("units", ("units", "unit"))
SEARCHED_CHARACTERS = 20_000


def widened(text: str, path: Path, columns: Sequence[Column]) -> str:
    """The same log with a column for each of `columns` that it has. Any other comes back as it is.

    Each reading stays on its line, so that messages point into the user's file.
    """
    own = [TIME, NAME, VALUE, UNIT]
    try:
        head = parse_table(text[:SEARCHED_CHARACTERS].rpartition("\n")[0], path, own)
    except InputError:
        return text
    if not all(map(head.has, (TIME, NAME, VALUE))):
        return text
    sheet = parse_table(text, path, own)
    units = sheet.texts(UNIT) if sheet.has(UNIT) else [""] * len(sheet.lines)
    titles = [f"{n} ({u})" if u else n for n, u in zip(sheet.texts(NAME), units, strict=True)]
    wanted = [
        title
        for title in dict.fromkeys(titles)
        if any(column is not TIME and column.match(readings(title)) for column in columns)
    ]
    rows: list[list[str]] = [[] for _ in range(sheet.lines[-1])]
    rows[sheet.header.line - 1] = [sheet.header.titles[sheet.header.places[TIME]], *wanted]
    for line, time, title, value in zip(
        sheet.lines, sheet.texts(TIME), titles, sheet.texts(VALUE), strict=True
    ):
        if title in wanted:
            rows[line - 1] = [time, *(value if title == each else "" for each in wanted)]
    wide = io.StringIO()
    csv.writer(wide, delimiter=sheet.header.separator, lineterminator="\n").writerows(rows)
    return wide.getvalue()
