"""Timing for stop lines that have none: a generated layout's, or a map's."""

import math
from dataclasses import dataclass
from random import Random
from typing import Any

from edps.errors import InputError
from edps.files.ranges import require_range
from edps.units import KPH
from sim.road.schema import MIN_OPEN_S

GREEN_S, YELLOW_S, RED_S = 12.0, 3.0, 10.0  # the paper's
CYCLE_S = GREEN_S + YELLOW_S + RED_S
WAVE_START_MPS2 = 2.0
ACTUATED_CYCLES = 16
ACTUATED_SPREAD = 0.5  # assumed: an actuated phase lasts from half to one and a half of its mean


def stream(part: str, seed: int) -> Random:
    """Random numbers for one part of a route, so that changing the hills moves no signal.

    Of all its methods, only `random()` is promised to be the same in every version of Python.
    """
    return Random(f"{part} {seed}")


@dataclass(frozen=True)
class Timing:
    """Left out, `green_s` keeps the paper's share of the cycle."""

    cycle_s: float = CYCLE_S
    green_s: float | None = None
    yellow_s: float = YELLOW_S
    green_wave_kph: float | None = None
    actuated: bool = False
    seed: int = 1

    def __post_init__(self) -> None:
        require_range("The cycle", self.cycle_s, 5, 600, "s")
        require_range("The yellow", self.yellow_s, 0, self.cycle_s - MIN_OPEN_S, "s")
        longest_s = self.cycle_s - self.yellow_s
        require_range("The green", self.mean_green_s, self._least_green_s, longest_s, "s")
        if self.actuated and self.green_wave_kph is not None:
            raise InputError("Actuated signals keep to no green wave. Ask for one or the other.")

    def __str__(self) -> str:
        seconds = self.mean_green_s, self.yellow_s, self.mean_red_s
        phases = "{:g} s green, {:g} s yellow and {:g} s red".format(*seconds)
        wave = self.green_wave_kph
        offsets = f"a green wave at {wave:g} km/h" if wave else f"random offsets (seed {self.seed})"
        return f"{'actuated about ' * self.actuated}{phases}, with {offsets}"

    @property
    def mean_green_s(self) -> float:
        if self.green_s is not None:
            return self.green_s
        return round((self.cycle_s - self.yellow_s) * GREEN_S / (GREEN_S + RED_S), 1)

    @property
    def mean_red_s(self) -> float:
        return round(self.cycle_s - self.mean_green_s - self.yellow_s, 6) + 0.0

    @property
    def _least_green_s(self) -> float:
        return max(MIN_OPEN_S - self.yellow_s, 1)

    def signals(self, positions_m: list[float], limit_kph: float) -> list[dict[str, Any]]:
        """A `[[signals]]` table for each stop line."""
        green_s, red_s, wave_kph = self.mean_green_s, self.mean_red_s, self.green_wave_kph
        if wave_kph is None:
            draws = stream("offsets", self.seed)
            offsets = [draws.random() * self.cycle_s for _ in positions_m]
        else:
            require_range("The green wave's speed", wave_kph, 10, limit_kph, "km/h")
            offsets = [green_s / 3 - _arrival_s(at, wave_kph * KPH) for at in positions_m]
        phases = stream("phases", self.seed)
        return [
            {
                "position_m": position,
                "offset_s": round(offset % self.cycle_s, 1),
                "green_s": _about(green_s, self._least_green_s, phases)
                if self.actuated
                else green_s,
                "yellow_s": self.yellow_s,
                "red_s": _about(red_s, 0, phases) if self.actuated else red_s,
            }
            for position, offset in zip(positions_m, offsets, strict=True)
        ]


def _about(mean_s: float, least_s: float, draws: Random) -> list[float]:
    """Lengths in pairs on either side of the mean, which so stays exact, and then shuffled."""
    reach_s = min(ACTUATED_SPREAD * mean_s, mean_s - least_s)
    changes_s = [
        math.floor(10 * reach_s * draws.random()) / 10 for _ in range(ACTUATED_CYCLES // 2)
    ]
    lengths_s = [round(mean_s + side * change, 6) for change in changes_s for side in (1, -1)]
    return sorted(lengths_s, key=lambda _: draws.random())


def _arrival_s(position_m: float, speed_mps: float) -> float:
    """When a car that starts from rest and then holds its speed gets there."""
    if position_m < speed_mps**2 / (2 * WAVE_START_MPS2):
        return math.sqrt(2 * position_m / WAVE_START_MPS2)
    return position_m / speed_mps + speed_mps / (2 * WAVE_START_MPS2)
