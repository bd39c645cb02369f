"""Fit a vehicle's losses and its regeneration limit to measured battery power."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from edps.errors import InputError
from edps.profile import Profile
from edps.traces.trace import STEP_S, Trace, battery_for
from edps.units import KPH, Floats
from edps.vehicle.electric import Losses
from edps.vehicle.model import Vehicle

WINDOW_STEPS = 20  # power is compared as means over 2 s, which noise in the speed hardly moves
FEWEST_WINDOWS, MOST_WINDOWS = 15, 4000
LOSSES = ("auxiliary_w", "torque_w_per_nm2", "speed_w_per_radps", "power_share")
TORQUE, POWER, FADE_FROM, FADE_OVER = range(len(LOSSES), len(LOSSES) + 4)
# What a vehicle file takes, in the order of the fitted figures. Speeds are in km/h.
HIGHEST = np.array([100_000, 100, 500, 0.9, 50_000, 3000, 100, 100])
FADE_STARTS_KPH = ((1.0, 5.0), (8.0, 15.0))
LIMIT_STARTS = (0.5, 0.85)  # of the hardest braking: a limit above that has no slope to follow

# Powers for each kg of the car, so that they suit a lorry too.
TYPICAL_LOSS_W, STEADY_W, OUTLIER_W, MODEL_ERROR_W = 0.3, 5.0, 1.0, 0.01
HOLD = 0.1  # how hard a figure is drawn to its start, against one window's error: it breaks ties
SURE_SHARE = 0.5  # a loss is settled if twice its standard error is under this share of it
# A limit is settled if it takes away this many times the usual squared error: in all, and in each
# of so many windows.
GAIN_IN_ALL, GAIN_IN_ONE, FEWEST_AT_LIMIT = 25.0, 4.0, 3


class Figure(NamedTuple):
    table: str
    key: str
    value: Any
    doubt: str  # why the logs could not settle it; empty if they did


@dataclass(frozen=True, eq=False)
class _Windows:
    """A row for each window in which speed and power were both logged throughout."""

    base: Vehicle
    push_n: Floats
    speed_mps: Floats
    soc: Floats | None
    measured_w: Floats

    def vehicle(self, x: Floats) -> Vehicle:
        return replace(
            self.base,
            losses=Losses(*x[: len(LOSSES)]),
            generator_torque=Profile(values=(x[TORQUE],)),
            generator_power_w=x[POWER] * 1e3,
            fade_mps=(x[FADE_FROM] * KPH, (x[FADE_FROM] + x[FADE_OVER]) * KPH),
        )

    def errors(self, x: Floats) -> Floats:
        """In W/kg. A window of high power counts less, since its errors are larger."""
        modelled_w = battery_for(self.vehicle(x), self.push_n, self.speed_mps, self.soc)
        wheel_w = abs((self.push_n * self.speed_mps).mean(axis=1))
        errors: Floats = modelled_w.mean(axis=1) - self.measured_w
        errors /= self.base.mass_kg + wheel_w / STEADY_W
        return errors

    def hardest_braking(self) -> tuple[float, float]:
        """The most torque and kW that the motor could have been asked to take."""
        braking_n = (-self.push_n).clip(0)
        torque_nm = braking_n / self.base.motor_rad_per_m(self.speed_mps)
        power_kw = braking_n * self.speed_mps / 1e3
        return float(torque_nm.mean(axis=1).max()), float(power_kw.mean(axis=1).max())


def fit_figures(traces: Sequence[Trace], base: Vehicle) -> list[Figure]:
    """Mass, road load and gearing are taken from `base`, and so is a limit that is not settled."""
    windows, typical = _windows(traces, base), _typical_losses(base)
    hardest = np.array(windows.hardest_braking())
    scale = np.r_[typical, np.maximum(hardest, 1), 5.0, 5.0]
    free = np.ones(len(scale), bool)
    starts = [
        np.r_[typical, np.maximum(hardest, 1) * share, fade]
        for share, fade in product(LIMIT_STARTS, FADE_STARTS_KPH)
    ]
    x = min((_solve(windows, s, free, scale) for s in starts), key=lambda x: _cost(windows, x))

    given = np.r_[typical, _base_limit(base)]
    doubts: dict[int, str] = {}
    for places in ([POWER], [TORQUE], [FADE_FROM, FADE_OVER]):
        without = x.copy()
        without[places] = 0 if FADE_FROM in places else HIGHEST[places]
        if _explains(windows, x, without):
            continue
        kept = x.copy()
        kept[places] = given[places]
        doubts[places[0]] = "the logs do not show this limit, so the base vehicle's is kept"
        if _explains(windows, x, kept):  # the logs regenerate more than the base vehicle could
            kept[places] = 0 if FADE_FROM in places else hardest[places[0] - TORQUE]
            doubts[places[0]] = "the logs only show that the base vehicle's limit is too low"
        x, free[places] = kept, False
    x = _solve(windows, x, free, scale)

    unsure = 2 * _standard_errors(windows, x, scale) > SURE_SHARE * np.maximum(x, scale)
    vague = "too little variety in the logs to tell it from the other figures"
    doubts = dict.fromkeys(np.flatnonzero(unsure & free).tolist(), vague) | doubts
    values = [float(f"{value:.4g}") for value in (x / scale).round(4) * scale]
    fade_kph = [round(float(kph), 1) for kph in x[FADE_FROM:].cumsum()]
    return [
        *(Figure("losses", key, values[i], doubts.get(i, "")) for i, key in enumerate(LOSSES)),
        Figure("motor", "torque_nm", float(f"{x[TORQUE]:.4g}"), doubts.get(TORQUE, "")),
        Figure("motor", "power_kw", float(f"{x[POWER]:.4g}"), doubts.get(POWER, "")),
        Figure("motor", "fade_kph", fade_kph, doubts.get(FADE_FROM) or doubts.get(FADE_OVER, "")),
    ]


def fitted_table(base: Vehicle, figures: Sequence[Figure]) -> dict[str, Any]:
    """A vehicle file's tables."""
    name = f"{base.name.removesuffix(', fitted')[:190]}, fitted"
    fitted = {
        table: {figure.key: figure.value for figure in figures if figure.table == table}
        for table in ("motor", "losses")
    }
    return base.table | {"name": name} | fitted


