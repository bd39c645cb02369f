"""Signal heads: red above yellow above green, large enough to read at the sight distance."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pygame

from sim.road.signals import RouteSignal
from sim.sample import Sample
from ui.scene.city.layout import KERB_M, Junction, Layout
from ui.scene.render.camera import Camera
from ui.scene.render.panel import Panel
from ui.scene.render.sky import HAZE
from ui.scene.render.track import Point, Track
from ui.toolkit.theme import PHASES, Colour, mix

LAMP_M = 0.3
LEAST_LAMP_PX = 5.0  # at 1280x720; it grows with the picture
OVERHEAD_M, KERBSIDE_M = 5.2, 3.1  # the height of each head's middle lamp
POLE_M = KERB_M[1] + 0.6
REPEAT_WITHIN_M = 20.0

# In lamp diameters.
LAMP_PITCH = 1.16
HEAD_WIDTH, HEAD_HEIGHT = 1.6, 4.0
GLOW_RADIUS = 1.5

HOUSING: Colour = (18, 21, 27)
RIM: Colour = (86, 94, 106)
UNLIT: Colour = (44, 48, 56)
ROWS = {"red": -1, "yellow": 0, "green": 1}


@dataclass(frozen=True)
class Head:
    signal: RouteSignal
    sight_m: float
    size_m: float = 4 * HEAD_HEIGHT * LAMP_M  # a far head is drawn larger than life

    def draw(
        self, surface: pygame.Surface, x: float, y: float, px_per_m: float, haze: float, now: Sample
    ) -> None:
        lamp_px = lamp_size_px(surface, px_per_m)
        beyond_m = self.signal.position_m - now.distance_m - self.sight_m
        if beyond_m > 0:  # dark, and shrinking to its true size
            lamp_px += (LAMP_M * px_per_m - lamp_px) * min(beyond_m / 80, 1)
        around = surface.get_rect().inflate(2 * GLOW_RADIUS * lamp_px, 6 * lamp_px)
        if lamp_px * HEAD_HEIGHT > surface.get_height() or not around.collidepoint(x, y):
            return
        phase = None if beyond_m > 0 else self.signal.phase(now.time_s)
        step_px = 0.25 if lamp_px < 12 else 1
        lamp_px = max(round(lamp_px / step_px), 1) * step_px
        image = _head(lamp_px, phase, round(haze, 1) if beyond_m > 0 else 0)
        surface.blit(image, image.get_rect(center=(round(x), round(y))))


def lamp_size_px(surface: pygame.Surface, px_per_m: float) -> float:
    """True size when near, the least size when far, and always growing as the car approaches."""
    least_px = LEAST_LAMP_PX * max(min(surface.get_width() / 1280, surface.get_height() / 720), 0.9)
    return math.hypot(LAMP_M * px_per_m, least_px)


def head_places(track: Track, junction: Junction) -> tuple[Point, Point]:
    """The middle lamps of the head over the driver's lane and of the one on its pole."""
    station = track.at(junction.lamps_m)
    return station.point(0, OVERHEAD_M), station.point(POLE_M, KERBSIDE_M)


def repeat_if_out_of_view(
    surface: pygame.Surface, camera: Camera, layout: Layout, now: Sample, sight_m: float
) -> None:
    """Near the line, pin a head to the top of the picture if neither real one is wholly in it.

    A narrow view, a sharp turn or a car at an angle can lose both, and the driver cannot turn
    their head to look.
    """
    for junction in layout.junctions(now.distance_m, now.distance_m + REPEAT_WITHIN_M)[:1]:
        panel = Panel(surface)
        picture = pygame.FRect(0, 0, camera.width, panel.top)
        for x, y, px_per_m in filter(
            None, map(camera.project, head_places(layout.track, junction))
        ):
            lamp_px = lamp_size_px(surface, px_per_m)
            head = pygame.FRect(0, 0, lamp_px, lamp_px * (2 * LAMP_PITCH + 1))
            if picture.contains(head.move_to(center=(x, y))):
                return
        lamp_px = panel.pixels(22)
        place = camera.centre_x, lamp_px * (HEAD_HEIGHT / 2 + 0.8)
        Head(junction.signal, sight_m).draw(surface, *place, lamp_px / LAMP_M, 0, now)


@lru_cache(maxsize=512)
def _head(lamp_px: float, phase: str | None, haze: float) -> pygame.Surface:
    fine = 4 if lamp_px < 12 else 2 if lamp_px < 50 else 1
    size = [2 * math.ceil(lamp_px * half) for half in (GLOW_RADIUS, LAMP_PITCH + GLOW_RADIUS)]
    image = pygame.Surface((size[0] * fine, size[1] * fine), pygame.SRCALPHA)
    image.fill((*HOUSING, 0))
    lamp, (x, y) = lamp_px * fine, image.get_rect().center
    box = pygame.Rect(0, 0, 2 * round(HEAD_WIDTH * lamp / 2), 2 * round(HEAD_HEIGHT * lamp / 2))
    box.center = x, y
    corner, rim = round(0.45 * lamp), round(0.06 * lamp)
    pygame.draw.rect(image, mix(RIM, HAZE, haze), box, border_radius=corner)
    inner = box.inflate(-2 * rim, -2 * rim)
    pygame.draw.rect(image, mix(HOUSING, HAZE, haze), inner, border_radius=corner - rim)
    for name, row in ROWS.items():
        colour = PHASES[name] if name == phase else mix(UNLIT, HAZE, haze)
        pygame.draw.circle(image, colour, (x, y + row * LAMP_PITCH * lamp), lamp / 2)
    image = pygame.transform.smoothscale(image, size)
    if phase:
        glow = pygame.transform.smoothscale(_glow(phase), (size[0], size[0]))
        lit_y = size[1] / 2 + ROWS[phase] * LAMP_PITCH * lamp_px
        image.blit(glow, (0, round(lit_y - size[0] / 2)))
    return image


@lru_cache(maxsize=3)
def _glow(phase: str) -> pygame.Surface:
    across = np.linspace(-1, 1, 48)
    glow = pygame.Surface((len(across), len(across)), pygame.SRCALPHA)
    glow.fill(PHASES[phase])
    nearness = (1 - np.hypot(across[:, None], across)).clip(0, 1)
    pygame.surfarray.pixels_alpha(glow)[:] = 255 * nearness**1.8
    return glow
