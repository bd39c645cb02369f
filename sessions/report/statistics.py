"""Paired differences between groups of trips."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, stdev

from scipy.special import stdtrit

from sessions.report.groups import Group
from sessions.report.trip import Trip

FEWEST_PAIRS = 3  # below this there is no interval and no standard deviation
MOST_GROUPS_ALL_PAIRS = 5  # with more, each is compared with the first only


@dataclass(frozen=True)
class Difference:
    """A mean difference with its 95 % interval, which is None when `n` is too small."""

    mean: float
    baseline: float  # the mean that it is a difference from
    n: int
    interval: tuple[float, float] | None

    @property
    def sign(self) -> int:
        """1 or -1 when the whole interval lies on that side of zero, else 0."""
        low, high = self.interval or (0, 0)
        return (low > 0) - (high < 0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`group` less `baseline`, with each pair holding one unit's trips in the two."""

    group: Group
    baseline: Group
    unit: str  # what the pairs are: "participant", "modelled driver" or "route"
    pairs: tuple[tuple[Sequence[Trip], Sequence[Trip]], ...]

    def difference(self, key: str) -> Difference | None:
        means = [(mean_of(these, key), mean_of(those, key)) for these, those in self.pairs]
        known = [(this, that) for this, that in means if this is not None and that is not None]
        return paired_difference(known) if known else None


def paired_difference(pairs: Sequence[tuple[float, float]]) -> Difference:
    """The first of each pair less the second, with Student's t interval."""
    differences, n = [this - that for this, that in pairs], len(pairs)
    mean, interval = fmean(differences), None
    if n >= FEWEST_PAIRS:
        half = float(stdtrit(n - 1, 0.975)) * stdev(differences) / math.sqrt(n)
        interval = mean - half, mean + half
    return Difference(mean, fmean(that for _, that in pairs), n, interval)


def mean_of(trips: Iterable[Trip], key: str) -> float | None:
    values = [trip.values[key] for trip in trips if key in trip.values]
    return fmean(values) if values else None


def unit_means(group: Group, key: str) -> list[float]:
    """One value for each driver, so that a repeated drive is not counted as a new one."""
    units = _split(group.trips, lambda trip: trip.road if trip.driver == "none" else trip.who)
    return [mean for trips in units.values() if (mean := mean_of(trips, key)) is not None]


def group_mean(group: Group, key: str) -> float | None:
    values = unit_means(group, key)
    return fmean(values) if values else None


def compare_groups(groups: Sequence[Group]) -> list[Comparison]:
    """The comparisons worth making. People are never set against modelled drivers."""
    counted = [group for group in groups if group.counted]
    candidates = list(combinations(counted, 2))
    if len(counted) > MOST_GROUPS_ALL_PAIRS:
        firsts = {group.driver: group for group in reversed(counted) if group.driver != "none"}
        baselines = list(firsts.values()) or counted[:1]
        candidates = [pair for pair in candidates if pair[0] in baselines]
    return [
        compare(group, baseline)
        for baseline, group in candidates
        if {baseline.driver, group.driver} != {"human", "modelled"}
    ]


def compare(group: Group, baseline: Group) -> Comparison:
    driven = baseline if group.driver == "none" else group
    if group.driver == baseline.driver != "none":
        these, those = (_split(side.trips, lambda trip: trip.who) for side in (group, baseline))
        pairs = tuple((these[who], those[who]) for who in these if who in those)
        return Comparison(group, baseline, driven.unit, pairs)

    these, those = (_split(side.trips, lambda trip: trip.road) for side in (group, baseline))
    shared = [road for road in these if road in those]
    if driven.driver == "none" or (driven.driver == "modelled" and len(shared) >= FEWEST_PAIRS):
        return Comparison(group, baseline, "route", tuple((these[r], those[r]) for r in shared))

    # Automation drives a road the same way every time, so it is every driver's partner there.
    automated = these if driven is baseline else those
    drivers = _split((trip for trip in driven.trips if trip.road in shared), lambda trip: trip.who)
    partnered = [([automated[trip.road][0] for trip in own], own) for own in drivers.values()]
    ordered = (pair if driven is baseline else (pair[1], pair[0]) for pair in partnered)
    return Comparison(group, baseline, driven.unit, tuple(ordered))


def _split(trips: Iterable[Trip], key: Callable[[Trip], Hashable]) -> dict[Hashable, list[Trip]]:
    parts = defaultdict(list)
    for trip in trips:
        parts[key(trip)].append(trip)
    return dict(parts)
