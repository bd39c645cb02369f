"""Take the dips out of a deceleration, so that it rises once and falls once."""

import numpy as np

from edps.units import Floats

ROUNDS = 8


def deepest_dip(values: Floats) -> Floats:
    """How far each row sinks between two higher values: 0 if it rises once and falls once."""
    before = np.maximum.accumulate(values, axis=-1)
    after = np.maximum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
    dip: Floats = (np.minimum(before, after) - values).max(axis=-1)
    return dip


def ironed(drops: Floats) -> Floats:
    """Drops of speed, a step each, with the same sum and centre: the same speed and distance.

    Levelling the dips moves the centre a little, and tilting it back leaves far smaller dips.
    """
    step, total = np.arange(len(drops)), drops.sum()
    centre = drops @ step / total
    for _ in range(ROUNDS):
        peak = drops.argmax()
        drops = np.concatenate([_rising(drops[:peak]), -_rising(-drops[peak:])])
        moved = drops @ step / total
        tilt = drops * (step - moved)
        if abs(moved - centre) > 1e-12:
            drops += tilt * ((centre - moved) * total / (tilt @ step))
    return drops


def _rising(values: Floats) -> Floats:
    """The nearest values that never fall. SciPy has this, but is slow to import."""
    means: list[float] = []
    counts: list[int] = []
    for value in values.tolist():
        mean, count = value, 1
        while means and means[-1] > mean:
            pooled = counts.pop()
            mean, count = (mean * count + means.pop() * pooled) / (count + pooled), count + pooled
        means.append(mean)
        counts.append(count)
    return np.repeat(means, counts)
