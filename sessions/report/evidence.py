"""The statistics behind a finding, as a sentence."""

from sessions.faults import counted
from sessions.report.quantities import Quantity, p_words
from sessions.report.trips.statistics import Difference


def evidence_words(found: Difference, quantity: Quantity, unit: str) -> str:
    """`unit` is what n counts."""
    pairs = counted(found.n, unit)
    if not found.interval or found.p_holm is None:
        return f"That rests on {pairs}, too few for statistics."
    return (
        f"{quantity.name} differed by {quantity.with_unit(found.mean, '+')} (95 % interval "
        f"{quantity.interval_words(found.interval)}, Holm {p_words(found.p_holm)}), n = {pairs}."
    )
