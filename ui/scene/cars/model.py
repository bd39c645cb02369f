"""The bodies as arrays, and the colour of each panel."""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edps.units import Floats
from ui.scene.cars.bodies import SHAPES, panels
from ui.scene.render.sky import HAZE
from ui.toolkit.theme import Colour

# No red, amber or green: those belong to brake lights, road works and signals.
PAINTS: tuple[Colour, ...] = (
    (244, 245, 246),
    (186, 192, 200),
    (52, 100, 176),
    (236, 236, 232),
    (128, 138, 152),
    (40, 54, 88),
    (206, 192, 164),
    (46, 48, 54),
    (132, 174, 206),
)
BRAKE_LIGHT: Colour = (255, 36, 28)
MATERIALS: dict[str, Colour] = {
    "half shadow": (10, 12, 20),
    "shadow": (10, 12, 20),
    "tyre": (20, 21, 25),
    "arch": (10, 11, 14),
    "rim": (176, 182, 190),
    "trim": (36, 39, 46),
    "glass": (36, 48, 64),
    "glint": (60, 80, 104),
    "plate": (232, 234, 226),
    "headlamp": (255, 252, 232),
    "reflector": (118, 30, 34),
    "tail lamp": (96, 24, 32),
    "tail lamp core": (122, 38, 44),
    "high lamp": (62, 28, 36),
}
BRAKING = {"tail lamp": BRAKE_LIGHT, "tail lamp core": (255, 120, 90), "high lamp": BRAKE_LIGHT}
INDICATOR: Colour = (255, 180, 20)
OPACITIES = {"half shadow": 0.3, "shadow": 0.72}
LIGHT = (-0.16, -0.04, 0.3)  # what a panel gains by facing right, ahead and up
LEVELS = 16  # of haze and of opacity


class Model(NamedTuple):
    """Every shape has the same panels in the same order."""

    corners: Floats  # shapes x corners x 3
    normals: Floats  # shapes x panels x 3, each as long as its panel's area
    planes: Floats  # shapes x panels; a panel faces places whose product with its normal is more
    counts: NDArray[np.intp]  # of each panel's corners
    materials: tuple[str, ...]
    crates: Floats  # shapes x 8 x 3: the corners of a box round each, its shadow included


class Look(NamedTuple):
    shape: int
    paint: Colour
    braking: bool
    blinking: bool
    haze: int  # both in LEVELS
    opacity: int


@cache
def model() -> Model:
    bodies = [[np.array(outline) for _, outline in panels(shape)] for shape in SHAPES]
    normals = np.array([[np.cross(o, np.roll(o, -1, 0)).sum(0) / 2 for o in b] for b in bodies])
    middles = np.array([[outline.mean(axis=0) for outline in body] for body in bodies])
    corners = np.array([np.concatenate(body) for body in bodies])
    spans = np.stack([corners.min(axis=1), corners.max(axis=1)], axis=2)
    return Model(
        corners,
        normals,
        (normals * middles).sum(axis=2),
        np.array([len(outline) for outline in bodies[0]]),
        tuple(material for material, _ in panels(SHAPES[0])),
        np.array([list(product(*span)) for span in spans]),
    )


@lru_cache(maxsize=1024)
def colours(look: Look) -> list[tuple[int, int, int, int] | None]:
    """Of each panel, multiplied by its opacity. None for one that is left out."""
    plain, glowing, opacity = _plain(look.shape, look.paint, look.braking)
    haze = look.haze / LEVELS * np.where(glowing, 0.0, 1.0)[:, None]  # lamps shine through it
    alpha = opacity[:, None] * look.opacity / LEVELS
    table = np.hstack([(plain + (np.array(HAZE) - plain) * haze) * alpha, 255 * alpha])
    return [
        None if material == "indicator" and not look.blinking else tuple(row)
        for material, row in zip(model().materials, table.astype(int).tolist(), strict=True)
    ]


@cache
def _plain(shape: int, paint: Colour, braking: bool) -> tuple[Floats, list[bool], Floats]:
    normals, materials = model().normals[shape], model().materials
    light = 0.8 + normals @ LIGHT / np.linalg.norm(normals, axis=1)
    lamps = (BRAKING if braking else {}) | {"indicator": INDICATOR}
    named = MATERIALS | lamps
    sheen = 150 * (light - 0.82).clip(0)  # the sky, mirrored in whatever faces up
    plain = [
        np.array(paint) * min(gain, 1) * (1 - gloss / 255) + gloss
        if material == "paint"
        else named[material]
        for material, gain, gloss in zip(materials, light, sheen, strict=True)
    ]
    opacity = np.array([OPACITIES.get(material, 1.0) for material in materials])
    return np.array(plain, float), [material in lamps for material in materials], opacity
