"""Filters for quantities along a road."""

import math

import numpy as np
from numpy.typing import NDArray

from edps.units import Floats


def blurred(values: Floats, width: float) -> Floats:
    """A Gaussian filter, `width` samples wide, that keeps a straight line straight to its ends."""
    reach = math.ceil(4 * width)
    if reach == 0 or len(values) < 2:
        return values
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    padded = np.pad(values, reach, "reflect", reflect_type="odd")
    return np.convolve(padded, weights / weights.sum(), "valid")


def spread(values: Floats, width: float) -> Floats:
    """A Gaussian filter that keeps the sum."""
    reach = math.ceil(4 * width)
    return blurred(np.pad(values, reach, "symmetric"), width)[reach : reach + len(values)]


def scatter_from(aside: Floats) -> float:
    """The standard deviation of errors, from each point's offset from between its neighbours.

    Errors throw neighbours to opposite sides, where a real bend or hill keeps them to one.
    """
    # For independent normal errors the median of this product is 0.43 of their variance.
    return math.sqrt(max(-float(np.median(aside[1:] * aside[:-1])) / 0.43, 0))


def thinned(distance_m: Floats, values: Floats) -> tuple[list[float], list[float]]:
    """The same line without the points inside its level stretches."""
    changes = values[1:] != values[:-1]
    needed = np.append(True, changes) | np.append(changes, True)
    return distance_m[needed].tolist(), (values[needed] + 0.0).tolist()


def runs_of(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The start of each run of true values, and the place after its end."""
    cuts = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(cuts[::2], cuts[1::2], strict=True))


def filled(places_m: Floats, known_m: Floats, values: Floats) -> Floats:
    """Values at other places, bridging any NaN."""
    there = np.isfinite(values)
    if not there.any():
        return np.full(len(places_m), np.nan)
    found: Floats = np.interp(places_m, known_m[there], values[there])
    return found
