"""Trees: flat layers of foliage, shaded from the sunny side."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import compress
from random import Random

import numpy as np
import pygame

from edps.units import Floats
from sim.sample import Sample
from ui.scene.render.sky import HAZE
from ui.toolkit.theme import Colour, mix

BARK: Colour = (98, 82, 74)
# Dark, middle and light. The greens are dull and warm, far from a signal's.
FOLIAGE: tuple[tuple[Colour, Colour, Colour], ...] = (
    ((58, 102, 78), (86, 134, 86), (128, 168, 98)),
    ((66, 108, 72), (104, 146, 80), (150, 180, 98)),
    ((50, 94, 80), (72, 122, 90), (108, 154, 104)),
    ((190, 140, 164), (224, 176, 192), (246, 212, 220)),  # cherry blossom, in parks only
)
# Clumps of leaves as (right, up, radius), in tree heights, from the back to the front.
CLUMPS = (
    (0.01, 0.84, 0.155),
    (-0.12, 0.73, 0.14),
    (0.13, 0.71, 0.145),
    (-0.15, 0.56, 0.125),
    (0.15, 0.55, 0.125),
    (0.0, 0.6, 0.16),
)
HALF_WIDTH = 0.32
LARGEST_SPRITE_PX = 170  # a taller tree is drawn from its outlines, so it is sharp at any size
HAZE_STEPS = 24


@dataclass(frozen=True)
class Tree:
    kind: int
    size_m: float  # its height

    def draw(
        self, surface: pygame.Surface, x: float, y: float, px_per_m: float, haze: float, now: Sample
    ) -> None:
        height_px, haze_step = self.size_m * px_per_m, round(haze * HAZE_STEPS)
        if height_px > LARGEST_SPRITE_PX:
            _paint(surface, self.kind, x, y, height_px, haze_step)
        elif height_px >= 3:
            image = _sprite(self.kind, round(height_px), haze_step)
            surface.blit(image, (round(x - image.get_width() / 2), round(y) - image.get_height()))


def random_tree(chance: Random, in_park: bool = False) -> Tree:
    if in_park:
        return Tree(chance.randrange(len(FOLIAGE)), chance.choice((7.5, 10.0)))
    return Tree(chance.randrange(len(FOLIAGE) - 1), 7.5)


@lru_cache(maxsize=3000)
def _sprite(kind: int, height_px: int, haze_step: int) -> pygame.Surface:
    width_px, haze = 2 * math.ceil(HALF_WIDTH * height_px), haze_step / HAZE_STEPS
    large = pygame.Surface((2 * width_px, 2 * height_px), pygame.SRCALPHA)
    large.fill((*mix(FOLIAGE[kind][0], HAZE, haze), 0))
    _paint(large, kind, width_px, 2 * height_px, 2 * height_px, haze_step)
    return pygame.transform.smoothscale(large, (width_px, height_px))


def _paint(
    surface: pygame.Surface, kind: int, x: float, y: float, size_px: float, haze_step: int
) -> None:
    outlines = (_outlines(kind)[1] * size_px + (x, y)).astype(np.intp)
    # pygame walks through every row of a polygon, on the surface or not.
    shown = (outlines.max(axis=1) >= 0) & (outlines.min(axis=1) < surface.get_size())
    shapes = zip(_colours(kind, haze_step), outlines.tolist(), strict=True)
    for colour, points in compress(shapes, shown.all(axis=1).tolist()):
        pygame.draw.polygon(surface, colour, points)


@cache
def _colours(kind: int, haze_step: int) -> list[Colour]:
    return [mix(colour, HAZE, haze_step / HAZE_STEPS) for colour in _outlines(kind)[0]]


@cache
def _outlines(kind: int) -> tuple[list[Colour], Floats]:
    """The tree's polygons in painting order, in tree heights from its foot, with y downwards."""
    chance, (dark, middle, light) = Random(kind), FOLIAGE[kind]
    trunk = [(-0.017, 0.08), (-0.013, 0.3), (-0.1, 0.5), (-0.085, 0.5), (-0.002, 0.36), (0.07, 0.5)]
    trunk += [(0.088, 0.5), (0.014, 0.3), (0.017, 0.08), (0.026, 0), (-0.026, 0)]
    shapes = [(BARK, np.array(trunk))]
    for right, up, radius in CLUMPS:
        centre = np.array([right + chance.uniform(-0.015, 0.015), up + chance.uniform(-0.02, 0)])
        angles = (np.arange(11) + chance.random()) * math.tau / 11
        radii = radius * np.array([chance.uniform(0.92, 1.04) for _ in angles])
        ring = np.stack([np.cos(angles), np.sin(angles)], axis=1) * radii[:, None]
        sunny = right + up > 0.62
        shapes.append((middle if sunny else dark, centre + ring))
        shapes.append(
            (light if sunny else middle, centre + 0.7 * ring + radius * np.array([0.16, 0.2]))
        )
    return [colour for colour, _ in shapes], np.array([ring for _, ring in shapes]) * (1, -1)
