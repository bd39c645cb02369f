"""Warnings laid over the picture. They keep to its edges and bottom, clear of the signals."""

import math
from functools import lru_cache

import pygame

from sim.car import IN_LANE_M
from sim.sample import Sample
from ui.scene.render.panel import WIDTH, Panel
from ui.toolkit import theme
from ui.toolkit.theme import Colour

PULSE_HZ = 2.0  # under the three flashes a second that can bring on a seizure
TAKEOVER_BANNER = (WIDTH / 2 - 250, -62, 500, 66)
LANE_BANNER = (WIDTH / 2 - 140, -40, 280, 34)


def draw_alerts(surface: pygame.Surface, sample: Sample) -> None:
    panel = Panel(surface)
    if sample.takeover_request:
        _takeover(panel, sample.time_s)
    elif abs(sample.lateral_m) > IN_LANE_M:
        _off_lane(panel, right=sample.lateral_m > 0)


def _takeover(panel: Panel, time_s: float) -> None:
    surface = panel.surface
    pulse = (1 + math.cos(math.tau * PULSE_HZ * time_s)) / 2
    for right in (False, True):
        _glow(panel, theme.DANGER, right)
    frame = theme.mix(theme.DANGER, (255, 150, 140), pulse)
    pygame.draw.rect(surface, frame, surface.get_rect(), panel.pixels(7 + 5 * pulse))
    left, top, width, height = TAKEOVER_BANNER
    panel.pill((left - 3, top - 3, width + 6, height + 6), theme.TEXT)
    panel.pill(TAKEOVER_BANNER, theme.DANGER)
    panel.write("TAKE OVER", WIDTH / 2, top + height / 2 - 1, 46, theme.TEXT, "center", bold=True)


def _off_lane(panel: Panel, right: bool) -> None:
    _glow(panel, theme.WARNING, right)
    _, top, _, height = LANE_BANNER
    panel.pill(LANE_BANNER, theme.WARNING)
    words = "◀  Out of lane: steer left" if right else "Out of lane: steer right  ▶"
    panel.write(words, WIDTH / 2, top + height / 2 - 1, 17, theme.BACKGROUND, "center", bold=True)


def _glow(panel: Panel, colour: Colour, right: bool) -> None:
    width, height = panel.surface.get_size()
    image = _fading_edge(panel.pixels(110), height, colour, right)
    panel.surface.blit(image, (width - image.get_width() if right else 0, 0))


@lru_cache(maxsize=4)
def _fading_edge(width: int, height: int, colour: Colour, right: bool) -> pygame.Surface:
    row = pygame.Surface((width, 1), pygame.SRCALPHA)
    for x in range(width):
        nearness = (x + 1) / width if right else 1 - x / width
        row.set_at((x, 0), (*colour, round(190 * nearness**2)))
    return pygame.transform.scale(row, (width, height))
