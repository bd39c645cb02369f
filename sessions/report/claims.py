"""The EDPS paper's figures and claims, and the test of each claim against our trips."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sessions.report.groups import Group
from sessions.report.quantities import MEAN_DECEL, RECOVERED, TIME, TRANSITIONS, Quantity
from sessions.report.statistics import Difference, mean_of, paired_difference

# Kim, Eo and Kim's summary table, by preview: time, recovered energy, mean and peak deceleration,
# and the counts of transition conditions 1 to 4.
PAPER_RESULTS = {
    100: (616, 2.74e6, 7.09, 10.08, 3, 15, 3, 25),
    150: (639, 5.07e6, 3.89, 7.47, 11, 7, 8, 20),
    200: (662, 5.32e6, 3.79, 7.47, 5, 6, 14, 21),
}
ABOUT_TWICE = 1.8
DRIVERS = 0  # stands for the modelled drivers among the previews

HOLDS, FAILS, UNCLEAR = "Holds", "Does not hold", "Not shown"


@dataclass(frozen=True)
class Claim:
    """That the mean over `these` lies on the side `sign` of `factor` times that over `those`."""

    words: str
    in_paper: str
    quantity: Quantity
    these: tuple[int, ...]
    those: tuple[int, ...]
    sign: int
    factor: float = 1.0


@dataclass(frozen=True)
class Finding:
    claim: Claim
    difference: Difference
    verdict: str


_ALL, _MODELS = tuple(PAPER_RESULTS), (DRIVERS,)
CLAIMS = (
    Claim(
        "EDPS takes at least 3 % less time than drivers",
        "3 to 10 % less",
        TIME,
        _ALL,
        _MODELS,
        -1,
        0.97,
    ),
    Claim(
        "EDPS recovers at least 16 % more than drivers",
        "16 to 130 % more",
        RECOVERED,
        _ALL,
        _MODELS,
        1,
        1.16,
    ),
    Claim("EDPS recovers about twice as much", "twice", RECOVERED, _ALL, _MODELS, 1, ABOUT_TWICE),
    Claim("A 200 m preview recovers more than 100 m", "94 % more", RECOVERED, (200,), (100,), 1),
    Claim("A 200 m preview takes longer than 100 m", "7.5 % more", TIME, (200,), (100,), 1),
    Claim(
        "A 200 m preview brakes more gently than 100 m", "47 % less", MEAN_DECEL, (200,), (100,), -1
    ),
    Claim(
        "A 200 m preview meets condition 3 more often than 100 m",
        "14 against 3 times",
        TRANSITIONS[2],
        (200,),
        (100,),
        1,
    ),
)


def judge(claim: Claim, groups: Mapping[int, Group]) -> Finding:
    """`groups` are by preview. Each layout gives one pair."""
    roads = dict.fromkeys(trip.road for trip in groups[claim.these[0]].trips)

    def mean(keys: Sequence[int], road: tuple[str, str]) -> float:
        trips = (trip for key in keys for trip in groups[key].trips if trip.road == road)
        return mean_of(trips, claim.quantity.key) or 0.0

    pairs = [(mean(claim.these, road), mean(claim.those, road)) for road in roads]
    test = paired_difference([(this, claim.factor * that) for this, that in pairs])
    verdict = {1: HOLDS, 0: UNCLEAR, -1: FAILS}[test.sign * claim.sign]
    return Finding(claim, paired_difference(pairs), verdict)
