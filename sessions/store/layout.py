"""What a session's folder holds: its files, and the columns of samples.csv."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FORMAT = 1
META_FILE, SAMPLES_FILE, EVENTS_FILE = "session.json", "samples.csv", "events.jsonl"
TLX_FILE = "tlx.json"
COMPLETE_ENDINGS = ("finish", "max_time")


class Column(NamedTuple):
    unit: str
    decimals: int | None  # None for words
    words: tuple[str, ...] = ()

    @property
    def pattern(self) -> str:
        return "%s" if self.decimals is None else f"%.{self.decimals}f" if self.decimals else "%d"


# In the order of `sim.sample.Sample`.
SIMULATED = {
    "time_s": Column("s", 2),
    "distance_m": Column("m", 4),
    "speed_mps": Column("m/s", 6),
    "accel_mps2": Column("m/s^2", 4),
    "grade_rad": Column("rad", 5),
    "lateral_m": Column("m", 3),
    "heading_rad": Column("rad", 4),
    "steer": Column("", 4),
    "throttle": Column("", 4),
    "brake": Column("", 4),
    "assist_button": Column("", 0),
    "traction_n": Column("N", 1),
    "regen_n": Column("N", 1),
    "friction_n": Column("N", 1),
    "regen_limit_n": Column("N", 1),
    "gear": Column("", 0),
    "control": Column("", None, ("driver", "planner")),
    "assistance": Column(
        "", None, ("off", "armed", "engaged", "overridden", "stopping", "unavailable", "failed")
    ),
    "takeover_request": Column("", 0),
    "planned_speed_mps": Column("m/s", 2),
    "advice_low_mps": Column("m/s", 2),
    "advice_high_mps": Column("m/s", 2),
    "signal_distance_m": Column("m", 2),
    "signal_phase": Column("", None, ("green", "yellow", "red", "none")),
    "lead_gap_m": Column("m", 2),
    "lead_speed_mps": Column("m/s", 2),
    "battery_w": Column("W", 0),
    "soc": Column("", 5),
}
EVERY_SESSION = SIMULATED | {"wall_s": Column("s", 4)}
FROM_DEVICES = {
    "raw_steer": Column("", 5),
    "raw_throttle": Column("", 5),
    "raw_brake": Column("", 5),
    "input_age_ms": Column("ms", 1),
}
COLUMNS = EVERY_SESSION | FROM_DEVICES
WORD = "U16"


def parse_rows(
    lines: Iterable[str] | Iterable[bytes], names: Sequence[str]
) -> dict[str, NDArray[Any]]:
    """The named columns of rows as the recorder writes them."""
    table = np.loadtxt(
        lines,
        dtype=[(name, WORD if COLUMNS[name].decimals is None else float) for name in names],
        comments=None,
        delimiter=",",
        usecols=[list(COLUMNS).index(name) for name in names],
        ndmin=1,
    )
    return {name: np.ascontiguousarray(table[name]) for name in names}
