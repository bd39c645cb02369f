"""Find where on the roads a place may be meant."""

from typing import NamedTuple

import numpy as np

from edps.errors import InputError
from edps.units import Floats
from sim.routes.importers.osm.street_map import Flags, Ints, Place, StreetMap, metres_from

FARTHEST_M = 200.0
AT_NODE_M = 0.5
HALF_WAY_ROUND_M = 2e7  # a leg this long crosses the flat map's edge, opposite the place


class Stop(NamedTuple):
    """A place that the route is to pass, and the nodes that could stand for it."""

    label: str
    nodes: Ints
    off_m: Floats

    def among(self, kept: Flags) -> "Stop":
        return Stop(self.label, self.nodes[kept], self.off_m[kept])


def snapped(street_map: StreetMap, places: list[Place]) -> tuple[StreetMap, list[Stop]]:
    """The map with a node wherever a road comes closest to one of `places`."""
    labels = ["the start", *(f"via point {n}" for n in range(1, len(places) - 1)), "the end"]
    found = [_approaches(street_map, *each) for each in zip(places, labels, strict=True)]
    legs, shares, off_m = (np.concatenate(part) for part in zip(*found, strict=True))
    nodes = street_map.node[legs + (shares > 0.5)]
    is_between = np.minimum(shares, 1 - shares) * street_map.legs_m[legs] > AT_NODE_M
    street_map, nodes[is_between] = street_map.with_points(legs[is_between], shares[is_between])
    cuts = np.cumsum([len(each[0]) for each in found])[:-1]
    stops = zip(labels, np.split(nodes, cuts), np.split(off_m, cuts), strict=True)
    return street_map, [Stop(*stop) for stop in stops]


def _approaches(street_map: StreetMap, place: Place, label: str) -> tuple[Ints, Floats, Floats]:
    """Each leg on which a road passes closest, the share of that leg, and the distance."""
    shares, off_m = _nearest_on_legs(street_map, place)
    if off_m.min() > FARTHEST_M:
        north, east = street_map.latitude, street_map.longitude
        swapped = Place(place.longitude, place.latitude)
        is_swapped = _nearest_on_legs(street_map, swapped)[1].min() <= FARTHEST_M
        cure = "Give the latitude first." if is_swapped else "Choose a place on a road."
        raise InputError(
            f"{street_map.path}: {label}, {place}, is {off_m.min():,.0f} m from the nearest "
            f"road that a car may use, and may be {FARTHEST_M:g} m at most. The roads lie "
            f"between {Place(north.min(), east.min())} and {Place(north.max(), east.max())}. {cure}"
        )
    beside_m = np.pad(off_m, 1, constant_values=np.inf)
    legs = np.flatnonzero(
        (off_m <= FARTHEST_M) & (off_m <= np.minimum(beside_m[:-2], beside_m[2:]))
    )
    return legs, shares[legs], off_m[legs]


def _nearest_on_legs(street_map: StreetMap, place: Place) -> tuple[Floats, Floats]:
    east, north = metres_from(place, street_map.latitude, street_map.longitude)
    across, up = np.diff(east), np.diff(north)
    shares = (-(east[:-1] * across + north[:-1] * up) / (across**2 + up**2).clip(1e-9)).clip(0, 1)
    off_m = np.hypot(east[:-1] + shares * across, north[:-1] + shares * up)
    is_whole = abs(across) < HALF_WAY_ROUND_M * np.cos(np.radians(place.latitude))
    return shares, np.where(street_map.is_road & is_whole, off_m, np.inf)
