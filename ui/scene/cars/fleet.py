"""Places cars in the view. A car's picture is kept for as long as its size and looks hold."""

from collections.abc import Sequence
from functools import lru_cache, partial
from random import Random
from typing import NamedTuple

import numpy as np
import pygame

from edps.units import Floats
from sim.road.route import LANE_WIDTH_M
from sim.sample import Sample
from sim.traffic.seen import OtherCar
from ui.scene.cars.bodies import LENGTH_M, SHAPES
from ui.scene.cars.model import LEVELS, PAINTS, Look, model
from ui.scene.cars.picture import picture
from ui.scene.render.camera import NEAR_M, Camera
from ui.scene.render.painter import Guest, haze_at
from ui.scene.render.track import Track
from ui.toolkit.theme import GHOST, Colour

BLINK_HZ = 1.5
GHOST_OPACITY = 0.8
GHOST_FADE_M = 5.0  # it fades out as its tail comes this close to the eye
GHOST_BRAKING_MPS2 = -0.7
# The car ahead is drawn anew for the least change, as its looming is the cue to brake by.
SAME_SIZE_PX, STRETCH_SHARE = 0.25, 0.08  # others' pictures are stretched this far first
LEAST_PANEL_PX2, LEAST_PANEL_ASIDE_PX2 = 0.5, 2.0
GHOST_ID = 2**62  # no other car's


class Figure(NamedTuple):
    car: OtherCar
    shape: int
    paint: Colour


def traffic_figure(car: OtherCar) -> Figure:
    return Figure(car, *_style(car.id))


@lru_cache(maxsize=256)
def _style(car_id: int) -> tuple[int, Colour]:
    chance = Random(car_id)
    return chance.randrange(len(SHAPES)), chance.choice(PAINTS)


def ghost_figure(ghost: Sample, camera: Camera) -> Figure:
    """See-through, so that it hides nothing."""
    rear_m = ghost.distance_m - LENGTH_M
    opacity = GHOST_OPACITY * min((rear_m - camera.distance_m - 1) / GHOST_FADE_M, 1)
    braking = ghost.accel_mps2 < GHOST_BRAKING_MPS2
    car = OtherCar(GHOST_ID, rear_m, ghost.lateral_m, ghost.speed_mps, braking, opacity=opacity)
    return Figure(car, 0, GHOST)


class _Drawn(NamedTuple):
    look: Look
    frame: pygame.FRect  # round the whole car
    box: pygame.Rect  # the part of the view that the image covers
    image: pygame.Surface
    whole: bool


class Fleet:
    def __init__(self, track: Track, far_m: float) -> None:
        self._track, self._far_m = track, far_m
        self._crates = model().crates
        self._drawn: dict[int, _Drawn] = {}

    def guests(
        self, surface: pygame.Surface, camera: Camera, figures: Sequence[Figure], now: Sample
    ) -> list[Guest]:
        """The cars that may show, for the painter to draw among the street's own shapes."""
        last_m = camera.distance_m + self._far_m
        figures = [f for f in figures if f.car.opacity > 0 and f.car.rear_m < last_m]
        kept, self._drawn = self._drawn, {}
        if not figures:
            return []
        poses, turns_m = _poses(camera, self._track, [figure.car for figure in figures], now)
        crates = self._crates[[figure.shape for figure in figures]] @ poses[:, :3] + poses[:, 3:]
        right, up, depth = crates.transpose(2, 0, 1)
        scale = camera.focal_px / np.maximum(depth, NEAR_M)
        x, y = camera.centre_x + right * scale, camera.centre_y - up * scale
        frames = np.stack([x.min(1), y.min(1), np.ptp(x, axis=1), np.ptp(y, axis=1)], 1).tolist()
        hazes = np.rint(haze_at(depth.mean(axis=1).clip(0), self._far_m) * LEVELS).tolist()
        blink = now.time_s * BLINK_HZ % 1 < 0.5
        view, guests = pygame.Rect(0, 0, camera.width, camera.bottom), list[Guest]()
        for n in np.flatnonzero(depth.max(axis=1) > NEAR_M).tolist():
            (car, shape, paint), frame = figures[n], pygame.FRect(frames[n])
            around = pygame.Rect(frame).inflate(4, 4)
            if not (box := around.clip(view)):
                continue
            blinking, opacity = bool(car.indicator) and blink, round(car.opacity * LEVELS)
            look = Look(shape, paint, car.braking, blinking, int(hazes[n]), opacity)
            in_lane = abs(car.lateral_m - now.lateral_m) < LANE_WIDTH_M / 2
            drawn = kept.get(car.id)
            if not (drawn and drawn.look == look and (shown := _again(drawn, frame, in_lane))):
                least_px2 = LEAST_PANEL_PX2 if in_lane else LEAST_PANEL_ASIDE_PX2
                image = picture(camera, box, look, poses[n], least_px2)
                drawn, shown = _Drawn(look, frame, box, image, box == around), (image, box)
            self._drawn[car.id] = drawn
            flags = pygame.BLEND_PREMULTIPLIED
            guests.append((turns_m[n], partial(surface.blit, *shown, None, flags)))
        return guests


