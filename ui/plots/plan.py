"""The figure of `plan --plot`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edps.errors import InputError
from edps.event import Event, Plan
from edps.files.save import cannot_write
from edps.planners.fast import Node, search
from edps.vehicle.energy import forces_along
from edps.vehicle.model import Vehicle

INK, FAINT, GREEN, RED, BLUE = "#1f2933", "#b8c2cc", "#009e73", "#d55e00", "#0072b2"
MOST_CANDIDATES = 30  # drawn at each node


def save_plan_plot(path: Path, event: Event, plan: Plan, vehicle: Vehicle, planner: str) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: end the plot's name in .png, .svg or .pdf.")
    nodes = search(event, vehicle)[1] if planner == "edps" and np.ptp(plan.speed_mps) else []
    rows = 4 if nodes else 3
    figure = Figure(figsize=(8, 2.3 * rows), layout="constrained")
    axes = figure.subplots(rows, sharex=True)
    figure.suptitle(
        f"{planner}, {vehicle.name}: {plan.regen_j / 1e3:.1f} kJ recovered, "
        f"{plan.friction_j / 1e3:.1f} kJ to friction",
        parse_math=False,
    )
    forces = forces_along(vehicle, event.grade, plan.time_s, plan.speed_mps)
    time_s = forces.time_s

    axes[0].plot(plan.time_s, plan.speed_mps, color=INK)
    axes[0].set_ylabel("Speed (m/s)")
    slope = axes[0].twinx()
    slope.plot(time_s, 100 * np.tan(forces.slope_rad), color=BLUE, linestyle="--")
    slope.set_ylabel("Slope (%), dashed", color=BLUE)

    regen_kn, friction_kn = forces.regen_n / 1e3, forces.friction_n / 1e3
    axes[1].stackplot(
        time_s, regen_kn, friction_kn, colors=[GREEN, RED], labels=["Regeneration", "Friction"]
    )
    axes[1].fill_between(
        time_s, -forces.traction_n / 1e3, color=BLUE, linewidth=0, label="Traction"
    )
    axes[1].plot(time_s, forces.regen_limit_n / 1e3, color=INK, linestyle=":", label="Limit")
    axes[1].set_ylabel("Braking force (kN)")

    _draw_decelerations(axes[2], plan, nodes)
    if nodes:
        _draw_durations(axes[3], plan, nodes)
    for panel in axes[1:]:
        panel.legend(
            loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, borderaxespad=0
        )
    axes[-1].set(xlabel="Time (s)", xlim=(-0.01 * event.time_s, event.time_s))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=130)
    except OSError as error:
        raise cannot_write(path, error) from None


def _draw_decelerations(panel: Axes, plan: Plan, nodes: list[Node]) -> None:
    middle_s = (plan.time_s[1:] + plan.time_s[:-1]) / 2
    for node in nodes:
        tails = node.candidates_mps2[:: len(node.candidates_mps2) // MOST_CANDIDATES + 1]
        lines = panel.plot(middle_s[node.step :], tails.T, color=FAINT, linewidth=0.4)
        if node.step == 0:
            lines[0].set_label("Candidates")
    panel.plot(middle_s, -np.diff(plan.speed_mps) / plan.time_s[1], color=INK, label="Chosen")
    panel.set_ylabel("Deceleration (m/s²)")


def _draw_durations(panel: Axes, plan: Plan, nodes: list[Node]) -> None:
    at_s = plan.time_s[[node.step for node in nodes]]
    low_s, high_s = np.array([node.bounds_s for node in nodes]).T
    panel.vlines(at_s, low_s, np.maximum(high_s, low_s), color=FAINT, linewidth=5, label="Allowed")
    panel.plot(at_s, [node.duration_s for node in nodes], "o", color=INK, label="Chosen")
    panel.axhline(plan.time_s[-1], color=BLUE, linestyle="--", linewidth=0.8, label="Event's time")
    panel.set(ylabel="$N_d$ (s)", ylim=(0, 1.6 * plan.time_s[-1]))
