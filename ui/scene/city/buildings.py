"""Shops, offices and flats along the street, with a small park here and there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from ui.scene.city.layout import BUILT_UP_AGAIN_M, KERB_M, PAVEMENT_M, Layout
from ui.scene.city.signs import SHOPS, shop_sign
from ui.scene.city.trees import random_tree
from ui.scene.render.mesh import ANY_DISTANCE_M, Quad, Sketch
from ui.scene.render.track import Point
from ui.toolkit.theme import Colour, mix

# Nothing here is a bright red, yellow or green: those belong to the signals.
WALLS: tuple[Colour, ...] = (
    (240, 230, 212),
    (228, 208, 180),
    (204, 142, 116),
    (176, 112, 96),
    (226, 228, 228),
    (186, 200, 206),
    (234, 196, 170),
    (200, 204, 184),
    (150, 156, 170),
)
CURTAIN_WALLS: tuple[Colour, ...] = ((104, 152, 190), (110, 160, 176), (88, 122, 164))
TRIMS: tuple[Colour, ...] = (
    (44, 92, 142),
    (42, 108, 122),
    (112, 70, 112),
    (66, 74, 92),
    (140, 92, 68),
)
GLASS: Colour = (78, 108, 138)
SHOP_GLASS: Colour = (58, 78, 100)
STONE: Colour = (244, 243, 238)
SHADE: Colour = (52, 66, 104)

FLOOR_M = 3.3
SHOP_M = 4.4


@dataclass(frozen=True)
class Wall:
    """Seen from outside, `left` and `right` are its feet. Heights count from `floor_m`."""

    sketch: Sketch
    left: Point
    right: Point
    floor_m: float
    shade: float

    @property
    def width_m(self) -> float:
        return math.dist(self.left[:2], self.right[:2])

    def lit(self, colour: Colour) -> Colour:
        return mix(colour, SHADE, self.shade)

    def quad(self, left_m: float, right_m: float, low_m: float, high_m: float) -> Quad:
        (x, y, _), width_m = self.left, self.width_m
        east, north = (self.right[0] - x) / width_m, (self.right[1] - y) / width_m
        x0, y0, x1, y1 = (
            x + east * left_m,
            y + north * left_m,
            x + east * right_m,
            y + north * right_m,
        )
        low, high = self.floor_m + low_m, self.floor_m + high_m
        return (x0, y0, low), (x1, y1, low), (x1, y1, high), (x0, y0, high)

    def body(self, height_m: float, colour: Colour) -> None:
        _, _, *top = self.quad(0, self.width_m, 0, height_m)
        self.sketch.face((self.left, self.right, top[0], top[1]), self.lit(colour))

    def bands(
        self,
        lows_m: list[float],
        height_m: float,
        margin_m: float,
        colours: tuple[Colour, Colour],
        reach_m: float,
    ) -> None:
        colour, under = map(self.lit, colours)
        for low_m in lows_m:
            quad = self.quad(margin_m, self.width_m - margin_m, low_m, low_m + height_m)
            self.sketch.strip(quad, colour, under, reach_m)

    def piers(
        self,
        every_m: float,
        width_m: float,
        heights_m: tuple[float, float],
        colours: tuple[Colour, Colour],
        reach_m: float,
    ) -> None:
        """Uprights that cut bands into windows: rows plus columns of shapes, not their product."""
        colour, under = map(self.lit, colours)
        bays = max(round(self.width_m / every_m), 1)
        for bay in range(1, bays):
            left_m = self.width_m * bay / bays - width_m / 2
            a, b, c, d = self.quad(left_m, left_m + width_m, *heights_m)
            self.sketch.strip((b, c, d, a), colour, under, reach_m)


@dataclass(frozen=True)
class Lot:
    start_m: float
    end_m: float
    side: int
    front_m: float  # offsets from the driver's lane
    back_m: float


def build_side(
    sketch: Sketch, layout: Layout, start_m: float, end_m: float, side: int
) -> Iterator[None]:
    """Fill one side of a stretch. The same stretch always gets the same buildings."""
    chance = Random(round(start_m) * 2 + (side > 0))
    for first_m, last_m in layout.between_junctions(start_m, end_m, (2.5, BUILT_UP_AGAIN_M)):
        length_m = last_m - first_m
        setback_m = layout.setback_m((first_m + last_m) / 2, side)
        front_m = KERB_M[side] + side * max(PAVEMENT_M, setback_m - 1)
        cut_m = first_m + length_m * chance.uniform(0.36, 0.64)
        spans = [(first_m, cut_m), (cut_m, last_m)] if length_m > 28 else [(first_m, last_m)]
        is_park = chance.random() < 0.14
        for near_m, far_m in spans:
            lot = Lot(
                near_m, far_m - chance.choice((0, 0, 2.5)), side, front_m, front_m + side * 17
            )
            built = not is_park and far_m - near_m > 9 and _building(sketch, layout, lot, chance)
            if not built:
                _park(sketch, layout, lot, chance)
            yield
        # Shapes are painted by distance along the road, which a turn would upset this far from it.
        straight = abs(layout.track.turned_rad(first_m - 120, first_m + 120)) < 0.7
        if length_m > 20 and (is_park or chance.random() < 0.4) and straight:
            front_m += side * chance.uniform(34, 70)
            _flats(
                sketch,
                layout,
                Lot(first_m + 3, first_m + 17, side, front_m, front_m + side * 30),
                chance,
            )
            yield


def _walls(sketch: Sketch, layout: Layout, lot: Lot) -> list[Wall]:
    """The wall on the street, then the near, far and back ones. None if a road is in the way."""
    near, middle, far = map(
        layout.track.at, (lot.start_m, (lot.start_m + lot.end_m) / 2, lot.end_m)
    )
    feet = [
        near.point(lot.front_m),
        far.point(lot.front_m),
        far.point(lot.back_m),
        near.point(lot.back_m),
    ]
    midway = [middle.point(lot.front_m), middle.point(lot.back_m)]
    bent = abs(far.heading_rad - near.heading_rad) > 0.45
    if bent or not layout.is_clear(feet + midway, lot.end_m, PAVEMENT_M - 0.5):
        return []
    sketch.distance_m = lot.end_m
    floor_m = max(near.z_m, far.z_m)
    # The sun is behind the driver's right shoulder.
    shades = (0.36, 0.42, 0.1, 0.0) if lot.side > 0 else (0.13, 0.42, 0.36, 0.0)
    walls = []
    for number in (0, 3, 1, 2):
        ends = feet[number], feet[(number + 1) % 4]
        left, right = ends[::-1] if lot.side > 0 else ends
        walls.append(Wall(sketch, left, right, floor_m, shades[number]))
    return walls


def _building(sketch: Sketch, layout: Layout, lot: Lot, chance: Random) -> bool:
    walls = _walls(sketch, layout, lot)
    if not walls:
        return False
    is_office = chance.random() < 0.22
    floors = chance.randint(6, 11) if is_office else chance.randint(2, 5)
    colour = chance.choice(CURTAIN_WALLS if is_office else WALLS)
    height_m = SHOP_M + floors * FLOOR_M + 0.6
    floors_m = [SHOP_M + floor * FLOOR_M for floor in range(floors)]
    bay_m, pier_m = chance.choice(((3.2, 1.3), (3.8, 1.0), (4.6, 0.6)))
    trim, piers_m = chance.choice(TRIMS), chance.uniform(130, 170)
    for wall in walls:
        wall.body(height_m, colour)
    # The wall on the street is seen edge on, so its detail is lost sooner.
    for wall, share in zip(walls[:2], (0.62, 1.0), strict=True):
        reach_m = share * piers_m
        if is_office:
            frame = mix(colour, STONE, 0.6), colour
            wall.bands(floors_m, 0.6, 0, frame, share * 260)
            wall.piers(3.4, 0.14, (SHOP_M, height_m), frame, 0.6 * reach_m)
        else:
            glass = mix(GLASS, colour, 0.12)
            wall.bands([low + 0.9 for low in floors_m], 1.7, 1.0, (glass, colour), share * 330)
            heights_m = SHOP_M + 0.7, height_m - 1.1
            wall.piers(bay_m, pier_m, heights_m, (colour, mix(colour, glass, 0.3)), reach_m)
        wall.bands([height_m - 0.5], 0.6, -0.15, (mix(colour, STONE, 0.7), colour), share * 330)
        wall.bands([0.5], 2.6, 0.8, (SHOP_GLASS, colour), share * 240)
        wall.piers(4.2, 0.3, (0.5, 3.1), (mix(colour, STONE, 0.4), SHOP_GLASS), share * 90)
        wall.bands([3.1], 0.85, 0.5, (trim, colour), share * 240)
    if not is_office and chance.random() < 0.6:
        _hang_sign(sketch, layout, lot, walls[0].floor_m, chance)
    return True


def _hang_sign(sketch: Sketch, layout: Layout, lot: Lot, floor_m: float, chance: Random) -> None:
    sketch.distance_m = lot.start_m + 1
    x_m, y_m, _ = layout.track.at(sketch.distance_m).point(lot.front_m - lot.side * 0.55)
    sign = shop_sign(chance.choice(SHOPS), chance.choice(TRIMS))
    sketch.prop((x_m, y_m, floor_m + SHOP_M + 1.6), sign, 190)


def _flats(sketch: Sketch, layout: Layout, lot: Lot, chance: Random) -> None:
    """A tall, pale slab behind the shops."""
    floors, colour = chance.randint(12, 20), mix(chance.choice(WALLS), STONE, 0.7)
    height_m, trim = floors * FLOOR_M + 3, mix(chance.choice(TRIMS), STONE, 0.35)
    walls = _walls(sketch, layout, lot)
    for wall in walls:
        wall.body(height_m, colour)
    for wall in walls[:2]:
        wall.bands([height_m - 1.6], 1.7, 0, (trim, colour), ANY_DISTANCE_M)
    glass = mix(GLASS, colour, 0.35)
    for gable in walls[:1]:
        gable.piers(4.6, 1.4, (4, height_m - 4), (glass, colour), 300)  # the stairwells' glazing
    for wall in walls[1:2]:
        wall.bands([1.4 + n * FLOOR_M for n in range(floors)], 1.6, 1.5, (glass, colour), 480)
        wall.piers(7.5, 1.6, (1, height_m - 2), (colour, mix(colour, glass, 0.3)), 400)


def _park(sketch: Sketch, layout: Layout, lot: Lot, chance: Random) -> None:
    for _ in range(round((lot.end_m - lot.start_m) / 6)):
        sketch.distance_m = chance.uniform(lot.start_m, lot.end_m)
        place = layout.track.at(sketch.distance_m).point(
            lot.front_m + lot.side * chance.uniform(3, 26)
        )
        tree = random_tree(chance, in_park=True)
        if layout.is_clear([place], sketch.distance_m, PAVEMENT_M):
            sketch.prop(place, tree, 420)
