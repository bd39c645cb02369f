"""Line charts for the window. Reports use matplotlib, which takes too long to load here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edps.units import Floats
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.theme import Colour

MOST_MARKS = 120


@dataclass(frozen=True, eq=False)
class Curve:
    distance_m: Floats
    values: Floats
    colour: Colour


def round_steps(low: float, high: float, count: int) -> Floats:
    """About `count` round values that take in both ends."""
    rough = max(high - low, 1e-9) / count
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = math.floor(low / step)
    return np.arange(first, max(math.ceil(high / step), first + 1) + 1, dtype=float) * step


def draw_chart(
    canvas: Canvas, box: Box, title: str, curves: Sequence[Curve], marks_m: Sequence[float] = ()
) -> None:
    """Curves over distance, the first on top, with a faint line at each of `marks_m`."""
    canvas.panel(box)
    canvas.text(title, box[0] + 20, box[1] + 22, 15, bold=True)
    left, top, width, height = box[0] + 58, box[1] + 46, box[2] - 84, box[3] - 76
    length_m = max([10.0, *(float(curve.distance_m[-1]) for curve in curves)])
    values = np.concatenate([[0.0, 0.01], *(curve.values for curve in curves)])
    dips = values.min() < -0.03 * values.max()  # a slight dip is not worth a level of its own
    levels = round_steps(values.min() if dips else 0, values.max(), 5)

    def y_of(value: Floats) -> Floats:
        placed: Floats = top + height * (levels[-1] - value) / (levels[-1] - levels[0])
        return placed

    marks = [mark_m for mark_m in marks_m if mark_m <= length_m]
    for mark_m in marks if len(marks) <= MOST_MARKS else ():
        canvas.upright(left + width * mark_m / length_m, top, height)
    for level, y in zip(levels, y_of(levels), strict=True):
        canvas.rule(left, y, width, theme.RAISED if level else theme.OUTLINE)
        canvas.text(f"{level:g}", left - 10, y, 13, theme.MUTED, anchor="midright")
    metres, unit = (1000, "km") if length_m >= 2000 else (1, "m")
    for place_m in round_steps(0, length_m, round(width / 75)):
        if place_m <= length_m:
            label = f"{place_m / metres:g} {unit}" if place_m else "0"
            x = left + width * place_m / length_m
            canvas.text(label, x, top + height + 15, 13, theme.MUTED, anchor="center")
    for curve in reversed(curves):
        xs = left + width * curve.distance_m / length_m
        canvas.line(list(zip(xs.tolist(), y_of(curve.values).tolist(), strict=True)), curve.colour)
