"""The page of `reproduce`: our results beside the paper's, then the corridor planner."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sessions.compare import counted
from sessions.report.canvas import GREY, Picture, blank, finish, house_style, legend_below
from sessions.report.claims import (
    ABOUT_TWICE,
    CLAIMS,
    DRIVERS,
    FAILS,
    HOLDS,
    PAPER_RESULTS,
    UNCLEAR,
    Finding,
    judge,
)
from sessions.report.findings import cautions, share_words
from sessions.report.groups import Group, group_trips
from sessions.report.page import Cell, Page, Section, Table
from sessions.report.quantities import NET, PAPER, RECOVERED, TIME, Quantity
from sessions.report.sections import comparison_sections
from sessions.report.statistics import (
    FEWEST_PAIRS,
    Difference,
    compare,
    group_mean,
    unit_means,
)
from sessions.report.tables import NOTHING, difference_cell
from sessions.report.trip import Trip

ByPreview = Mapping[int, Group]

SHADES = {  # darker for a longer preview
    "edps": {100: "#8cc4ec", 150: "#4b9fd8", 200: "#0072b2", 500: "#3f4aa0", 1000: "#14204f"},
    "corridor": {200: "#f0b03c", 500: "#dd6b10", 1000: "#93300a"},
}


def reproduction_page(trips: Sequence[Trip]) -> Page:
    groups = [replace(group, colour=_colour(group)) for group in group_trips(trips)]
    models, *automated = (group for group in groups if group.counted)
    edps, corridor = (
        {round(_preview_m(g)): g for g in automated if g.trips[0].settings.planner == planner}
        for planner in SHADES
    )
    found = [judge(claim, {DRIVERS: models, **edps}) for claim in CLAIMS]
    with house_style():
        sections = [
            _paper_section(found, models, edps),
            _corridor_section(edps, corridor),
            *comparison_sections(groups, [compare(group, models) for group in automated], 1),
        ]
    layouts, route = len(edps[200].trips), trips[0].route
    setup = (
        f"{counted(len(unit_means(models, TIME.key)), 'modelled driver')} and the automation each "
        f"drove {counted(layouts, 'signal layout')} of {route.length_m / 1000:g} km and "
        f"{len(route.signals)} signals in the {trips[0].vehicle.name}. The paper had ten people on "
        "one layout, which it does not publish. Modelled drivers are programs fitted to real "
        "stops, so nothing here is a finding about people."
    )
    lead = [_tally(found, layouts), _corridor_words(edps, corridor), setup]
    title = "The EDPS paper's experiment, run again"
    warnings = cautions(groups, routes_are_paired=True)
    return Page(title, _opening(models, edps), lead, warnings, sections)


def _preview_m(group: Group) -> float:
    return group.trips[0].settings.preview_m


def _colour(group: Group) -> str:
    shades = SHADES[group.trips[0].settings.planner]
    return shades[round(_preview_m(group))] if group.driver == "none" else GREY


def _difference(group: Group, baseline: Group, quantity: Quantity) -> Difference:
    difference = compare(group, baseline).difference(quantity.key)
    assert difference
    return difference


def _opening(models: Group, edps: ByPreview) -> str:
    far, near = (share_words(_difference(edps[m], models, NET), NET) for m in (200, 100))
    return (
        f"Against modelled drivers, EDPS drew {far} net energy with a 200 m preview, "
        f"and {near} with a 100 m preview."
    )


def _tally(found: Sequence[Finding], layouts: int) -> str:
    if layouts < FEWEST_PAIRS:
        return (
            f"{counted(layouts, 'layout')} cannot tell which of the paper's claims hold: "
            f"n is too small for statistics. Run {FEWEST_PAIRS} or more."
        )
    verdicts = [finding.verdict for finding in found]
    holds, fails, unclear = map(verdicts.count, (HOLDS, FAILS, UNCLEAR))
    return (
        f"Of {len(found)} claims in the paper, {holds} {'holds' if holds == 1 else 'hold'} here, "
        f"{fails} {'does' if fails == 1 else 'do'} not, and {unclear} could go either way."
    )


def _paper_section(found: Sequence[Finding], models: Group, edps: ByPreview) -> Section:
    claims = Table(
        "The paper's claims, paired by layout. A claim holds when its whole 95 % interval meets "
        "the claim, and does not when none of it does. Unless a preview is named, EDPS "
        f"is the mean of 100, 150 and 200 m. About twice means {ABOUT_TWICE:g} times or more.",
        ["Claim", "Here", "In the paper", "Here, with modelled drivers", "Difference", "n"],
        [_claim_row(finding) for finding in found],
        word_columns=2,
    )
    quantities = (TIME, RECOVERED, *PAPER)
    rows: list[list[str | Cell]] = []
    for preview_m, published in PAPER_RESULTS.items():
        theirs = [q.number(value) for q, value in zip(quantities, published, strict=True)]
        rows.append([f"Paper, EDPS {preview_m} m", *(n.removesuffix(".0") for n in theirs)])
        rows.append(
            [f"Here, EDPS {preview_m} m", *(_spread(edps[preview_m], q) for q in quantities)]
        )
    rows.append(["Here, modelled drivers", *(_spread(models, q) for q in quantities)])
    beside = Table(
        "The paper's table beside our means, with the range over layouts or drivers. The paper's "
        "decelerations are as printed; its peaks are about all that a tyre can give.",
        ["", *(quantity.heading for quantity in quantities)],
        rows,
    )
    return Section("Beside the paper", [claims, beside])


def _claim_row(finding: Finding) -> list[str | Cell]:
    claim, difference = finding.claim, finding.difference
    quantity = claim.quantity
    interval = quantity.interval_words(difference.interval) if difference.interval else ""
    verdict = finding.verdict if interval else "Too few layouts"
    return [
        claim.words,
        Cell(verdict, bold=finding.verdict != UNCLEAR),
        claim.in_paper,
        share_words(difference, quantity),
        Cell(quantity.with_unit(difference.mean, "+"), interval),
        str(difference.n),
    ]


def _spread(group: Group, quantity: Quantity) -> Cell:
    if not (values := unit_means(group, quantity.key)):
        return Cell(NOTHING)
    ends = f"{quantity.number(min(values))} to {quantity.number(max(values))}"
    return Cell(
        quantity.number(float(np.mean(values))),
        ends.replace(".0 ", " ").removesuffix(".0") * (len(values) > 1),
    )


def _corridor_words(edps: ByPreview, corridor: ByPreview) -> str:
    near, far = min(corridor), max(corridor)
    net, time = (share_words(_difference(corridor[far], edps[near], q), q) for q in (NET, TIME))
    method, knowledge, alone = (
        NET.with_unit(_difference(group, baseline, NET).mean, "+")
        for group, baseline in (
            (corridor[near], edps[near]),
            (corridor[far], corridor[near]),
            (edps[far], edps[near]),
        )
    )
    return (
        f"The corridor planner at {far:,} m drew {net} net energy than EDPS at {near} m, in {time} "
        f"time. Its method accounts for {method}, at the same {near} m, and seeing {far:,} m for "
        f"{knowledge}. The same knowledge changes EDPS by {alone}."
    )


def _corridor_section(edps: ByPreview, corridor: ByPreview) -> Section:
    near, layouts = min(corridor), len(edps[200].trips)
    rows: list[list[str | Cell]] = []

    def change(group: Group, baseline: Group, quantity: Quantity) -> Cell:
        found = None if group is baseline else _difference(group, baseline, quantity)
        return difference_cell(found, quantity, layouts)

    for quantity in (NET, TIME):
        for preview_m in corridor:
            both = edps[preview_m], corridor[preview_m]
            rows.append(
                [
                    f"{quantity.heading} at {preview_m:,} m",
                    *(quantity.number(group_mean(group, quantity.key) or 0) for group in both),
                    change(both[1], both[0], quantity),
                    change(both[0], edps[near], quantity),
                    change(both[1], corridor[near], quantity),
                ]
            )
    table = Table(
        f"Method is corridor less EDPS at the same preview. Knowledge is a planner less itself at "
        f"{near} m. Paired by layout, n = {layouts}, with 95 % intervals from n = {FEWEST_PAIRS}.",
        ["", "EDPS", "Corridor", "Method", "Knowledge, for EDPS", "Knowledge, for corridor"],
        rows,
    )
    words = (
        "The corridor planner has two advantages over the paper's EDPS. It may see further, and "
        "it works the accelerator as well as the brake, for least net energy plus a price on time. "
        "Giving both planners the same previews tells the two apart."
    )
    return Section("Knowledge and method", [words, table, _preview_figure(edps, corridor)])


def _preview_figure(edps: ByPreview, corridor: ByPreview) -> Picture:
    figure = blank(2.6)
    for axes, quantity in zip(figure.subplots(1, 2), (NET, TIME), strict=True):
        keys = []
        for groups, colour, marker in ((edps, "#0072b2", "o"), (corridor, "#dd6b10", "s")):
            values = (
                np.array([unit_means(g, quantity.key) for g in groups.values()]) / quantity.scale
            )
            axes.plot(list(groups), values, color=colour, linewidth=0.5, alpha=0.4)
            keys += axes.plot(
                list(groups), values.mean(1), color=colour, marker=marker, ms=4, lw=1.6
            )
        axes.set(xlabel="Preview (m)", ylabel=quantity.heading, xticks=[min(edps), *corridor])
        axes.set_ylim(bottom=0 if quantity is NET else None)
        axes.grid()
    legend_below(figure, keys, ["EDPS", "Corridor"])
    caption = "The two planners against preview. Thin lines are layouts, and thick lines means."
    return finish(figure, "preview", caption)
