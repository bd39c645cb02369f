"""One car's picture, as the camera sees it."""

from collections.abc import Iterator

import numpy as np
import pygame

from edps.units import Floats
from ui.scene.cars.model import Look, colours, model
from ui.scene.render.camera import NEAR_M, Camera
from ui.scene.render.painter import clipped

# A car is drawn this many times finer and scaled down, so that it looms smoothly and not by whole
# pixels: each with the largest area for which that is worth its time.
FINENESS = ((4, 1_200), (3, 4_000), (2, 20_000))

Outline = list[tuple[float, float]] | list[list[float]]


def picture(
    camera: Camera, box: pygame.Rect, look: Look, pose: Floats, least_px2: float
) -> pygame.Surface:
    """What lies in `box`, premultiplied. `pose` holds the car's axes and rear, as the camera's."""
    fine = next((fine for fine, most in FINENESS if box.width * box.height < most), 1)
    image = pygame.Surface((box.width * fine, box.height * fine), pygame.SRCALPHA)
    palette, polygon = colours(look), pygame.draw.polygon
    for panel, outline in _outlines(camera, box, fine, look.shape, pose, least_px2):
        if colour := palette[panel]:
            polygon(image, colour, outline)
    return pygame.transform.smoothscale(image, box.size) if fine > 1 else image


def _outlines(
    camera: Camera, box: pygame.Rect, fine: int, shape: int, pose: Floats, least_px2: float
) -> Iterator[tuple[int, Outline]]:
    """Of the panels that face the eye and are large enough to see."""
    body, axes, rear = model(), pose[:3], pose[3]
    facing = body.normals[shape] @ -(axes @ rear) - body.planes[shape]
    apart_m = max(float(rear @ rear) ** 0.5, 1)
    shown = facing > least_px2 * apart_m**3 / camera.focal_px**2
    view = body.corners[shape][shown.repeat(body.counts)] @ axes + rear
    ends = body.counts[shown].cumsum().tolist()
    spans = zip(shown.nonzero()[0].tolist(), [0, *ends], ends, strict=False)
    if view[:, 2].min(initial=NEAR_M) < NEAR_M:  # it reaches past the eye
        corners = view.tolist()
        for panel, start, end in spans:
            if len(cut := clipped(camera, corners[start:end])) > 2:
                yield panel, [((x - box.left) * fine, (y - box.top) * fine) for x, y in cut]
        return
    focal_px = fine * camera.focal_px
    middle = (camera.centre_x - box.left) * fine, (camera.centre_y - box.top) * fine
    points = (view[:, :2] / view[:, 2:] * np.array([focal_px, -focal_px]) + middle).tolist()
    for panel, start, end in spans:
        yield panel, points[start:end]
