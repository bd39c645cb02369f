"""Trees: flat layers of foliage, shaded from the sunny side."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from random import Random

import pygame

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
WOOD = (  # triangles, with corners as (right, up): the trunk and two boughs
    ((-0.021, 0), (0.021, 0), (0.013, 0.34)),
    ((-0.021, 0), (0.013, 0.34), (-0.013, 0.34)),
    ((-0.013, 0.29), (0.008, 0.34), (-0.14, 0.62)),
    ((0.013, 0.29), (-0.008, 0.34), (0.13, 0.62)),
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
        if not -HALF_WIDTH * height_px < x < surface.get_width() + HALF_WIDTH * height_px:
            return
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
    """In triangles and discs, which pygame fills several times as fast as other shapes."""
    bark, leaves = _parts(kind, haze_step)
    for corners in WOOD:
        pygame.draw.polygon(surface, bark, [(x + a * size_px, y - b * size_px) for a, b in corners])
    for colour, right, up, radius in leaves:
        pygame.draw.circle(
            surface, colour, (x + right * size_px, y - up * size_px), radius * size_px
        )


@cache
def _parts(kind: int, haze_step: int) -> tuple[Colour, list[tuple[Colour, float, float, float]]]:
    """The colour of the bark, and the discs of leaves in painting order."""
    hazy = (mix(colour, HAZE, haze_step / HAZE_STEPS) for colour in (BARK, *FOLIAGE[kind]))
    bark, dark, middle, light = hazy
    chance, leaves = Random(kind), []
    for right, up, radius in CLUMPS:
        shaded, lit = (middle, light) if right + up > 0.62 else (dark, middle)
        x, y = right + chance.uniform(-0.015, 0.015), up + chance.uniform(-0.02, 0)
        leaves.append((shaded, x, y, 0.95 * radius))
        leaves.append((lit, x + 0.16 * radius, y + 0.2 * radius, 0.66 * radius))
    return bark, leaves
