"""The report's tables."""

from collections.abc import Sequence
from statistics import fmean, stdev

from edps.units import KPH
from sessions.report.counterfactual import Braking
from sessions.report.groups import Group
from sessions.report.page import Cell, Section, Table
from sessions.report.quantities import ENERGY, Quantity
from sessions.report.statistics import FEWEST_PAIRS, Comparison, Difference, unit_means
from sessions.report.trip import Loss, Trip

WORST_PLACES = 3
NOTHING = "\N{EN DASH}"


def means_table(
    groups: Sequence[Group], quantities: Sequence[Quantity], caption: str
) -> list[Table]:
    """One table, or none if no group has any of these quantities."""
    values = {(g, q): unit_means(g, q.key) for g in groups for q in quantities}
    shown = [q for q in quantities if any(values[g, q] for g in groups)]
    rows: list[list[str | Cell]] = []
    for group in groups:
        if n := max((len(values[group, q]) for q in shown), default=0):
            rows.append([group.label, str(n), *(_mean(values[group, q], q, n) for q in shown)])
    return [Table(caption, ["Condition", "n", *(q.heading for q in shown)], rows)] if rows else []


def _mean(values: Sequence[float], quantity: Quantity, n: int) -> Cell:
    if not values:
        return Cell(NOTHING)
    notes = [f"± {quantity.number(stdev(values))}"] if len(values) >= FEWEST_PAIRS else []
    notes += [f"n = {len(values)}"] * (len(values) != n)
    return Cell(quantity.number(fmean(values)), ", ".join(notes))


def differences_table(
    comparisons: Sequence[Comparison], quantities: Sequence[Quantity], caption: str
) -> list[Table]:
    found = {(c, q): c.difference(q.key) for c in comparisons for q in quantities}
    shown = [q for q in quantities if any(found[c, q] for c in comparisons)]
    rows = [
        [
            Cell(c.group.label, f"against {c.baseline.label}"),
            Cell(str(len(c.pairs)), c.unit.split()[-1] + "s" * (len(c.pairs) != 1)),
            *(difference_cell(found[c, q], q, len(c.pairs)) for q in shown),
        ]
        for c in comparisons
        if any(found[c, q] for q in shown)
    ]
    return [Table(caption, ["Comparison", "n", *(q.heading for q in shown)], rows)] if rows else []


def difference_cell(difference: Difference | None, quantity: Quantity, n: int) -> Cell:
    if not difference:
        return Cell(NOTHING)
    notes = [quantity.interval_words(difference.interval)] if difference.interval else []
    notes += [f"n = {difference.n}"] * (difference.n != n)
    return Cell(quantity.number(difference.mean, "+"), ", ".join(notes), bool(difference.sign))


def losses_table(groups: Sequence[Group]) -> Table:
    rows = []
    for group, trip in _members(groups):
        worst = sorted(trip.losses, key=lambda loss: -loss.friction_j)[:WORST_PLACES]
        cells = [_loss(loss) for loss in worst if loss.friction_j >= 500]
        cells += [Cell(NOTHING)] * (WORST_PLACES - len(cells))
        rows.append([*_whose(group, trip), _kj(trip.values["friction_j"]), *cells])
    headings = [*_WHOSE, "All friction (kJ)", "Largest loss", "Second", "Third"]
    return Table("The places where each trip lost most to friction.", headings, rows, 2)


def _loss(loss: Loss) -> Cell:
    return Cell(f"{_kj(loss.friction_j)} kJ", f"{loss.kind} at {loss.position_m:,.0f} m")


def planner_table(groups: Sequence[Group]) -> Table:
    rows = []
    for group in groups:
        if every := [braking for trip in group.trips for braking in trip.brakings]:
            planned = [braking for braking in every if braking.tier]
            sums_j = (
                sum(b.regen_j for b in planned),
                sum(b.planned_regen_j for b in planned),
                sum(b.planned_traction_j - b.traction_j for b in planned),
                sum(b.gain_j for b in planned),
                sum(b.friction_j for b in every if not b.tier),
            )
            means = [_kj(sum_j / len(group.trips)) for sum_j in sums_j]
            rows.append([group.label, f"{len(every):,}", f"{len(planned):,}", *means])
    headings = [
        *("Condition", "Brakings", "With a plan", "Driver recovered (kJ)"),
        *("Planner would have (kJ)", "Its extra traction (kJ)", "Its gain (kJ)"),
        "Friction in brakings with no plan (kJ)",
    ]
    caption = (
        "Drivers' brakings beside the planner's. Energies are per trip. A braking has no plan when "
        "none meets it within 5 m/s² and 5 m/s³; it is left out on both sides."
    )
    return Table(caption, headings, rows)


def every_braking(groups: Sequence[Group]) -> Section:
    headings = [
        *("At (m)", "Time (s)", "Speed (km/h)", "Takes (s)", "Recovered (kJ)", "Friction (kJ)"),
        *("Planner recovers (kJ)", "Its gain (kJ)", "Limits"),
    ]
    trips = [
        Section(
            f"{group.label}: {trip.who}, {trip.name}",
            [Table("", headings, [_braking(braking) for braking in trip.brakings], 0)],
        )
        for group, trip in _members(groups)
        if trip.brakings
    ]
    return Section("Every braking, trip by trip", trips)


def _braking(b: Braking) -> list[str]:
    planned = [_kj(b.planned_regen_j, 1), _kj(b.gain_j, 1), b.tier] if b.tier else []
    return [
        *(f"{b.distance_m:,.0f}", f"{b.time_s:.1f}"),
        *(f"{b.start_mps / KPH:.0f} to {b.end_mps / KPH:.0f}", f"{b.duration_s:.1f}"),
        *(_kj(b.regen_j, 1), _kj(b.friction_j, 1)),
        *(planned or (NOTHING, NOTHING, "no plan")),
    ]


def sessions_table(groups: Sequence[Group]) -> Table:
    rows = [
        [
            *_whose(group, trip),
            Cell(trip.route.name, trip.vehicle.name),
            *(q.number(trip.values[q.key]) if q.key in trip.values else NOTHING for q in ENERGY),
        ]
        for group, trip in _members(groups)
    ]
    return Table("Every session.", [*_WHOSE, "Route", *(q.heading for q in ENERGY)], rows, 3)


_WHOSE = ("Condition", "Driver")


def _whose(group: Group, trip: Trip) -> list[str | Cell]:
    return [group.label, Cell(trip.who, trip.name)]


def _members(groups: Sequence[Group]) -> list[tuple[Group, Trip]]:
    return [(group, trip) for group in groups for trip in group.trips]


def _kj(energy_j: float, decimals: int = 0) -> str:
    return Quantity("", "", "kJ", 1000, decimals).number(energy_j)
