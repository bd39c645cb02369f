"""A map as a graph for the search: links between junctions, and the turns between links."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from edps.units import KPH, Floats
from sim.road.geometry import running_total
from sim.routes.importers.osm.street_map import Flags, Ints, StreetMap

GAP_PENALTY = 20  # a stretch with missing nodes is a last resort
RIGHT_ANGLE_S = 4.0  # or a grid of equal streets would be crossed in a staircase
HAIRPIN_RAD, HAIRPIN_S = np.radians(150), 30.0
TURNING_ROUND_S = 600.0


class Network:
    """Each link is a stretch of one way, in a direction in which it may be driven.

    The search goes from link to link, not from node to node, so that a turn can be forbidden.
    """

    def __init__(self, street_map: StreetMap, stops: Ints) -> None:
        """Links also end at the nodes of `stops`."""
        self.map = street_map
        is_road = street_map.is_road
        cuts = _cuts(street_map, np.array([*stops, *street_map.barriers], dtype=np.int64))
        self._ids = np.unique(street_map.node[cuts])
        first, last = (ends[is_road[cuts[:-1]]] for ends in (cuts[:-1], cuts[1:]))
        at_first, at_last = (self.vertices(street_map.node[ends]) for ends in (first, last))
        self._arms = np.bincount(np.concatenate([at_first, at_last]), minlength=len(self._ids))

        weighted_m = street_map.legs_m * np.where(street_map.before_gap[:-1], GAP_PENALTY, 1)
        along_m = running_total(weighted_m * is_road)
        speed_mps = KPH * street_map.preference_kph[street_map.way[first]].T.ravel()
        is_open = speed_mps > 0
        self.start: Ints = np.concatenate([last, first])[is_open]  # points of the map
        self.end: Ints = np.concatenate([first, last])[is_open]
        self.cost_s: Floats = abs(along_m[self.end] - along_m[self.start]) / speed_mps[is_open]
        self.tail: Ints = np.concatenate([at_last, at_first])[is_open]
        self.head: Ints = np.concatenate([at_first, at_last])[is_open]
        self.way_id: Ints = street_map.way_ids[street_map.way[self.start]]

    def vertices(self, nodes: Ints) -> Ints:
        """-1 for a node at which no link ends."""
        places = self._ids.searchsorted(nodes).clip(max=len(self._ids) - 1)
        return np.where(self._ids[places] == nodes, places, -1)

    def is_junction(self, nodes: Ints) -> Flags:
        vertices = self.vertices(nodes)
        is_junction: Flags = (vertices >= 0) & (self._arms[vertices] > 2)
        return is_junction

    def connected_m(self, nodes: Ints) -> Floats:
        """How much road is joined to each of these nodes."""
        size = len(self._ids)
        graph = coo_array((np.ones(len(self.tail), bool), (self.tail, self.head)), (size, size))
        count, part = connected_components(graph, directed=False)
        along_m = running_total(self.map.legs_m * self.map.is_road)
        _, once = np.unique(np.minimum(self.start, self.end), return_index=True)
        lengths_m = abs(along_m[self.end[once]] - along_m[self.start[once]])
        totals_m = np.bincount(part[self.tail[once]], lengths_m, count)
        return np.asarray(totals_m[part[self.vertices(nodes)]], float)

    def turns(self, turning_places: Ints) -> tuple[Ints, Ints, Floats]:
        """Each link, one that may follow it, and the cost of turning into and driving that one.

        A car turns round on the spot only at the nodes of `turning_places`.
        """
        by_tail = self.tail.argsort(kind="stable").astype(np.int32)
        offsets = self.tail[by_tail].searchsorted(np.arange(len(self._ids) + 1))
        counts = np.diff(offsets)
        barriers = self.vertices(np.array(list(self.map.barriers), dtype=np.int64))
        counts[barriers[barriers >= 0]] = 0
        counts = counts[self.head]
        turns_at = np.append(0, counts.cumsum())  # where each link's turns begin
        before = np.arange(len(counts), dtype=np.int32).repeat(counts)
        after = by_tail[np.arange(len(before)) + (offsets[self.head] - turns_at[:-1])[before]]

        turns_round = (self.start[after] == self.end[before]) & (
            self.end[after] == self.start[before]
        )
        is_allowed = ~turns_round | np.isin(self.head, self.vertices(turning_places))[before]
        is_allowed &= ~self._forbidden(after, turns_at)
        before, after, turns_round = before[is_allowed], after[is_allowed], turns_round[is_allowed]

        step = np.sign(self.end - self.start)
        leaving = np.arctan2(*self.map.step_m(self.start, self.start + step)).astype(np.float32)
        arriving = np.arctan2(*self.map.step_m(self.end - step, self.end)).astype(np.float32)
        angle = abs((leaving[after] - arriving[before] + np.pi) % (2 * np.pi) - np.pi)
        angle *= (self._arms > 2)[self.head][before]
        cost_s = self.cost_s[after] + RIGHT_ANGLE_S * (angle / (np.pi / 2)) ** 2
        return (
            before,
            after,
            cost_s + HAIRPIN_S * (angle > HAIRPIN_RAD) + TURNING_ROUND_S * turns_round,
        )

    def _forbidden(self, after: Ints, turns_at: Ints) -> Flags:
        """By the restrictions at a single node. Those along ways are left to the search."""
        rules = [rule for rule in self.map.restrictions if rule.via_node is not None]
        at = self.vertices(np.array([rule.via_node for rule in rules], dtype=np.int64))
        by_head = self.head.argsort(kind="stable")
        firsts, lasts = self.head[by_head].searchsorted([at, at + 1])
        is_forbidden = np.zeros(len(after), bool)
        for rule, first, last in zip(rules, firsts.tolist(), lasts.tolist(), strict=True):
            # No U-turn on a way that runs through its node must not forbid going straight on.
            for link in by_head[first:last].tolist() if rule.from_ways != rule.to_ways else ():
                if int(self.way_id[link]) in rule.from_ways:
                    turns = slice(turns_at[link], turns_at[link + 1])
                    banned = [rule.forbids(way) for way in self.way_id[after[turns]].tolist()]
                    if not (rule.only and all(banned)):  # its one way out is off the map, or shut
                        is_forbidden[turns] |= np.array(banned, bool)
        return is_forbidden


def _cuts(street_map: StreetMap, also_at: Ints) -> Ints:
    """The points at which ways end or meet, and those of the nodes `also_at`."""
    in_order, is_road = np.sort(street_map.node), street_map.is_road
    nodes = np.union1d(in_order[1:][in_order[1:] == in_order[:-1]], also_at)
    is_cut = nodes[nodes.searchsorted(street_map.node).clip(max=len(nodes) - 1)] == street_map.node
    return np.flatnonzero(is_cut | ~np.append(is_road, False) | ~np.append(False, is_road))