def _again(
    drawn: _Drawn, frame: pygame.FRect, in_lane: bool
) -> tuple[pygame.Surface, pygame.Rect] | None:
    """An earlier picture and where it goes now, if it will still do."""
    old, box = drawn.frame, drawn.box
    wider_px, taller_px = frame.width - old.width, frame.height - old.height
    moved_px = round(frame.centerx - old.centerx), round(frame.centery - old.centery)
    if max(abs(wider_px), abs(taller_px)) <= SAME_SIZE_PX and (drawn.whole or not any(moved_px)):
        return drawn.image, box.move(moved_px)
    alike = max(abs(wider_px / old.width), abs(taller_px / old.height)) <= STRETCH_SHARE
    if in_lane or not (drawn.whole and alike):
        return None
    across, down = frame.width / old.width, frame.height / old.height
    middle_x, middle_y = pygame.FRect(box).center
    place = pygame.Rect(0, 0, round(box.width * across), round(box.height * down))
    place.left = round(frame.centerx + (middle_x - old.centerx) * across - place.width / 2)
    place.top = round(frame.centery + (middle_y - old.centery) * down - place.height / 2)
    return pygame.transform.smoothscale(drawn.image, place.size), place


def _poses(
    camera: Camera, track: Track, cars: Sequence[OtherCar], now: Sample
) -> tuple[Floats, Floats]:
    """Each car's axes and rear in the camera's terms, and the distance at which it is painted."""
    rear_m, lateral_m, heading = np.array([(c.rear_m, c.lateral_m, c.heading_rad) for c in cars]).T
    along_m = np.concatenate([rear_m, rear_m + LENGTH_M * np.cos(heading)])
    across_m = np.concatenate([lateral_m, lateral_m + LENGTH_M * np.sin(heading)])
    east, north, up, bearing = track.along(along_m)
    ends = np.stack([east + across_m * np.cos(bearing), north - across_m * np.sin(bearing), up], 1)
    rear, nose = ends[: len(cars)], ends[len(cars) :]
    ahead = (nose - rear) / np.linalg.norm(nose - rear, axis=1)[:, None].clip(1e-9)
    run = np.hypot(ahead[:, 0], ahead[:, 1]).clip(1e-9)
    sin, cos, rise = ahead[:, 0] / run, ahead[:, 1] / run, ahead[:, 2]
    poses = np.array(
        [(cos, -sin, 0 * run), ahead.T, (-sin * rise, -cos * rise, run), (rear - camera.eye).T]
    )
    # What stands between a car and the driver's lane covers it, even if it is a little further.
    aside_m = 1.8 * np.sqrt(np.abs(lateral_m - now.lateral_m).clip(0, 12))
    turns_m = along_m.reshape(2, -1).min(axis=0) + aside_m
    return np.einsum("ik,jkc->cji", camera.axes, poses), turns_m
