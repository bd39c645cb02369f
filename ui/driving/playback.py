"""A session's samples, played back against a clock."""

from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.units import Floats
from sessions.read import open_session
from sim.road.geometry import running_total
from sim.sample import NONE, STEPS_PER_S, Sample

PLAN_STEPS = 3000  # how much of a logged plan is looked at, either side of the present
PLAN_STRIDE = 10


class Playback:
    """Shows what was logged. Nothing is simulated again, so nothing can drift."""

    def __init__(self, folder: Path) -> None:
        self.session = open_session(folder)
        samples = self.session.samples
        self._columns = [samples[name] for name in Sample._fields]
        self._distance_m: Floats = samples["distance_m"]
        self._planned_mps: Floats = samples["planned_speed_mps"]
        if len(self._distance_m) < 2:
            raise InputError(f"{folder}: this drive ended before its first step. Choose another.")
        step_m = np.diff(self._distance_m)
        self._regen_j = running_total(samples["regen_n"][1:] * step_m)
        self._friction_j = running_total(samples["friction_n"][1:] * step_m)
        self.duration_s = len(step_m) / STEPS_PER_S

    def sample(self, time_s: float) -> Sample:
        row = self._row(time_s)
        sample = Sample(*(column[row : row + 1].tolist()[0] for column in self._columns))
        past_s = min(time_s, self.duration_s) - row / STEPS_PER_S
        return sample._replace(distance_m=sample.distance_m + sample.speed_mps * past_s)

    def energy_j(self, time_s: float) -> tuple[float, float]:
        """Recovered, and lost to friction, so far."""
        row = self._row(time_s)
        return float(self._regen_j[row]), float(self._friction_j[row])

    def plan(self, time_s: float) -> list[tuple[float, float]]:
        """The planned speeds that the car was given through the present manoeuvre."""
        row = self._row(time_s)
        if self._planned_mps[row] == NONE:
            return []
        rows = np.arange(max(row - PLAN_STEPS, 0), min(row + PLAN_STEPS, len(self._planned_mps)))
        gaps = rows[self._planned_mps[rows] == NONE]
        first, last = gaps[gaps < row].max(initial=-1), gaps[gaps > row].min(initial=rows[-1] + 1)
        rows = rows[(rows > first) & (rows < last) & (rows % PLAN_STRIDE == 0)]
        return list(
            zip(self._distance_m[rows].tolist(), self._planned_mps[rows].tolist(), strict=True)
        )

    def _row(self, time_s: float) -> int:
        return min(max(int(time_s * STEPS_PER_S + 1e-6), 0), len(self._distance_m) - 1)
