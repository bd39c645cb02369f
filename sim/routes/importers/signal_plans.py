"""The timing in a signal list: fixed, or a green and a red for each cycle."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from edps.files.columns import SECONDS, Column
from edps.files.table import Sheet
from edps.units import Floats
from sim.road.schema import MAX_CYCLES, MAX_OFFSET_S, MAX_PHASE_S, MIN_OPEN_S

Plan = dict[str, Any]  # a `[[signals]]` table, which may lack its position and offset


def _duration(*names: str) -> Column:
    spelt = (f"{name} {word}" for name in names for word in ("", "time", "duration", "phase"))
    return Column(f"{names[0]}_s", tuple(spelt), SECONDS, "s", largest=MAX_PHASE_S)


OFFSET = _duration("offset", "옵셋", "오프셋")
GREEN, RED = _duration("green", "녹색"), _duration("red", "적색")
YELLOW = _duration("yellow", "amber", "황색")


def read_plans(sheet: Sheet, keys: list[Any]) -> dict[int, Plan]:
    """Each signal's timing, by its first row. Rows with one key and offset are its cycles."""
    greens, reds = _lists_in(sheet, GREEN), _lists_in(sheet, RED)
    yellow_s = _durations(sheet, YELLOW)
    shortest_s = np.array([min(each) for each in greens])
    sheet.refuse_any(
        (shortest_s == 0) | (shortest_s + yellow_s < MIN_OPEN_S),
        GREEN,
        f"is too short. Give a green that lasts {MIN_OPEN_S:g} s or more with its yellow.",
    )
    plans = {}
    for offset_s, rows in _rows_by_signal(sheet, keys):
        green_s, red_s = ([s for row in rows for s in column[row]] for column in (greens, reds))
        if len({len(green_s), len(red_s)} - {1}) > 1 or max(len(green_s), len(red_s)) > MAX_CYCLES:
            raise sheet.refusal(
                rows[0],
                RED,
                f"begins a signal with {len(green_s):,} greens and {len(red_s):,} reds. Give as "
                f"many of each, up to {MAX_CYCLES:,}, or one for all cycles.",
            )
        if np.ptp(yellow_s[rows]):
            sheet.notes.append(
                f"The yellows from line {sheet.lines[rows[0]]} differ: the median was used."
            )
        plans[rows[0]] = ({} if offset_s is None else {"offset_s": offset_s}) | {
            "green_s": green_s if len(set(green_s)) > 1 else green_s[0],
            "yellow_s": round(float(np.median(yellow_s[rows])), 6),
            "red_s": red_s if len(set(red_s)) > 1 else red_s[0],
        }
    if varied := sum(list in (type(p["green_s"]), type(p["red_s"])) for p in plans.values()):
        sheet.notes.append(
            f"Several cycles were given for {varied:,} of {len(plans):,}: those are actuated."
        )
    return plans


def _rows_by_signal(sheet: Sheet, keys: list[Any]) -> Iterator[tuple[float | None, list[int]]]:
    offsets_s = np.full(len(keys), np.nan)
    if sheet.has(OFFSET):
        offsets_s = sheet.numbers(OFFSET, gaps=True).round(6)
        sheet.refuse_any(abs(offsets_s) > MAX_OFFSET_S, OFFSET, "is too large. Check the unit.")
    elif misspelt := sheet.header.lookalike(OFFSET):
        raise misspelt
    latest: dict[Any, float] = {}
    groups: dict[tuple[Any, float | None], list[int]] = {}
    for row, (key, offset_s) in enumerate(zip(keys, offsets_s.tolist(), strict=True)):
        if not math.isnan(offset_s):
            latest[key] = offset_s
        elif sheet.has(OFFSET) and key not in latest:
            raise sheet.refusal(row, OFFSET, "is empty. Give a number.")
        groups.setdefault((key, latest.get(key)), []).append(row)
    timings = list(zip(*map(sheet.texts, (GREEN, YELLOW, RED)), strict=True))
    for (_, offset), rows in groups.items():
        is_copied = len({timings[row] for row in rows}) == 1  # a row pasted again is no new cycle
        yield from ((offset, [row]) for row in rows) if is_copied else [(offset, rows)]


def _lists_in(sheet: Sheet, column: Column) -> list[list[float]]:
    """The durations in each cell. They are read as a column of their own, a row for each."""
    pieces = [_pieces(cell) for cell in sheet.texts(column)]
    counts = [len(each) for each in pieces]
    cells = sheet.cells | {column: [piece for each in pieces for piece in each]}
    spread = replace(sheet, cells=cells, lines=np.repeat(sheet.lines, counts).tolist())
    return [each.tolist() for each in np.split(_durations(spread, column), np.cumsum(counts)[:-1])]


def _pieces(cell: str) -> list[str]:
    """`36 22 51`, `36;22;51` and `[36, 22, 51]` are lists. `36,5` and `36 s` are not."""
    inside = cell.strip("[]() ")
    commas_part = cell.startswith("[") or inside.count(".") > 1 or inside.count(",") > 1
    pieces = re.split(r",? +(?=\d)| *[;|/] *", inside)
    return inside.split(",") if len(pieces) == 1 and commas_part else pieces


def _durations(sheet: Sheet, column: Column) -> Floats:
    seconds = sheet.numbers(column).round(6)
    sheet.refuse_any(seconds < 0, column, "is negative. Give a duration of 0 or more.")
    sheet.refuse_any(seconds > MAX_PHASE_S, column, f"is over {MAX_PHASE_S} s. Check the unit.")
    return seconds
