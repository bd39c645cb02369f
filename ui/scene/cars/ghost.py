"""A second session's car, drawn see-through so that it hides nothing."""

import math

import numpy as np
import pygame

from sim.car import CAR_WIDTH_M
from sim.sample import Sample
from ui.scene.render.camera import Camera
from ui.scene.render.track import Track
from ui.toolkit.theme import GHOST, Colour, mix

LENGTH_M = 4.4
NEAREST_M = 1.0  # it fades out as its tail comes this close to the eye
OPACITY = 205
BRAKING_MPS2 = -0.7

BODY, FLANK, TOP = GHOST, mix(GHOST, (40, 30, 90), 0.3), mix(GHOST, (255, 255, 255), 0.45)
DARK: Colour = (40, 36, 70)
BRAKE_LAMP, TAIL_LAMP = (255, 70, 70), (128, 60, 104)

Corner = tuple[float, float, float]  # right, ahead of the tail, up


def _panels(lamp: Colour) -> list[tuple[Colour, list[Corner]]]:
    """A hatchback's panels, inner ones first, each anticlockwise from outside."""
    half = CAR_WIDTH_M / 2

    def both_sides(colour: Colour, right: list[Corner]) -> list[tuple[Colour, list[Corner]]]:
        return [(colour, right), (colour, [(-x, y, z) for x, y, z in reversed(right)])]

    def across(colour: Colour, *right: Corner) -> tuple[Colour, list[Corner]]:
        return colour, [*right, *((-x, y, z) for x, y, z in reversed(right))]

    def wheel(ahead_m: float) -> list[Corner]:
        angles = (n * math.tau / 12 for n in range(12))
        return [(half, ahead_m + 0.32 * math.cos(a), 0.32 + 0.32 * math.sin(a)) for a in angles]

    flank = [
        (half, 0, 0.3),
        (half, LENGTH_M, 0.3),
        (half, 4.3, 0.75),
        (half, 3.3, 0.95),
        (half, 0, 0.95),
    ]
    return [
        across(DARK, (half, 0.1, 0), (half, LENGTH_M, 0)),
        *both_sides(DARK, [(0.62, 0.4, 0), (half, 0.4, 0), (half, 0.4, 0.4), (0.62, 0.4, 0.4)]),
        across(TOP, (half, 3.3, 0.95), (half, 4.3, 0.75)),
        *both_sides(FLANK, flank),
        *both_sides(DARK, wheel(0.8)),
        *both_sides(DARK, wheel(3.5)),
        *both_sides(
            FLANK, [(half, 0, 0.95), (half, 3.3, 0.95), (0.64, 2.5, 1.45), (0.64, 0.6, 1.45)]
        ),
        *both_sides(
            DARK, [(0.88, 0.5, 1), (0.88, 3.05, 1), (0.67, 2.45, 1.39), (0.67, 0.85, 1.39)]
        ),
        across(TOP, (0.64, 0.6, 1.45), (0.64, 2.5, 1.45)),
        across(TOP, (half, 0, 0.95), (0.64, 0.6, 1.45)),
        across(DARK, (0.76, 0.07, 1.01), (0.58, 0.52, 1.38)),
        across(BODY, (0.84, 0, 0.26), (half, 0, 0.36), (half, 0, 0.95)),
        across(FLANK, (0.84, 0, 0.26), (half, 0, 0.36), (half, 0, 0.46)),
        across(TOP, (0.26, 0, 0.54), (0.26, 0, 0.66)),
        *both_sides(lamp, [(0.5, 0, 0.76), (0.88, 0, 0.72), (0.88, 0, 0.88), (0.44, 0, 0.88)]),
    ]


def draw_ghost(surface: pygame.Surface, camera: Camera, track: Track, ghost: Sample) -> None:
    tail, nose = (
        np.array(track.at(ghost.distance_m - back_m).point(ghost.lateral_m))
        for back_m in (LENGTH_M, 0)
    )
    ahead = (nose - tail) / np.linalg.norm(nose - tail)
    right = np.array([ahead[1], -ahead[0], 0]) / math.hypot(ahead[0], ahead[1])
    to_view = np.stack([right, ahead, np.cross(right, ahead)]) @ camera.axes.T
    origin = camera.axes @ (tail - camera.eye)
    shapes = []
    for colour, corners in _panels(BRAKE_LAMP if ghost.accel_mps2 < BRAKING_MPS2 else TAIL_LAMP):
        view = np.array(corners) @ to_view + origin
        if view[:, 2].min() < NEAREST_M:
            return
        points = view[:, :2] / view[:, 2:] * (camera.focal_px, -camera.focal_px)
        (x0, y0), (x1, y1), (x2, y2) = points[:3].tolist()
        if (x1 - x0) * (y2 - y0) < (x2 - x0) * (y1 - y0):
            shapes.append((colour, points + (camera.centre_x, camera.centre_y)))  # noqa: RUF005
    if not shapes:
        return
    everything = np.concatenate([points for _, points in shapes])
    box = pygame.Rect(*everything.min(axis=0).tolist(), *np.ptp(everything, axis=0).tolist())
    box = box.inflate(4, 4).clip(surface.get_rect())
    fine = 3 if box.width < 100 else 2 if box.width < 300 else 1
    image = pygame.Surface((box.width * fine, box.height * fine), pygame.SRCALPHA)
    image.fill((*BODY, 0))
    opacity = round(OPACITY * min((origin[2] - NEAREST_M) / 5, 1))
    for colour, points in shapes:
        pygame.draw.polygon(image, (*colour, opacity), ((points - box.topleft) * fine).tolist())
    surface.blit(pygame.transform.smoothscale(image, box.size) if fine > 1 else image, box)
