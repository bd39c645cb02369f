"""Time and speed in a table: a drive cycle's, or a log's beside its positions."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from edps.errors import InputError
from edps.files import quantities
from edps.files.quantities import MAX_SPEED_KPH, seconds
from edps.files.table import Sheet
from edps.units import KPH, Floats
from sim.road.geometry import running_total
from sim.routes.importers.line.smoothing import filled

TIME = replace(quantities.TIME, first_of_many=True)
SPEED = replace(quantities.SPEED, first_of_many=True)
VECTO_SPEED = "<v>"  # in km/h, which its heading need not say


def cycle_distances_m(sheet: Sheet) -> tuple[Floats, Floats]:
    """The distance driven by each row, and its time."""
    time_s, speed_mps = seconds(sheet, TIME), _speeds(sheet)
    sheet.refuse_any(
        np.append(False, np.diff(time_s) < 0),
        TIME,
        "is earlier than the time before it. Sort the rows by time.",
    )
    sheet.refuse_any(
        abs(speed_mps) > MAX_SPEED_KPH * KPH,
        SPEED,
        f"is over {MAX_SPEED_KPH} km/h. Check the unit.",
    )
    speed_mps = np.nan_to_num(filled(time_s, time_s, speed_mps)).clip(0)  # phones log -1 for none
    if not speed_mps.any():
        raise InputError(
            f"{sheet.path}: there are no positions, and the speed is never over 0. "
            "Choose a log in which the car moves."
        )
    sheet.notes.append("Distance was worked out from time and speed. Stops leave no mark.")
    return running_total(np.diff(time_s) * (speed_mps[1:] + speed_mps[:-1]) / 2), time_s


def times_or_gaps(sheet: Sheet) -> Floats:
    """Beside positions, time and speed only refine the import, so what is unreadable is missing."""
    with suppress(InputError):
        return seconds(sheet, TIME, gaps=True)
    return np.full(len(sheet.lines), np.nan)


def speeds_or_gaps(sheet: Sheet) -> Floats:
    with suppress(InputError):
        return _speeds(sheet)
    return np.full(len(sheet.lines), np.nan)


def _speeds(sheet: Sheet) -> Floats:
    header = sheet.header
    if sheet.has(SPEED) and header.titles[header.places[SPEED]] == VECTO_SPEED:
        header.units[SPEED] = header.units[SPEED] or "kph"
    return sheet.numbers(SPEED, gaps=True)
