"""Road works: signs before them, then cones and barriers that narrow the lane but leave it open."""

from functools import lru_cache

import pygame

from sim.road.route import Takeover
from ui.scene.city import signs
from ui.scene.city.layout import KERB_M, RIGHT_LINE_M, Layout
from ui.scene.city.signs import FACE_PX, INK, WHITE, Sign
from ui.scene.city.street import ASPHALT, every
from ui.scene.render.mesh import Layer, Sketch
from ui.toolkit.theme import Colour

ORANGE: Colour = (255, 118, 18)
POST: Colour = (70, 74, 84)
EARTH: Colour = (128, 104, 82)

CONE_M, CONE_EVERY_M = 0.75, 5.0
CONES_M = 1.55  # either side of the lane's middle, which leaves 2.7 m between their feet
TAPER_M = 20.0
BARRIER_EVERY_M = 20.0
SHOULDER_M = (RIGHT_LINE_M + KERB_M[1]) / 2
WARNINGS_M = (150.0, 75.0)  # signs stand this far before the works
OPEN_AT_JUNCTION_M = (0.0, 16.0)


def set_out(sketch: Sketch, layout: Layout, start_m: float, end_m: float) -> None:
    for works in layout.route.takeovers:
        if works.position_m - WARNINGS_M[0] < end_m and start_m <= works.end_m:
            _signs(sketch, layout, works, start_m, end_m)
            reach = max(start_m, works.position_m - TAPER_M), min(end_m, works.end_m)
            for span in layout.between_junctions(*reach, OPEN_AT_JUNCTION_M):
                _cones(sketch, layout, works, *span)
                _site(sketch, layout, works, max(span[0], works.position_m), span[1])


def _signs(sketch: Sketch, layout: Layout, works: Takeover, start_m: float, end_m: float) -> None:
    diamond = Sign(_works_sign(), 1.7)
    for before_m in WARNINGS_M:
        distance_m = layout.before_junction_m(works.position_m - before_m)
        if start_m <= works.position_m - before_m < end_m and distance_m > 0:
            _post(sketch, layout, distance_m, KERB_M[1] + 0.5, 2.3, diamond)
    if start_m <= works.position_m < end_m:
        # Boards over the first barrier, high enough to show above the cars ahead.
        _post(sketch, layout, works.position_m, SHOULDER_M + 0.4, 4.4, Sign(_works_sign(), 2.2))
        _post(
            sketch, layout, works.position_m, SHOULDER_M + 0.4, 2.4, Sign(_narrowing_board(), 1.7)
        )


def _post(
    sketch: Sketch, layout: Layout, distance_m: float, right_m: float, up_m: float, sign: Sign
) -> None:
    sketch.distance_m, station = distance_m, layout.track.at(distance_m)
    sketch.rod(station.point(right_m), station.point(right_m, up_m), 0.1, POST, 260)
    sketch.prop(station.point(right_m, up_m), sign)


def _cones(sketch: Sketch, layout: Layout, works: Takeover, start_m: float, end_m: float) -> None:
    cone = Sign(_cone(), CONE_M)
    for distance_m in every(CONE_EVERY_M, start_m, end_m, works.position_m):
        sketch.distance_m, station = distance_m, layout.track.at(distance_m)
        early = max(works.position_m - distance_m, 0) / TAPER_M
        sketch.prop(station.point(CONES_M + 1.3 * early, CONE_M / 2), cone, 300)
        if not early:
            sketch.prop(station.point(-CONES_M, CONE_M / 2), cone, 300)


def _site(sketch: Sketch, layout: Layout, works: Takeover, start_m: float, end_m: float) -> None:
    at = layout.track.at
    for distance_m in every(BARRIER_EVERY_M, start_m, end_m, works.position_m):
        sketch.distance_m = distance_m
        sketch.prop(at(distance_m).point(SHOULDER_M + 0.1, 0.65), Sign(_barrier(), 1.3), 400)
    for near_m in every(CONE_EVERY_M, start_m, end_m, works.position_m):
        sketch.distance_m = min(near_m + CONE_EVERY_M, works.end_m)
        near, far = at(near_m), at(sketch.distance_m)
        left_m, right_m = RIGHT_LINE_M + 0.25, KERB_M[1] - 0.1
        trench = near.point(right_m), far.point(right_m), far.point(left_m), near.point(left_m)
        sketch.face(trench, EARTH, Layer.SHADOW, 150, ASPHALT)


