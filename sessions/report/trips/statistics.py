"""The paired t test, and Holm's adjustment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import TypeVar

from scipy.special import stdtr, stdtrit

FEWEST_PAIRS = 3  # below this there is no interval, p value or standard deviation
LEVEL = 0.05

Key = TypeVar("Key")


@dataclass(frozen=True)
class Difference:
    """A mean difference. Its 95 % interval and p values are None when `n` is too small."""

    mean: float
    baseline: float  # the mean that it is a difference from
    n: int
    interval: tuple[float, float] | None = None
    p: float | None = None  # two-sided
    p_holm: float | None = None  # None until it is one of a family

    @property
    def sign(self) -> int:
        """1 or -1 if it is significant, after any adjustment, and else 0."""
        p = self.p if self.p_holm is None else self.p_holm
        return 0 if p is None or p >= LEVEL else 1 if self.mean > 0 else -1


def paired_difference(pairs: Sequence[tuple[float, float]]) -> Difference:
    """The first of each pair less the second, by Student's t."""
    differences, n = [this - that for this, that in pairs], len(pairs)
    mean, baseline = fmean(differences), fmean(that for _, that in pairs)
    if n < FEWEST_PAIRS:
        return Difference(mean, baseline, n)
    error = stdev(differences) / math.sqrt(n)
    half = float(stdtrit(n - 1, 1 - LEVEL / 2)) * error
    p = 2 * float(stdtr(n - 1, -abs(mean) / error)) if error else float(mean == 0)
    return Difference(mean, baseline, n, (mean - half, mean + half), p)


def holm(family: Mapping[Key, Difference]) -> dict[Key, Difference]:
    """The same differences, with `p_holm` for each that has a p value."""
    tested = {key: found.p for key, found in family.items() if found.p is not None}
    adjusted, so_far = dict(family), 0.0
    for rank, key in enumerate(sorted(tested, key=tested.__getitem__)):
        so_far = max(so_far, min(1.0, (len(tested) - rank) * tested[key]))
        adjusted[key] = replace(family[key], p_holm=so_far)
    return adjusted
