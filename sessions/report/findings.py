"""What a report says in words: its finding, and what a reader must know before trusting it."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sessions.compare import counted
from sessions.report.groups import Group
from sessions.report.quantities import NET, RECOVERED, SHARE, TIME, Quantity
from sessions.report.statistics import Comparison, Difference, group_mean
from sessions.report.trip import Trip

MOST_NAMED = 6
SAME_DISTANCE = 0.02


def findings(groups: Sequence[Group], comparisons: Sequence[Comparison]) -> list[str]:
    """The first is the report's opening. Net energy leads, as recovered energy alone misleads."""
    paired = [_paired(comparison) for comparison in comparisons if comparison.pairs]
    alone = [g for g in groups if g.counted] or groups
    alone = [
        g for g in alone if not any(c.pairs and g in (c.group, c.baseline) for c in comparisons)
    ]
    opening = list(paired[0]) if paired else []
    return [*opening, *map(" ".join, paired[1:]), *map(_described, alone)]


def share_words(difference: Difference, quantity: Quantity) -> str:
    """Such as "12 % less", or "0.30 MJ more" where a percentage would mean nothing."""
    direction = "more" if difference.mean > 0 else "less"
    if difference.baseline > 0 and difference.mean > -difference.baseline:
        percent = abs(100 * difference.mean / difference.baseline)
        if percent < 0.05:
            return "the same"
        return f"{percent:.{1 if percent < 9.95 else 0}f}\N{NO-BREAK SPACE}% {direction}"
    return (
        f"{quantity.with_unit(abs(difference.mean))} {direction}" if difference.mean else "the same"
    )


def _paired(comparison: Comparison) -> tuple[str, str]:
    """A finding, and the evidence for it."""
    net, recovered, time = (comparison.difference(q.key) for q in (NET, RECOVERED, TIME))
    assert net and recovered and time
    this, that = comparison.group.label, comparison.baseline.label
    pairs = counted(net.n, comparison.unit)
    finding = (
        f"Compared with {that}, {this} drew {share_words(net, NET)} net energy, "
        f"recovered {share_words(recovered, RECOVERED)} and took {share_words(time, TIME)} time."
    )
    if not net.interval:
        return finding, f"That rests on {pairs}, too few for statistics."
    evidence = f"Net energy differed by {_estimate(net)}, n = {pairs}."
    if not net.sign:
        return f"There is no clear difference in net energy between {this} and {that}.", evidence
    unclear = [name for name, d in (("recovered energy", recovered), ("time", time)) if not d.sign]
    doubt = f" The difference in {' and in '.join(unclear)} may be chance." if unclear else ""
    return finding, evidence + doubt


def _described(group: Group) -> str:
    net, recovered, time = (
        q.with_unit(group_mean(group, q.key) or 0.0) for q in (NET, RECOVERED, TIME)
    )
    share = group_mean(group, SHARE.key)
    of_braking = f", {SHARE.with_unit(share)} of the braking energy" if share is not None else ""
    over = f"On average over {n} trips" if (n := len(group.trips)) > 1 else "In one trip"
    return f"{over}, {group.label} drew {net} net in {time} and recovered {recovered}{of_braking}."


def cautions(groups: Sequence[Group], routes_are_paired: bool = False) -> list[str]:
    trips = [trip for group in groups for trip in group.trips]
    kept = [trip for trip in trips if not trip.set_aside]
    compared, found = kept or trips, []
    routes = {trip.road[0]: trip.route.name for trip in trips if not trip.practice}
    vehicles = {trip.road[1]: trip.vehicle.name for trip in trips if not trip.practice}
    for kind, names in (("route", {} if routes_are_paired else routes), ("vehicle", vehicles)):
        if len(names) > 1:
            uses = Counter(names.values())
            listed = _some(f"{name} in {n} versions" if n > 1 else name for name, n in uses.items())
            found.append(
                f"The sessions differ in {kind} ({listed}). "
                f"Differences between conditions may come from the {kind}."
            )
    if broken := [trip for trip in trips if not trip.complete]:
        found.append(
            f"{counted(len(broken), 'session')} ended early, marked incomplete and "
            f"left out of every comparison: "
            f"{_some(trip.name for trip in broken)}."
        )
    for fault in dict.fromkeys(fault for trip in trips for fault in trip.faults):
        hit = [trip for trip in trips if fault in trip.faults]
        found.append(f"{counted(len(hit), 'session')} {fault}: {_some(t.name for t in hit)}.")
    if cut := _cut_short(compared):
        found.append(
            f"{counted(len(cut), 'session')} ended at a time limit, so the trips "
            f"differ in distance and in their totals: {_some(trip.name for trip in cut)}."
        )
    if (
        len(unnamed := [trip for trip in kept if trip.driver == "human" and not trip.participant])
        > 1
    ):
        found.append(
            f"{len(unnamed)} sessions have no participant id, and are taken to be one person's."
        )
    return found


def _cut_short(trips: Sequence[Trip]) -> list[Trip]:
    distances_m = [trip.values["distance_m"] for trip in trips]
    if min(distances_m) >= (1 - SAME_DISTANCE) * max(distances_m):
        return []
    return [t for t in trips if t.complete and t.values["distance_m"] < t.route.length_m - 1]


def _estimate(net: Difference) -> str:
    assert net.interval
    return f"{NET.with_unit(net.mean, '+')} (95 % interval {NET.interval_words(net.interval)})"


def _some(names: Iterable[str]) -> str:
    every = list(names)
    more = f" and {len(every) - MOST_NAMED} more" if len(every) > MOST_NAMED else ""
    return ", ".join(every[:MOST_NAMED]) + more
