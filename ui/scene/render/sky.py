"""The backdrop: sky, clouds, mountains and a far skyline, which slide past as the car turns."""

import math
from functools import lru_cache
from random import Random

import numpy as np
import pygame

from ui.scene.render.camera import Camera
from ui.toolkit.theme import Colour, mix

HAZE: Colour = (206, 220, 232)
ZENITH: Colour = (70, 136, 214)
LOWLAND: Colour = (176, 198, 190)

# Heights are tangents of the angle above the horizon, so they hold at any field of view.
TOP, BOTTOM = 0.42, -0.04
GRADIENT = {BOTTOM: LOWLAND, 0: HAZE, 0.06: (196, 218, 238), 0.2: (132, 182, 232), TOP: ZENITH}
REPEATS = 3  # the backdrop comes round this often in a full turn
MOST_FOCAL_PX = 3400.0  # a narrower view gets the same backdrop, which bounds its memory


def draw_sky(surface: pygame.Surface, camera: Camera) -> None:
    focal_px = min(camera.focal_px, MOST_FOCAL_PX)
    backdrop = _backdrop(round(focal_px))
    width, height = backdrop.get_size()
    top = round(camera.horizon_y - TOP * focal_px)
    left = round(camera.centre_x - camera.heading_rad * camera.focal_px) % width - width
    for x in range(left, camera.width, width):
        surface.blit(backdrop, (x, top))
    for colour, upper, lower in ((ZENITH, 0, top), (LOWLAND, top + height, camera.bottom)):
        if lower > upper:  # a polygon fills four times as fast as `fill`
            corners = (0, upper), (camera.width, upper), (camera.width, lower), (0, lower)
            pygame.draw.polygon(surface, colour, corners)


@lru_cache(maxsize=2)
def _backdrop(focal_px: int) -> pygame.Surface:
    width, height = round(math.tau / REPEATS * focal_px), round((TOP - BOTTOM) * focal_px)
    heights, colours = list(GRADIENT), np.array(list(GRADIENT.values()))
    rows = np.linspace(TOP, BOTTOM, height)
    column = np.stack([np.interp(rows, heights, part) for part in colours.T], 1)
    backdrop = pygame.Surface((width, height), 0, 32)
    backdrop.blit(
        pygame.transform.scale(pygame.surfarray.make_surface(column[None]), (width, height))
    )
    chance = Random(4)
    for number in range(11):
        up = chance.uniform(0.11, 0.3)
        cloud = _cloud(round(focal_px * up * chance.uniform(0.7, 1.1)), chance)
        x = round(width * (number + chance.uniform(-0.3, 0.3)) / 11) % width
        for left in (x, x - width):
            backdrop.blit(cloud, (left, (TOP - up) * focal_px - cloud.get_height()))
    horizon = TOP * focal_px
    _ridge(backdrop, horizon, 0.105 * focal_px, (166, 194, 222), seed=3)
    _ridge(backdrop, horizon, 0.066 * focal_px, (152, 184, 204), seed=8)
    _skyline(backdrop, horizon, focal_px, chance)
    return backdrop


def _cloud(width_px: int, chance: Random) -> pygame.Surface:
    """Overlapping puffs on a flat base, shaded underneath."""
    width, height = 480, 160
    cloud = pygame.Surface((width, height), pygame.SRCALPHA)
    cloud.fill((250, 252, 255, 0))
    puffs = []
    for number in range(8):
        along = (number + 0.5) / 8
        radius = (18 + 52 * math.sin(math.pi * along) ** 2) * chance.uniform(0.7, 1.15)
        puffs.append(
            (width * (0.06 + 0.88 * along), height - radius * chance.uniform(0.4, 0.9), radius)
        )
    for x, y, radius in puffs:
        pygame.draw.aacircle(cloud, (252, 253, 255), (x, y), radius)
    thinning = np.interp(np.arange(height), (0, 0.6 * height, height), (0.95, 0.85, 0.3))
    alpha = pygame.surfarray.pixels_alpha(cloud)
    alpha[:] = alpha * thinning
    del alpha
    return pygame.transform.smoothscale(cloud, (width_px, max(width_px // 4, 1)))


def _ridge(
    backdrop: pygame.Surface, horizon: float, height_px: float, colour: Colour, seed: int
) -> None:
    """A range of mountains that sinks into the haze. Whole waves make its two ends meet."""
    width, chance = backdrop.get_width(), Random(seed)
    angle = np.arange(width) * (math.tau / width)
    waves = (2, 3, 5, 8, 13, 21, 34, 55)
    rough = np.sum(
        [np.sin(n * angle + chance.uniform(0, math.tau)) / n**1.1 for n in waves], axis=0
    )
    peaks_px = height_px * (0.4 + 0.6 * (rough - rough.min()) / np.ptp(rough))
    above_px = np.arange(math.ceil(height_px), 0, -1)
    ridge = pygame.Surface((width, len(above_px)), pygame.SRCALPHA)
    for row, up_px in enumerate(above_px.tolist()):
        ridge.fill(mix(HAZE, colour, min(1.5 * up_px / height_px, 1)), (0, row, width, 1))
    cover = (peaks_px[:, None] - above_px).astype(np.float32).clip(0, 1)
    pygame.surfarray.pixels_alpha(ridge)[:] = 255 * cover
    backdrop.blit(ridge, (0, round(horizon) - len(above_px)))


def _skyline(backdrop: pygame.Surface, horizon: float, focal_px: float, chance: Random) -> None:
    x = 0.0
    while x < backdrop.get_width():
        width, height = (focal_px * chance.uniform(*span) for span in ((0.006, 0.018), (0.3, 1)))
        height *= chance.choice((0.015, 0.022, 0.04))
        colour = mix(HAZE, (170, 190, 212), chance.uniform(0.1, 0.55))
        backdrop.fill(colour, (x, horizon - height, width + 1, height + 1))
        x += width
