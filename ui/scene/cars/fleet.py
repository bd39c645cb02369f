"""Places cars in the view. A car's picture is kept for as long as its size and looks hold."""

import math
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
from ui.scene.render.camera import NEAR_M, Camera, axes_of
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
        depth = crates[:, :, 2]
        places = crates[:, :, :2] / np.maximum(crates[:, :, 2:], NEAR_M)
        places = places * (camera.focal_px, -camera.focal_px) + (camera.centre_x, camera.centre_y)
        corners = places.min(axis=1)
        frames = np.concatenate([corners, places.max(axis=1) - corners], axis=1).tolist()
        hazes = np.rint(haze_at(depth.sum(axis=1) / 8, self._far_m) * LEVELS).tolist()
        watched = GHOST_ID, _car_ahead(figures, now)
        blink = now.time_s * BLINK_HZ % 1 < 0.5
        view, guests = pygame.Rect(0, 0, camera.width, camera.bottom), list[Guest]()
        for n in np.flatnonzero(depth.max(axis=1) > NEAR_M).tolist():
            (car, shape, paint), frame = figures[n], pygame.FRect(frames[n])
            around = pygame.Rect(frame).inflate(4, 4)
            if not (box := around.clip(view)):
                continue
            blinking, opacity = bool(car.indicator) and blink, round(car.opacity * LEVELS)
            look = Look(shape, paint, car.braking, blinking, int(hazes[n]), opacity)
            drawn, exact = kept.get(car.id), car.id in watched
            if not (drawn and drawn.look == look and (shown := _again(drawn, frame, exact))):
                least_px2 = LEAST_PANEL_PX2 if exact else LEAST_PANEL_ASIDE_PX2
                image = picture(camera, box, look, poses[n], least_px2)
                drawn, shown = _Drawn(look, frame, box, image, box == around), (image, box)
            self._drawn[car.id] = drawn
            flags = pygame.BLEND_PREMULTIPLIED
            guests.append((turns_m[n], partial(surface.blit, *shown, None, flags)))
        return guests


def _car_ahead(figures: Sequence[Figure], now: Sample) -> int | None:
    """The id of the nearest car in the driver's way."""
    in_lane = (
        (car.rear_m, car.id)
        for car, _, _ in figures
        if car.id != GHOST_ID
        and car.rear_m > now.distance_m - LENGTH_M
        and abs(car.lateral_m - now.lateral_m) < LANE_WIDTH_M / 2
    )
    return min(in_lane, default=(0, None))[1]


def _again(
    drawn: _Drawn, frame: pygame.FRect, exact: bool
) -> tuple[pygame.Surface, pygame.Rect] | None:
    """An earlier picture and where it goes now, if it will still do."""
    old, box = drawn.frame, drawn.box
    wider_px, taller_px = frame.width - old.width, frame.height - old.height
    moved_px = round(frame.centerx - old.centerx), round(frame.centery - old.centery)
    if max(abs(wider_px), abs(taller_px)) <= SAME_SIZE_PX and (drawn.whole or not any(moved_px)):
        return drawn.image, box.move(moved_px)
    alike = max(abs(wider_px / old.width), abs(taller_px / old.height)) <= STRETCH_SHARE
    if exact or not (drawn.whole and alike):
        return None
    across, down = frame.width / old.width, frame.height / old.height
    middle_x, middle_y = pygame.FRect(box).center
    place = pygame.Rect(0, 0, round(box.width * across), round(box.height * down))
    place.left = round(frame.centerx + (middle_x - old.centerx) * across - place.width / 2)
    place.top = round(frame.centery + (middle_y - old.centery) * down - place.height / 2)
    return pygame.transform.smoothscale(drawn.image, place.size), place


def _poses(
    camera: Camera, track: Track, cars: Sequence[OtherCar], now: Sample
) -> tuple[Floats, list[float]]:
    """Each car's axes and rear in the camera's terms, and the distance at which it is painted."""
    poses, turns_m = list[float](), []
    for car in cars:
        nose_m = car.rear_m + LENGTH_M * math.cos(car.heading_rad)
        x, y, z = rear = track.at(car.rear_m).point(car.lateral_m)
        nose = track.at(nose_m).point(car.lateral_m + LENGTH_M * math.sin(car.heading_rad))
        east, north = nose[0] - x, nose[1] - y
        heading_rad = math.atan2(east, north)
        pitch_rad = math.atan2(nose[2] - z, math.hypot(east, north))
        right, up, ahead = axes_of(heading_rad, pitch_rad)
        poses += (*right, *ahead, *up, *rear)
        # What stands between a car and the driver's lane covers it, even if it is a little further.
        aside_m = 1.8 * math.sqrt(min(abs(car.lateral_m - now.lateral_m), 12))
        turns_m.append(min(car.rear_m, nose_m) + aside_m)
    in_world = np.array(poses).reshape(-1, 4, 3)
    in_world[:, 3] -= camera.eye
    return in_world @ camera.axes.T, turns_m
