"""Logs cut into windows, in which a vehicle's battery power is set against theirs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.optimize import nnls

from edps.errors import InputError
from edps.traces.trace import STEP_S, Trace, battery_for
from edps.units import Floats
from edps.vehicle.model import Vehicle

# Power is compared as means over tapered windows, which noise in the speed hardly moves.
WINDOW_STEPS, HOP_STEPS = 60, 30
TAPER = np.hanning(WINDOW_STEPS + 2)[1:-1] * 2 / (WINDOW_STEPS + 1)
FEWEST_WINDOWS, MOST_WINDOWS = 8, 2500
STEADY_W_PER_KG = 5.0  # a first guess: at this power, errors are twice those at rest
MOST_WEIGHT = 3.0  # times a usual window's: a car's draw at rest is not quite that on the move
HARDEST = 0.998  # the very hardest steps are noise


@dataclass(frozen=True, eq=False)
class Windows:
    """A row for each window in which speed and power were both logged throughout."""

    base: Vehicle
    push_n: Floats
    speed_mps: Floats
    soc: Floats | None
    measured_w: Floats
    log: NDArray[np.intp]  # which one each row is from
    weights: Floats  # per kg, and less where errors are larger

    def errors(self, vehicle: Vehicle) -> Floats:
        """In W/kg, as they would be at rest. `vehicle` has the base's mass and road load."""
        modelled_w = battery_for(vehicle, self.push_n, self.speed_mps, self.soc)
        errors: Floats = (modelled_w - self.measured_w) @ TAPER * self.weights
        # What is left of a log's lag would pass for a loss, so what it explains is taken out.
        errors -= self._by_lag * np.bincount(self.log, errors * self._by_lag)[self.log]
        return errors

    @cached_property
    def _by_lag(self) -> Floats:
        """The errors that a slight lag makes, scaled so that each log's squares sum to 1."""
        errors: Floats = self.measured_w @ np.gradient(TAPER) * self.weights
        errors /= np.sqrt(np.bincount(self.log, errors**2) + 1e-12)[self.log]
        return errors

    def weighed(self, errors: Floats) -> "Windows":
        """Weighted by the scatter that a fit's errors show at rest, with speed and with power.

        Noise in the speed makes errors on the move but none at rest, which shows the idle draw.
        """
        wheel_w = (self.push_n * self.speed_mps) @ TAPER
        causes = np.column_stack([np.ones(len(errors)), self.speed_mps @ TAPER, abs(wheel_w)])
        sizes_w = abs(errors) / self.weights
        spread_w = 1 / self.weights
        for _ in range(3):
            spread_w = causes @ nnls(causes / spread_w[:, None], sizes_w / spread_w)[0]
            spread_w = np.maximum(spread_w, spread_w.mean() / MOST_WEIGHT + 1e-6)
        return replace(self, weights=(spread_w * self.weights).mean() / spread_w)

    def hardest_braking(self) -> tuple[float, float]:
        """The most torque and kW that the motor could have been asked to take."""
        braking_n = (-self.push_n).clip(0)
        torque_nm = braking_n / self.base.motor_rad_per_m(self.speed_mps)
        power_kw = braking_n * self.speed_mps / 1e3
        return float(np.quantile(torque_nm, HARDEST)), float(np.quantile(power_kw, HARDEST))


def cut_windows(traces: Sequence[Trace], base: Vehicle) -> Windows:
    parts = []
    for number, trace in enumerate(traces):
        assert trace.battery_w is not None
        soc = np.zeros(len(trace.logged)) if trace.soc is None else trace.soc
        measured_w = np.where(trace.logged, trace.battery_w, np.nan)
        steps = np.stack(
            [trace.push_n(base), trace.mean_mps, soc, np.full(len(soc), number), measured_w]
        )
        steps = np.pad(steps, [(0, 0), (0, WINDOW_STEPS)], constant_values=np.nan)
        parts.append(sliding_window_view(steps, WINDOW_STEPS, axis=1)[:, ::HOP_STEPS])
    rows = np.concatenate(parts, axis=1)
    rows = rows[:, np.isfinite(rows[-1]).all(axis=1)]
    if (moving := (rows[1].mean(axis=1) > 1).sum()) < FEWEST_WINDOWS:
        window_s = HOP_STEPS * STEP_S
        raise InputError(
            f"{', '.join(trace.name for trace in traces)}: {moving * window_s:.0f} s of driving "
            f"has both speed and power, and a fit needs {FEWEST_WINDOWS * window_s:.0f} s. "
            "Log ten minutes or so, with some hard stops."
        )
    push_n, speed_mps, soc, log, measured_w = rows[:, :: -(-rows.shape[1] // MOST_WINDOWS)]
    charge = soc if soc.any() else None
    weights = 1 / (base.mass_kg + abs((push_n * speed_mps) @ TAPER) / STEADY_W_PER_KG)
    return Windows(base, push_n, speed_mps, charge, measured_w, log[:, 0].astype(np.intp), weights)
