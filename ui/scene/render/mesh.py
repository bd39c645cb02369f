"""The city as a list of flat four-cornered shapes, in the order in which they are painted."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pygame
from numpy.typing import NDArray

from edps.units import Floats
from sim.sample import Sample
from ui.scene.render.track import Point
from ui.toolkit.theme import Colour

Quad = tuple[Point, Point, Point, Point]  # anticlockwise, seen from the side that shows

FACE, STRIP, PROP = 0, 1, 2
SINGLE: np.dtype[Any] = np.dtype(np.float32)
ANY_DISTANCE_M = 1e6
LAYER_M = 1e8  # longer than any route, so that layer and distance make one number to sort by

# The rows of `Mesh.traits`, each with a value for every shape.
KIND, LAYER, DISTANCE, REACH, GIRTH = range(5)
COLOUR, UNDER = slice(5, 8), slice(8, 11)


class Layer(IntEnum):
    """Ground is painted layer by layer; then what stands on it, from far to near."""

    LAND = 0
    PAVEMENT = 1
    PAVING = 2
    ROAD = 3
    PATCH = 4
    SHADOW = 5
    KERB = 6
    PAINT = 7
    STANDING = 8


class Prop(Protocol):
    """A picture that always faces the driver, such as a tree or a sign."""

    @property
    def size_m(self) -> float: ...

    def draw(
        self, surface: pygame.Surface, x: float, y: float, px_per_m: float, haze: float, now: Sample
    ) -> None: ...


@dataclass(frozen=True)
class Mesh:
    """The last axis of every array counts the shapes."""

    corners: Floats  # 3 coordinates x 4 corners, from `origin`
    normals: Floats  # zero for a shape that shows from every side
    traits: Floats
    props: NDArray[np.object_]
    origin: Point = (0.0, 0.0, 0.0)

    @cached_property
    def planes(self) -> Floats:
        """A shape faces every place whose product with its normal is at least this."""
        products: Floats = (self.normals * self.corners[:, 0]).sum(axis=0)
        return products

    @classmethod
    def in_painting_order(cls, parts: list["Mesh"], origin: Point) -> "Mesh":
        """Joins sketches, in single precision: that is quicker, and enough near `origin`."""
        corners = np.concatenate([part.corners for part in parts], axis=-1)
        corners -= np.reshape(origin, (3, 1, 1))
        normals = np.concatenate([part.normals for part in parts], axis=-1)
        traits = np.concatenate([part.traits for part in parts], axis=-1)
        order = np.argsort(traits[LAYER] * LAYER_M - traits[DISTANCE], kind="stable")
        corners, normals, traits = (
            table.astype(SINGLE).take(order, axis=-1) for table in (corners, normals, traits)
        )
        props = np.concatenate([part.props for part in parts])[order]
        return cls(corners, normals, traits, props, origin)


class Sketch:
    """Collects shapes. Set `distance_m` to the far end, along the road, of the thing being added.

    Shapes with the same layer and distance are painted in the order given. A shape shows within
    `reach_m` of the driver, and fades into the colour `under` it as it gets too far or too thin.
    """

    def __init__(self) -> None:
        self.distance_m = 0.0
        self._numbers: list[float] = []
        self._props: list[Prop | None] = []

    def face(
        self,
        quad: Quad,
        colour: Colour,
        layer: Layer = Layer.STANDING,
        reach_m: float = ANY_DISTANCE_M,
        under: Colour | None = None,
    ) -> None:
        self._add(quad, FACE, layer, reach_m, 0.0, colour, under or colour)

    def strip(
        self,
        quad: Quad,
        colour: Colour,
        under: Colour,
        reach_m: float,
        layer: Layer = Layer.STANDING,
    ) -> None:
        """A narrow face whose long edges (corners 0 to 1 and 3 to 2) are drawn smooth."""
        self._add(quad, STRIP, layer, reach_m, 0.0, colour, under)

    def rod(self, start: Point, end: Point, girth_m: float, colour: Colour, reach_m: float) -> None:
        """A strip as wide from every side, such as a pole."""
        backdrop = (176, 188, 198)  # between sky and walls: what a thin pole is lost against
        quad = start, end, end, start
        self._add(quad, STRIP, Layer.STANDING, reach_m, girth_m, colour, backdrop)

    def prop(self, place: Point, prop: Prop, reach_m: float = ANY_DISTANCE_M) -> None:
        unused = (0, 0, 0)
        quad = place, place, place, place
        self._add(quad, PROP, Layer.STANDING, reach_m, 2 * prop.size_m, unused, unused)
        self._props[-1] = prop

    def finish(self) -> Mesh:
        table = np.array(self._numbers).reshape(-1, 12 + UNDER.stop).T
        corners, traits = table[:12].reshape(4, 3, len(self._props)).swapaxes(0, 1), table[12:]
        diagonals = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
        normals = np.cross(*diagonals, axis=0) * (traits[GIRTH] == 0)
        lying = (traits[LAYER] != Layer.STANDING) & (traits[LAYER] != Layer.KERB)
        normals[:, lying & (normals[2] < 0)] *= -1  # ground shows from above, however it is wound
        props = np.fromiter(self._props, dtype=object, count=len(self._props))
        return Mesh(corners.copy(), normals, traits.copy(), props)

    def _add(
        self,
        quad: Quad,
        kind: int,
        layer: Layer,
        reach_m: float,
        girth_m: float,
        colour: Colour,
        under: Colour,
    ) -> None:
        a, b, c, d = quad
        traits = kind, float(layer), self.distance_m, reach_m, girth_m
        self._numbers += (*a, *b, *c, *d, *traits, *colour, *under)
        self._props.append(None)
