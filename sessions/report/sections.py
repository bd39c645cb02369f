"""The sections of a comparison, in the order in which they are read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sessions.compare import counted
from sessions.report import figures_groups as side_by_side
from sessions.report import tables
from sessions.report.canvas import Picture
from sessions.report.figures_road import road_figures
from sessions.report.groups import Group
from sessions.report.page import Part, Section, Table
from sessions.report.quantities import CONDUCT, ENERGY, PAPER, WORKLOAD
from sessions.report.statistics import FEWEST_PAIRS, Comparison

MOST_OPEN_ROWS = 24  # a longer table of trips is folded away


def comparison_sections(
    groups: Sequence[Group], comparisons: Sequence[Comparison], most_routes: int
) -> list[Section]:
    shown = [group for group in groups if group.set_aside != "practice"] or groups
    routes = Counter(trip.road[0] for group in shown for trip in group.trips)
    along = [
        road_figures(_on_route(shown, route), f"-{number}" * (number > 1))
        for number, (route, _) in enumerate(routes.most_common(most_routes), 1)
    ]
    only = f"The sessions cover {len(routes)} routes. These figures show {len(along)} of them."
    lines = [picture for *pictures, _ in along for picture in pictures]
    sections = [
        _results(groups, shown),
        _differences(comparisons),
        Section("Along the route", [only] * (len(routes) > len(along)) + list[Part](lines)),
        _braking_energy(shown, [pictures[-1] for pictures in along]),
        _planner_instead(shown),
        _workload(shown, comparisons),
        Section("Sessions", [_folded(tables.sessions_table(groups))]),
    ]
    return [section for section in sections if section.parts]


def census(groups: Sequence[Group]) -> str:
    trips = [trip for group in groups for trip in group.trips]
    parts = []
    for driver, noun in (("human", "participant"), ("modelled", "modelled driver")):
        if own := [trip.who for trip in trips if trip.driver == driver]:
            parts.append(f"{len(own)} by {counted(len(set(own)), noun)}")
    if automated := sum(trip.driver == "none" for trip in trips):
        parts.append(f"{automated} by the automation alone")
    models = " Modelled drivers are programs, and are never pooled with people."
    modelled = any(trip.driver == "modelled" for trip in trips)
    return f"Sessions: {', '.join(parts)}.{models * modelled}"


def _results(groups: Sequence[Group], shown: Sequence[Group]) -> Section:
    energy = (
        f"Energy and time: means, with the standard deviation from n = {FEWEST_PAIRS}. n counts "
        "drivers, or routes for the automation alone. Net energy is what the battery gave, less "
        "what it got back; the other energies are at the wheels."
    )
    paper = (
        "Deceleration, and the number of signals that the automation met in each of the EDPS "
        "paper's transition conditions."
    )
    return Section(
        "Results",
        [
            *tables.means_table(groups, ENERGY, energy),
            side_by_side.energy_bars(shown),
            side_by_side.energy_against_time(shown),
            *tables.means_table(groups, CONDUCT, "How the trips were driven."),
            *tables.means_table(groups, PAPER, paper),
        ],
    )


def _differences(comparisons: Sequence[Comparison]) -> Section:
    parts: list[Part] = []
    if tested := [c for c in comparisons if len(c.pairs) >= FEWEST_PAIRS]:
        energy = (
            "Mean paired differences, with 95 % intervals from Student's t. Bold where the "
            "interval leaves out zero. Intervals are not adjusted for the number of comparisons."
        )
        parts += tables.differences_table(tested, ENERGY, energy)
        parts.append(side_by_side.differences(tested))
        parts += tables.differences_table(
            tested, CONDUCT, "The same, for how the trips were driven."
        )
    if few := [c for c in comparisons if 0 < len(c.pairs) < FEWEST_PAIRS]:
        caption = f"Differences only: below {FEWEST_PAIRS} pairs, n is too small for statistics."
        parts += tables.differences_table(few, ENERGY, caption)
    for unpaired in (c for c in comparisons if not c.pairs):
        automated = "none" in (unpaired.group.driver, unpaired.baseline.driver)
        missing = "route and vehicle" if automated else unpaired.unit
        parts.append(
            f"{unpaired.group.label} and {unpaired.baseline.label} have no {missing} in common, "
            "so there is no paired difference between them."
        )
    return Section("Differences", parts)


def _braking_energy(groups: Sequence[Group], places: Sequence[Picture]) -> Section:
    parts = [side_by_side.braking_energy(groups), *places, _folded(tables.losses_table(groups))]
    return Section("Where the braking energy went", parts)


def _planner_instead(groups: Sequence[Group]) -> Section:
    parts: list[Part] = []
    if any(trip.brakings for group in groups for trip in group.trips):
        parts += [
            "For each braking by a driver, EDPS plans from the same place and speed to the same "
            "end speed, in the same distance and time. So its gain comes from the shape of the "
            "braking alone: it may not start sooner, or avoid a stop.",
            tables.planner_table(groups),
        ]
        if braked := [g for g in groups if any(b.tier for t in g.trips for b in t.brakings)]:
            parts.append(side_by_side.planner_instead(braked))
        parts.append(tables.every_braking(groups))
    return Section("What the planner would have recovered", parts)


def _workload(groups: Sequence[Group], comparisons: Sequence[Comparison]) -> Section:
    parts: list[Part] = []
    if rated := [g for g in groups if any(WORKLOAD[0].key in t.values for t in g.trips)]:
        scales = "Raw NASA-TLX, 0 to 100. Higher is more load, or worse performance."
        paired = f"Paired differences in NASA-TLX, with 95 % intervals from n = {FEWEST_PAIRS}."
        parts += tables.means_table(rated, WORKLOAD, scales)
        parts.append(side_by_side.workload(rated))
        parts += tables.differences_table(comparisons, WORKLOAD, paired)
    return Section("Workload", parts)


def _on_route(groups: Sequence[Group], route: str) -> list[Group]:
    there = (replace(g, trips=tuple(t for t in g.trips if t.road[0] == route)) for g in groups)
    return [group for group in there if group.trips]


def _folded(table: Table) -> Part:
    if len(table.rows) <= MOST_OPEN_ROWS:
        return table
    return Section(f"{table.caption[:-1]} ({len(table.rows)} rows)", [replace(table, caption="")])
