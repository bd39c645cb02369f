"""Comparisons of groups. A trip is only ever set against one on the same route, in the same car."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from sessions.report.trips.groups import UNITS, Group, mean_of, split
from sessions.report.trips.statistics import FEWEST_PAIRS, Difference, holm, paired_difference
from sessions.report.trips.trip import Road, Trip

MOST_GROUPS_ALL_PAIRS = 5  # with more, each is compared with the first only


class Match(NamedTuple):
    """Like with like: the trips of the two groups on one road, by one driver if both have one."""

    unit: Hashable  # the matches of a unit are averaged into one pair
    road: Road
    these: Sequence[Trip]
    those: Sequence[Trip]


@dataclass(frozen=True, eq=False)
class Comparison:
    """`group` less `baseline`."""

    group: Group
    baseline: Group
    unit: str  # what n counts: "participant", "modelled driver" or "route"
    matches: tuple[Match, ...]

    @property
    def n(self) -> int:
        return len({match.unit for match in self.matches})

    @property
    def left_out(self) -> list[Trip]:
        matched = {trip for match in self.matches for trip in (*match.these, *match.those)}
        return [t for t in (*self.baseline.trips, *self.group.trips) if t not in matched]

    def by_route(self) -> list["Comparison"]:
        parts = split(self.matches, lambda match: match.road[0]).values()
        return [replace(self, matches=tuple(matches)) for matches in parts]

    def pairs(self, key: str) -> list[tuple[float, float]]:
        """One for each unit, from the matches that have this measure on both sides."""
        means = ((m.unit, mean_of(m.these, key), mean_of(m.those, key)) for m in self.matches)
        known = [(unit, a, b) for unit, a, b in means if a is not None and b is not None]
        return [
            (fmean(a for _, a, _ in own), fmean(b for _, _, b in own))
            for own in split(known, lambda row: row[0]).values()
        ]

    def difference(self, key: str) -> Difference | None:
        return paired_difference(pairs) if (pairs := self.pairs(key)) else None


def differences(comparisons: Sequence[Comparison], key: str) -> dict[Comparison, Difference]:
    """One measure in every comparison that has it. That is the family that Holm's method spans."""
    return holm({c: found for c in comparisons if (found := c.difference(key))})


def compare_groups(groups: Sequence[Group]) -> list[Comparison]:
    """People are never set against modelled drivers, and a real car's road is its own."""
    counted = [group for group in groups if group.counted and group.driver != "recorded"]
    candidates = list(combinations(counted, 2))
    if len(counted) > MOST_GROUPS_ALL_PAIRS:
        firsts = {group.driver: group for group in reversed(counted) if group.driver != "none"}
        baselines = list(firsts.values()) or counted[:1]
        candidates = [pair for pair in candidates if pair[0] in baselines]
    return [
        _compare(group, baseline)
        for baseline, group in candidates
        if {baseline.driver, group.driver} != {"human", "modelled"}
    ]


def compare_by_route(group: Group, baseline: Group) -> Comparison:
    these, those = (split(side.trips, lambda trip: trip.road) for side in (group, baseline))
    matches = (Match(road, road, own, those[road]) for road, own in these.items() if road in those)
    return Comparison(group, baseline, "route", tuple(matches))


def _compare(group: Group, baseline: Group) -> Comparison:
    """`baseline` has a driver unless neither has, as `group_trips` puts those first."""
    alone = group.driver == "none"
    if alone and baseline.driver != "human":
        by_route = compare_by_route(group, baseline)
        if baseline.driver == "none" or by_route.n >= FEWEST_PAIRS:
            return by_route
    # Automation drives a road the same way every time, so it is every driver's partner there.
    these = split(group.trips, lambda trip: (None if alone else trip.who, trip.road))
    matches = (
        Match(who, road, partners, own)
        for (who, road), own in split(baseline.trips, lambda trip: (trip.who, trip.road)).items()
        if (partners := these.get((None if alone else who, road)))
    )
    return Comparison(group, baseline, UNITS[baseline.driver], tuple(matches))
