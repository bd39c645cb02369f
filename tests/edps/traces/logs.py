"""Logs made from a known vehicle, and saved with a logger's faults."""

import numpy as np

from edps.vehicle.file import vehicle_from_table
from tests.scenarios import BOLT

LOSSES = {
    "auxiliary_w": 800.0,
    "torque_w_per_nm2": 0.15,
    "speed_w_per_radps": 1.2,
    "power_share": 0.06,
}
MOTOR = {"torque_nm": 130.0, "power_kw": 40.0, "fade_kph": [6.0, 18.0]}
KNOWN = vehicle_from_table(BOLT.table | {"losses": LOSSES, "motor": MOTOR}, "test")
STEP_S = 0.02


def town(seed=0, stops=14, top_mps=30.0, hardest_mps2=3.0):
    """Time and speed: pull away, cruise, brake to rest and wait, again and again."""
    chance, parts = np.random.default_rng(seed), [np.zeros(200)]

    def ramp(speed_mps, mps2):
        return (
            speed_mps * np.sin(np.linspace(0, np.pi / 2, int(1.3 * speed_mps / mps2 / STEP_S))) ** 2
        )

    for _ in range(stops):
        speed = chance.uniform(6, top_mps)
        parts += [
            ramp(speed, chance.uniform(0.8, 2)),
            np.full(chance.integers(100, 700), speed),
            ramp(speed, chance.uniform(0.3, 1) * hardest_mps2)[::-1],
            np.zeros(chance.integers(150, 500)),
        ]
    speed_mps = np.concatenate(parts)
    return np.arange(len(speed_mps)) * STEP_S, speed_mps


def power_w(time_s, speed_mps, percent=0.0, car=KNOWN):
    """By the simulator's own functions, one moment at a time."""
    slopes = np.broadcast_to(np.arctan(percent / 100), len(time_s)).tolist()
    moments = zip(speed_mps.tolist(), np.gradient(speed_mps, time_s).tolist(), slopes, strict=True)
    pushes = ((v, car.effective_mass_kg * a + car.load_n(v, slope)) for v, a, slope in moments)
    return np.array([car.battery_w(max(push, -car.regen_limit_n(v)), v) for v, push in pushes])


def totals_j(watts):
    """Out, in and net."""
    out_j, in_j = watts.clip(0).sum() * STEP_S, -watts.clip(None, 0).sum() * STEP_S
    return [out_j, in_j, out_j - in_j]


def save(path, columns, rows=slice(None, None, 10)):
    """NaN is written as an empty cell."""
    table = np.column_stack(list(columns.values()))[rows]
    lines = (",".join("" if np.isnan(x) else f"{x:.6f}" for x in row) for row in table)
    path.write_text("\n".join([",".join(columns), *lines]) + "\n", encoding="utf-8")
    return path
