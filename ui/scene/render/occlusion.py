"""Which shapes are wholly behind a building."""

import numpy as np
from numpy.typing import NDArray

from edps.units import Floats

COLUMNS = 160  # the skyline is sampled at this many places across the picture


def hidden(
    x: Floats, y: Floats, margin_px: Floats, is_wall: NDArray[np.bool_], width_px: int
) -> NDArray[np.bool_]:
    """True for shapes that lie below the top of walls painted after them.

    `x` and `y` are 4 corners by shapes, in painting order; a wall's run from its left foot,
    anticlockwise. Below a wall's foot there is only nearer ground, so its top is all that counts.
    Poles and props reach `margin_px` beyond their corners.
    """
    is_wall = is_wall & (x[1] - x[0] > width_px / COLUMNS)  # a narrower one hides little
    walls = np.flatnonzero(is_wall)[::-1]
    columns = x * (COLUMNS / width_px)
    foot_left, foot_right, right, left = columns[:, walls, None].astype(np.float32)
    right_y, left_y = y[2:, walls, None].astype(np.float32)
    across = np.arange(COLUMNS + 2, dtype=np.float32)
    covers = (across >= np.maximum(foot_left, left)) & (across <= np.minimum(foot_right, right))
    tops = left_y + (across - left) * ((right_y - left_y) / np.maximum(right - left, 1e-3))
    # Row n is the skyline of the last n walls to be painted.
    skylines = np.full((len(walls) + 1, COLUMNS + 2), np.inf, np.float32)
    np.copyto(skylines[1:], tops, where=covers)
    np.minimum.accumulate(skylines, out=skylines)

    row = (len(walls) - is_wall.cumsum()) * (COLUMNS + 2)
    margin = margin_px * (COLUMNS / width_px)
    first, last = np.floor(columns.min(axis=0) - margin), np.ceil(columns.max(axis=0) + margin)
    ends = np.array([first, last]).T
    spans = ends.clip(0, COLUMNS).astype(np.intp) + (0, 1) + row[:, None]
    lowest = np.maximum.reduceat(skylines.ravel(), spans.ravel())[::2]
    covered: NDArray[np.bool_] = np.maximum(y.min(axis=0) - margin_px - 1, 0) > lowest
    return covered
