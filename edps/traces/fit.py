"""Fit a vehicle's losses and its regeneration limit to measured battery power."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from edps.profile import Profile
from edps.traces.trace import Trace
from edps.traces.windows import Windows, cut_windows
from edps.units import KPH, Floats
from edps.vehicle.electric import Losses
from edps.vehicle.model import Vehicle

LOSSES = ("auxiliary_w", "torque_w_per_nm2", "speed_w_per_radps", "power_share")
TORQUE, POWER, FADE_FROM, FADE_OVER = range(len(LOSSES), len(LOSSES) + 4)
# What a vehicle file takes, in the order of the fitted figures. Speeds are in km/h.
HIGHEST = np.array([100_000, 100, 500, 0.9, 50_000, 3000, 100, 100])
FADE_STARTS_KPH = ((1.0, 5.0), (8.0, 15.0))
# Torque and power, as shares of the hardest braking: a limit above that has no slope to follow.
# Behind a gearbox either can pass for the other, so each is also tried alone.
LIMIT_STARTS = ((0.5, 0.5), (0.85, 0.85), (0.5, 1.2), (1.2, 0.5))

# Powers for each kg of the car, so that they suit a lorry too.
TYPICAL_LOSS_W, OUTLIER_W, MODEL_ERROR_W = 0.3, 1.0, 0.01
HOLD = 0.1  # how hard a figure is drawn to its start, against one window's error: it breaks ties
# A figure is settled if twice its standard error, and its distance from any fit that is as good,
# are under this share of it.
SURE_SHARE, SURE_LIMIT_SHARE = 0.5, 0.15
BY_CHANCE = 8.0  # a limit that saves fewer usual squared errors than this is not in the logs
FEWEST_AT_LIMIT = 3  # windows

KEPT = "the logs do not show this limit, so the base vehicle's is kept"
RAISED = "the logs only show that the base vehicle's limit is too low, so it was raised"
SELDOM = "the logs seldom reach this limit"
VAGUE = "the logs are too noisy or too uniform to tell it from the other figures"


class Figure(NamedTuple):
    table: str
    key: str
    value: Any
    doubt: str  # why the logs could not settle it; empty if they did


def fit_figures(traces: Sequence[Trace], base: Vehicle) -> list[Figure]:
    """Mass, road load and gearing are taken from `base`, and so is a limit that is not settled."""
    windows, typical = cut_windows(traces, base), _typical_losses(base)
    hardest = np.array(windows.hardest_braking())
    scale = np.r_[typical, np.maximum(hardest, 1), 5.0, 5.0]
    free = np.ones(len(scale), bool)
    starts = [
        np.r_[typical, np.maximum(hardest, 1) * share, fade]
        for share, fade in product(LIMIT_STARTS, FADE_STARTS_KPH)
    ]
    windows = windows.weighed(_errors(windows, _solve(windows, starts[0], free, scale)))
    x, apart = _choose(windows, [_solve(windows, start, free, scale) for start in starts])

    given = np.r_[typical, _base_limit(base)]
    unbounded = np.r_[typical, HIGHEST[TORQUE], HIGHEST[POWER], 0, 0]
    least = np.r_[typical, hardest, 0, 0]  # the lowest limits that never bind
    doubts: dict[int, str] = {}
    for places in ([POWER], [TORQUE], [FADE_FROM, FADE_OVER]):
        mine = np.isin(np.arange(len(x)), places)
        gains = _gains(windows, x, np.where(mine, unbounded, x))
        if gains.sum() < BY_CHANCE:
            too_low = _gains(windows, x, np.where(mine, given, x)).sum() > BY_CHANCE
            x, free = np.where(mine, least if too_low else given, x), free & ~mine
            doubts[places[0]] = RAISED if too_low else KEPT
        elif (gains > BY_CHANCE / 2).sum() < FEWEST_AT_LIMIT:
            doubts[places[0]] = SELDOM
    x = _solve(windows, x, free, scale)
    allowed = SURE_SHARE * np.maximum(x, scale)
    allowed[[TORQUE, POWER]] = SURE_LIMIT_SHARE * x[[TORQUE, POWER]]
    unsure = np.maximum(2 * _standard_errors(windows, x, scale), apart) > allowed
    doubts = dict.fromkeys(np.flatnonzero(unsure & free).tolist(), VAGUE) | doubts
    return _figures(np.where(x < scale / 1e3, 0, x), doubts)


def _choose(windows: Windows, fits: list[Floats]) -> tuple[Floats, Floats]:
    """One of the fits that are as good as the best, and how far apart those are in each figure.

    A long fade and a low power limit can pass for a torque limit, but mislead on faster drives.
    So the lowest torque is taken: it is the plainest account, and the one most often in force.
    """
    best = min(fits, key=lambda each: _variance(_errors(windows, each)))
    as_good = np.array([each for each in fits if _gains(windows, best, each).sum() < BY_CHANCE])
    return as_good[as_good[:, TORQUE].argmin()], np.ptp(as_good, axis=0)


def _figures(x: Floats, doubts: dict[int, str]) -> list[Figure]:
    values = [float(f"{value:.4g}") for value in x]
    fade_kph = [round(float(kph), 1) for kph in x[FADE_FROM:].cumsum()]
    return [
        *(Figure("losses", key, values[i], doubts.get(i, "")) for i, key in enumerate(LOSSES)),
        Figure("motor", "torque_nm", values[TORQUE], doubts.get(TORQUE, "")),
        Figure("motor", "power_kw", values[POWER], doubts.get(POWER, "")),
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


def _errors(windows: Windows, x: Floats) -> Floats:
    vehicle = replace(
        windows.base,
        losses=Losses(*x[: len(LOSSES)]),
        generator_torque=Profile(values=(x[TORQUE],)),
        generator_power_w=x[POWER] * 1e3,
        fade_mps=(x[FADE_FROM] * KPH, (x[FADE_FROM] + x[FADE_OVER]) * KPH),
    )
    return windows.errors(vehicle)


def _solve(windows: Windows, start: Floats, free: NDArray[np.bool_], scale: Floats) -> Floats:
    def whole(scaled: Floats) -> Floats:
        x = start.copy()
        x[free] = scaled * scale[free]
        return x

    def residuals(scaled: Floats) -> Floats:
        held: Floats = np.r_[
            _errors(windows, whole(scaled)), HOLD * MODEL_ERROR_W * (scaled - first)
        ]
        return held

    first = (start.clip(0, HIGHEST) / scale)[free]
    bounds = np.zeros(len(first)), (HIGHEST / scale)[free]
    found = least_squares(
        residuals, first, bounds=bounds, loss="huber", f_scale=OUTLIER_W, ftol=1e-5, max_nfev=60
    )
    return whole(found.x)


def _gains(windows: Windows, x: Floats, other: Floats) -> Floats:
    """In each window, how much squared error `x` saves over `other`, in usual squared errors."""
    errors = _errors(windows, x)
    return (_errors(windows, other) ** 2 - errors**2) / _variance(errors)


def _variance(errors: Floats) -> float:
    return float((errors.clip(-OUTLIER_W, OUTLIER_W) ** 2).mean()) + MODEL_ERROR_W**2


def _standard_errors(windows: Windows, x: Floats, scale: Floats) -> Floats:
    """Widened as far as each window's error repeats the last one's."""
    errors = _errors(windows, x)
    slopes = np.column_stack(
        [(_errors(windows, x + d) - errors) / 1e-3 for d in np.diag(scale / 1e3)]
    )
    errors, variance = errors.clip(-OUTLIER_W, OUTLIER_W), _variance(errors)
    repeats = np.clip((errors[1:] * errors[:-1]).mean() / variance, 0, 0.9)
    information = slopes.T @ slopes / variance * (1 - repeats) / (1 + repeats)
    spread: Floats = np.sqrt(np.diag(np.linalg.inv(information + 1e-6 * np.eye(len(x))))) * scale
    return spread
