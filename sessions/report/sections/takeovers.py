"""Take-overs: those that were called for, answered or not, and overrides apart."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from edps.units import KPH
from sessions.report.figures.groups import takeover_times
from sessions.report.page import Cell, Part, Section, Table
from sessions.report.quantities import TAKEOVER, TAKEOVER_QUALITY, TAKEOVER_TIME
from sessions.report.sections.tables import (
    NOTHING,
    WHOSE,
    Row,
    differences_table,
    listing,
    means_table,
    members,
    number,
    whose,
)
from sessions.report.trips.groups import Group
from sessions.report.trips.pairs import Comparison
from sessions.summary.takeovers import AFTER_S, OVERRIDE, REQUESTS, SILENT

CAUSES = {
    "works": "Road works",
    "operator": "Operator",
    "emergency": "Emergency",
    SILENT: "Silent failure",
}
_WHEN = ("Time (s)", "At (m)", "Speed (km/h)")

Takeover = Mapping[str, Any]


def section(groups: Sequence[Group], comparisons: Sequence[Comparison]) -> Section:
    parts: list[Part] = []
    if concerned := [group for group in groups if any(trip.takeovers for trip in group.trips)]:
        means = (
            "Take-over time and quality: means over drivers. Times are of the answered ones alone, "
            "so read them beside the unanswered above. Quality is watched from the request until "
            f"{AFTER_S:g} s after the input, and on to any road works. Its means leave out "
            "the operator's requests, which have no hazard behind them."
        )
        parts += [_counts(concerned), *means_table(concerned, TAKEOVER, means)]
        if timed := [g for g in concerned if any(row["answered"] for row in _of(g))]:
            parts.append(takeover_times(timed))
        parts += differences_table(comparisons, TAKEOVER, "Paired differences in take-overs.")
        parts += listing(_each_called_for(concerned)) + listing(_each_override(concerned))
    return Section("Take-overs", parts)


def _of(group: Group) -> list[Takeover]:
    return [row for trip in group.trips for row in trip.takeovers]


def _counts(groups: Sequence[Group]) -> Table:
    rows: list[Row] = []
    for group in groups:
        every = _of(group)
        inputs = Counter(row["input"] for row in every if row["answered"])
        counts = []
        for sources in (REQUESTS, (SILENT,)):
            own = [row for row in every if row["source"] in sources]
            counts += [len(own), sum(not row["answered"] for row in own)]
        counts.append(sum(row["minimum_risk_stop"] for row in every))
        counts.append(sum(row["source"] == OVERRIDE for row in every))
        first = ", ".join(f"{name} {count}" for name, count in inputs.most_common())
        rows.append([group.label, first or NOTHING, *map(str, counts)])
    headings = [
        *("Condition", "First input of the answers", "Requests", "Unanswered", "Silent failures"),
        *("Unanswered", "Minimum-risk stops", "Overrides"),
    ]
    caption = "Totals over all trips. An override is a take-over that nothing called for."
    return Table(caption, headings, rows, 2)


def _each_called_for(groups: Sequence[Group]) -> Table:
    rows = [
        [
            *whose(group, trip),
            CAUSES.get(row["source"], row["source"]),
            *_when(row),
            _answer(row),
            *_quality(row),
        ]
        for group, trip in members(groups)
        for row in trip.takeovers
        if row["source"] != OVERRIDE
    ]
    quality = (quantity.heading for quantity in TAKEOVER_QUALITY.values())
    headings = [*WHOSE, "Cause", *_WHEN, "Take-over time (s), first input", *quality]
    return Table("Every request and silent failure.", headings, rows, 2)


def _each_override(groups: Sequence[Group]) -> Table:
    rows = [
        [*whose(group, trip), *_when(row), row["input"] or NOTHING, *_quality(row)]
        for group, trip in members(groups)
        for row in trip.takeovers
        if row["source"] == OVERRIDE
    ]
    quality = (quantity.heading for quantity in TAKEOVER_QUALITY.values())
    return Table("Every override.", [*WHOSE, *_WHEN, "Input", *quality], rows, 2)


def _when(row: Takeover) -> list[str]:
    speed = NOTHING if row["speed_mps"] is None else f"{row['speed_mps'] / KPH:.0f}"
    return [f"{row['time_s']:.1f}", f"{row['distance_m']:,.0f}", speed]


def _answer(row: Takeover) -> Cell:
    stage = "minimum-risk stop" if row["minimum_risk_stop"] else "urgent" * row["urgent"]
    if not row["answered"]:
        return Cell("unanswered", stage, bold=True)
    notes = "\n".join(filter(None, (row["input"], stage)))
    return Cell(number(TAKEOVER_TIME, row["takeover_time_s"]), notes)


def _quality(row: Takeover) -> list[str]:
    return [number(quantity, row[name]) for name, quantity in TAKEOVER_QUALITY.items()]
