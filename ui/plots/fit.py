"""The figure of `vehicle fit --plot`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edps.errors import InputError
from edps.files.save import saving
from edps.traces.agreement import MEASURES, agreement
from edps.traces.trace import Trace
from edps.units import KPH, Floats
from edps.vehicle.model import Vehicle

INK, FAINT, ORANGE = "#1f2933", "#b8c2cc", "#d55e00"
MOST_LOGS = 6  # drawn against time
SECOND_STEPS = 10


def save_fit_plot(path: Path, traces: Sequence[Trace], vehicle: Vehicle) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: end the plot's name in .png, .svg or .pdf.")
    shown = traces[:MOST_LOGS]
    figure = Figure(figsize=(11, 4 + 2.2 * len(shown)), layout="constrained")
    grid = figure.add_gridspec(len(shown) + 1, 2, height_ratios=[2.2] * len(shown) + [4])
    figure.suptitle(f"{vehicle.name}: battery power, as means over a second", parse_math=False)
    for row, trace in enumerate(shown):
        _draw_log(figure.add_subplot(grid[row, :]), trace, vehicle)
    figure.axes[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    seconds = np.hstack([_seconds(trace, vehicle) for trace in traces])
    _draw_scatter(figure.add_subplot(grid[-1, 0]), seconds)
    _draw_limit(figure.add_subplot(grid[-1, 1]), seconds, vehicle)
    with saving(path, replace=True) as draft:
        figure.savefig(draft, dpi=130)


def _seconds(trace: Trace, vehicle: Vehicle) -> Floats:
    """Rows of measured kW, modelled kW, speed and push; NaN where either was not logged."""
    assert trace.battery_w is not None
    powers_kw = trace.battery_w / 1e3, trace.modelled_w(vehicle) / 1e3
    steps = np.where(trace.logged, [*powers_kw, trace.mean_mps, trace.push_n(vehicle)], np.nan)
    whole = steps[:, : steps.shape[1] // SECOND_STEPS * SECOND_STEPS]
    means: Floats = whole.reshape(len(steps), -1, SECOND_STEPS).mean(axis=2)
    return means


def _draw_log(panel: Axes, trace: Trace, vehicle: Vehicle) -> None:
    measured_kw, modelled_kw, *_ = _seconds(trace, vehicle)
    panel.plot(measured_kw, color=INK, linewidth=1.2, label="Measured")
    panel.plot(modelled_kw, color=ORANGE, linewidth=0.7, label="Modelled")
    errors = zip(MEASURES, agreement(trace, vehicle).errors, strict=True)
    told = ", ".join(f"{name.lower()} {error:+.1%}" for name, error in errors if error is not None)
    panel.set_title(f"{trace.name}: {told}", loc="left", fontsize="medium", parse_math=False)
    panel.set(xlabel="Time (s)", ylabel="Drawn (kW)")
    panel.margins(x=0)


def _draw_scatter(panel: Axes, seconds: Floats) -> None:
    panel.axline((0, 0), slope=1, color=FAINT, zorder=0)
    panel.plot(seconds[0], seconds[1], ".", color=INK, markersize=2)
    panel.set(xlabel="Measured (kW)", ylabel="Modelled (kW)")


def _draw_limit(panel: Axes, seconds: Floats, vehicle: Vehicle) -> None:
    """What the battery took in, as a force, beside what the fitted limit would give it."""
    measured_kw, _, speed_mps, push_n = seconds[:, (seconds[3] < 0) & (seconds[2] > 1)]
    for label, kn, colour in (
        ("Braking asked", -push_n / 1e3, FAINT),
        ("Taken in", -measured_kw / speed_mps, INK),
    ):
        panel.plot(speed_mps / KPH, kn, ".", color=colour, markersize=3, label=label)
    speeds = np.linspace(1, speed_mps.max(initial=10), 300)
    most_kn = -vehicle.batteries_w(-vehicle.regen_limits_n(speeds), speeds) / speeds / 1e3
    panel.plot(speeds / KPH, most_kn, color=ORANGE, label="Most, as fitted")
    panel.set(xlabel="Speed (km/h)", ylabel="Power over speed (kN)", xlim=0, ylim=0)
    panel.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, markerscale=3)