@lru_cache(maxsize=1)
def _cone() -> pygame.Surface:
    face = signs.blank(FACE_PX * 9 // 16, FACE_PX, ORANGE)

    def band(colour: Colour, top: float, bottom: float) -> None:
        upper, lower = 0.06 + 0.3 * top, 0.06 + 0.3 * bottom
        edge = (0.5 - upper, top), (0.5 + upper, top), (0.5 + lower, bottom), (0.5 - lower, bottom)
        signs.shape(face, colour, edge)

    band(ORANGE, 0, 0.94)
    band(WHITE, 0.22, 0.38)
    band(WHITE, 0.54, 0.68)
    signs.shape(face, INK, [(0.04, 0.92), (0.96, 0.92), (1, 1), (0, 1)])
    return face


@lru_cache(maxsize=1)
def _barrier() -> pygame.Surface:
    face = signs.blank(FACE_PX, FACE_PX, ORANGE)
    for x in (0.14, 0.8):
        signs.shape(face, POST, [(x, 0.1), (x + 0.06, 0.1), (x + 0.06, 1), (x, 1)])
        pygame.draw.circle(face, signs.AMBER, ((x + 0.03) * FACE_PX, 0.07 * FACE_PX), FACE_PX / 15)
    for top in (0.16, 0.5):
        low = top + 0.24
        signs.shape(face, WHITE, [(0, top), (1, top), (1, low), (0, low)])
        for x in (-0.2, 0.2, 0.6, 1.0):
            signs.shape(face, ORANGE, [(x + 0.2, top), (x + 0.42, top), (x + 0.22, low), (x, low)])
    return face


@lru_cache(maxsize=1)
def _works_sign() -> pygame.Surface:
    """Someone digging, on an orange diamond: it needs no language."""
    face = signs.blank(FACE_PX, FACE_PX, ORANGE)
    for colour, half in ((ORANGE, 0.5), (INK, 0.47), (ORANGE, 0.445)):
        corners = (0.5, 0.5 - half), (0.5 + half, 0.5), (0.5, 0.5 + half), (0.5 - half, 0.5)
        signs.shape(face, colour, corners)
    pygame.draw.circle(face, INK, (0.53 * FACE_PX, 0.29 * FACE_PX), 0.05 * FACE_PX)
    for width, *joints in (
        (0.09, (0.48, 0.36), (0.39, 0.5)),
        (0.05, (0.38, 0.49), (0.33, 0.69)),
        (0.05, (0.39, 0.5), (0.47, 0.58), (0.45, 0.69)),
        (0.04, (0.49, 0.37), (0.53, 0.52)),
        (0.025, (0.33, 0.39), (0.62, 0.59)),
    ):
        line = [(x * FACE_PX, y * FACE_PX) for x, y in joints]
        pygame.draw.lines(face, INK, False, line, round(width * FACE_PX))
    signs.shape(face, INK, [(0.52, 0.69), (0.65, 0.52), (0.73, 0.69)])
    return face


@lru_cache(maxsize=1)
def _narrowing_board() -> pygame.Surface:
    face = signs.blank(FACE_PX, FACE_PX, ORANGE)
    face.fill(ORANGE)
    signs.shape(face, INK, [(0.07, 0.07), (0.93, 0.07), (0.93, 0.93), (0.07, 0.93)])
    edge = [(0.32, 0.15), (0.44, 0.15), (0.44, 0.45), (0.3, 0.62), (0.3, 0.85), (0.18, 0.85)]
    edge += [(0.18, 0.58), (0.32, 0.41)]
    for outline in (edge, [(1 - x, y) for x, y in edge]):
        signs.shape(face, (255, 232, 170), outline)
    return face