def _windows(traces: Sequence[Trace], base: Vehicle) -> _Windows:
    parts = []
    for trace in traces:
        assert trace.battery_w is not None
        soc = np.zeros(len(trace.logged)) if trace.soc is None else trace.soc
        measured_w = np.where(trace.logged, trace.battery_w, np.nan)
        steps = np.stack([trace.push_n(base), trace.mean_mps, soc, measured_w])
        whole = steps[:, : steps.shape[1] // WINDOW_STEPS * WINDOW_STEPS]
        parts.append(whole.reshape(len(steps), -1, WINDOW_STEPS))
    rows = np.concatenate(parts, axis=1)
    rows = rows[:, np.isfinite(rows[-1]).all(axis=1)]
    if (moving := (rows[1].mean(axis=1) > 1).sum()) < FEWEST_WINDOWS:
        window_s = WINDOW_STEPS * STEP_S
        raise InputError(
            f"{', '.join(trace.name for trace in traces)}: {moving * window_s:.0f} s of driving "
            f"has both speed and power, and a fit needs {FEWEST_WINDOWS * window_s:.0f} s. "
            "Log ten minutes or so, with some hard stops."
        )
    push_n, speed_mps, soc, measured_w = rows[:, :: -(-rows.shape[1] // MOST_WINDOWS)]
    return _Windows(base, push_n, speed_mps, soc if soc.any() else None, measured_w.mean(axis=1))


def _typical_losses(base: Vehicle) -> Floats:
    """Each as large as the others, when gaining 1 m/s a second at 15 m/s."""
    per_m = float(base.motor_rad_per_m(np.array([15.0]))[0])
    at_work = np.array([1, (base.mass_kg / per_m) ** 2, 15 * per_m, 15 * base.mass_kg])
    typical: Floats = np.minimum(TYPICAL_LOSS_W * base.mass_kg / at_work, HIGHEST[:TORQUE] / 2)
    return typical


def _base_limit(base: Vehicle) -> list[float]:
    """As torque, kW and the fade, though the base vehicle may have a map."""
    speeds = np.linspace(0, 50, 501)
    power_w = base.generator_power_w
    if np.isinf(power_w):
        power_w = float((base.regen_limits_n(speeds) * speeds).max())
    none_kph, full_kph = (speed / KPH for speed in base.fade_mps)
    return [max(base.generator_torque.values), power_w / 1e3, none_kph, full_kph - none_kph]


def _solve(windows: _Windows, start: Floats, free: Any, scale: Floats) -> Floats:
    def whole(scaled: Floats) -> Floats:
        x = start.copy()
        x[free] = scaled * scale[free]
        return x

    def residuals(scaled: Floats) -> Floats:
        held: Floats = np.r_[windows.errors(whole(scaled)), HOLD * MODEL_ERROR_W * (scaled - first)]
        return held

    first = (start.clip(0, HIGHEST) / scale)[free]
    bounds = np.zeros(len(first)), (HIGHEST / scale)[free]
    found = least_squares(
        residuals, first, bounds=bounds, loss="huber", f_scale=OUTLIER_W, ftol=1e-5, max_nfev=60
    )
    return whole(found.x)


def _cost(windows: _Windows, x: Floats) -> float:
    return float((windows.errors(x).clip(-OUTLIER_W, OUTLIER_W) ** 2).sum())


def _explains(windows: _Windows, x: Floats, other: Floats) -> bool:
    """Whether the logs tell `x` from `other`, by more than chance or one odd moment would."""
    errors, others = windows.errors(x), windows.errors(other)
    usual = max(float((errors.clip(-OUTLIER_W, OUTLIER_W) ** 2).mean()), MODEL_ERROR_W**2)
    gains = (others**2 - errors**2) / usual
    return bool(gains.sum() > GAIN_IN_ALL and (gains > GAIN_IN_ONE).sum() >= FEWEST_AT_LIMIT)


def _standard_errors(windows: _Windows, x: Floats, scale: Floats) -> Floats:
    """Widened as far as each window's error repeats the last one's."""
    errors = windows.errors(x)
    slopes = np.column_stack(
        [(windows.errors(x + d) - errors) / 1e-3 for d in np.diag(scale / 1e3)]
    )
    errors = errors.clip(-OUTLIER_W, OUTLIER_W)
    variance = max(float((errors**2).mean()), MODEL_ERROR_W**2)
    repeats = np.clip((errors[1:] * errors[:-1]).mean() / variance, 0, 0.9)
    information = slopes.T @ slopes / variance * (1 - repeats) / (1 + repeats)
    spread: Floats = np.sqrt(np.diag(np.linalg.inv(information + 1e-6 * np.eye(len(x))))) * scale
    return spread
