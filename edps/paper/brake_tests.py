"""Read a user's brake tests: speed against time, for several runs."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.files.columns import Column
from edps.files.notes import note
from edps.files.quantities import MAX_SPEED_KPH, SPEED, TIME
from edps.files.table import read_table
from edps.files.text import tidy
from edps.units import KPH, Floats

MAX_TESTS = 10_000
STANDSTILL_NOISE_MPS = 0.5  # a speed sensor at rest can read a little under zero

_RUNS = ("test", "run", "trial", "stop", "brake test")
TEST = Column(
    "test", (*(f"{run} {tag}" for run in _RUNS for tag in ("", "id", "no", "name")), "id", "시험")
)


def read_brake_tests(path: Path) -> dict[str, tuple[Floats, Floats]]:
    """Each test's `time_s` and `speed_mps`, by its name.

    With no `test` column, a new test begins wherever time starts again.
    """
    sheet = read_table(path, (TEST, TIME, SPEED))
    time_s, speed_mps = sheet.numbers(TIME), sheet.numbers(SPEED)
    sheet.refuse_any(speed_mps < -STANDSTILL_NOISE_MPS, SPEED, "is negative. Give forward speeds.")
    sheet.refuse_any(
        speed_mps > MAX_SPEED_KPH * KPH, SPEED, f"is over {MAX_SPEED_KPH} km/h. Check the unit."
    )
    if sheet.has(TEST):
        names = _one_spelling_each(sheet.texts(TEST))
        if not names[0]:
            raise sheet.refusal(0, TEST, "is empty. Name the first test.")
    elif misspelt := sheet.header.lookalike(TEST):
        raise misspelt
    else:
        restarts = (np.diff(time_s, prepend=np.inf) < 0) & (time_s <= time_s[0])
        names = [str(number) for number in restarts.cumsum()]
    rows_by_name = defaultdict(list)
    current = ""
    for row, name in enumerate(names):
        current = name or current  # merged cells leave the name on a test's first row only
        rows_by_name[current].append(row)
    if len(rows_by_name) > MAX_TESTS:
        raise InputError(f"{path}: over the limit of {MAX_TESTS:,} tests. Keep fewer.")
    tests = {}
    for name, rows in rows_by_name.items():
        if len(rows) < 2:
            column = TEST if sheet.has(TEST) else TIME
            raise sheet.refusal(rows[0], column, "is its test's only row. Check it, or add more.")
        if (backwards := np.diff(time_s[rows]) <= 0).any():
            raise sheet.refusal(
                rows[int(backwards.argmax()) + 1],
                TIME,
                "is not later than the time before it. Sort each test by time, "
                "and give each its own name in a 'test' column.",
            )
        tests[name] = (time_s[rows], np.maximum(speed_mps[rows], 0))
    for assumed in sheet.notes:
        note(f"{path}: {assumed}")
    return tests


def _one_spelling_each(names: list[str]) -> list[str]:
    """`Soft` and `soft` are one test."""
    first: dict[str, str] = {}
    spelling = {n: first.setdefault(tidy(n).casefold(), tidy(n)) for n in dict.fromkeys(names)}
    return [spelling[name] for name in names]
