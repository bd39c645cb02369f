"""A trip with all that a page shows of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sessions.measures.approaches import MEASURED, event_measures, scores_of_visit, trip_measures
from sessions.measures.moments import takeover_measures
from sessions.measures.pedals import driver_brakes
from sessions.questionnaires.answers import read_answers
from sessions.read import Session
from sessions.report.quantities import TAKEOVER_QUALITY
from sessions.report.trips.counterfactual import NO_TRACE, Trace, brakings
from sessions.report.trips.trip import Loss, Trip, trip_of
from sessions.summary.motion import Columns
from sessions.summary.takeovers import OVERRIDE
from sim.sample import NONE, STEP_S

TRACE_POINTS = 900  # about one for each pixel across a figure
MOMENTS = ("note", "operator_request", "collision")


def read_trip(session: Session, replan: bool = True) -> Trip:
    """Without `replan` it has no brakings, which take longer than all the rest."""
    columns = session.columns(*MEASURED, *["soc"] * bool(session.vehicle.battery))
    events, trace = event_measures(session), _trace(columns)
    takeovers, scores = takeover_measures(session), scores_of_visit(session)
    measures = trip_measures(session, events) | _quality(takeovers) | _per_trip(session, trace)
    trip = trip_of(session, measures | {score_key(key): s.value for key, s in scores.items()})
    losses = [Loss(row["kind"], row["position_m"], row["friction_j"]) for row in events]
    rest_j = trip.values["friction_j"] - sum(loss.friction_j for loss in losses)
    rows = np.unique(np.linspace(0, len(trace.time_s) - 1, TRACE_POINTS).astype(np.intp))
    pressed = _driver_slows(session, columns)
    asked = (replace(a, overruled=False) for a in read_answers(session.path).values())
    return replace(
        trip,
        trace=trace.at(rows),
        losses=(*losses, Loss("end", trip.values["distance_m"], rest_j)),
        brakings=tuple(brakings(trace, pressed, session.route, session.vehicle) if replan else ()),
        takeovers=tuple(takeovers),
        moments=tuple(event for event in session.events if event["type"] in MOMENTS),
        scores=scores,
        reasons_to_stop=tuple(filter(None, (answers.reason_to_stop() for answers in asked))),
    )


def score_key(column: str) -> str:
    """Among a trip's values, where a questionnaire's names must not meet a measure's."""
    return f"score {column}"


def _driver_slows(session: Session, columns: Columns) -> NDArray[np.bool_]:
    """A real car, or one with lift-off slowing, can stop with no foot on the brake."""
    if session.driver != "recorded" and not session.settings.lift_off_mps2:
        return driver_brakes(columns)
    braked = columns["regen_n"] + columns["friction_n"] > 0
    slows: NDArray[np.bool_] = braked & (columns["control"] == "driver")
    return slows


def _trace(columns: Columns) -> Trace:
    if not len(time_s := columns["time_s"]):  # killed before its first row
        return NO_TRACE
    step_m = np.diff(columns["distance_m"], prepend=0.0)
    sums = (
        np.cumsum(columns[f"{force}_n"] * step_m) for force in ("regen", "friction", "traction")
    )
    drawn_j = (np.cumsum(columns["battery_w"]) - columns["battery_w"][0]) * STEP_S
    soc = columns.get("soc", np.full(len(time_s), NONE))
    return Trace(time_s, columns["distance_m"], columns["speed_mps"], soc, drawn_j, *sums)


def _quality(takeovers: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """Means over the requests and silent failures that had a hazard behind them."""
    called_for = [row for row in takeovers if row["source"] not in (OVERRIDE, "operator")]
    return {
        quantity.key: fmean(known)
        for name, quantity in TAKEOVER_QUALITY.items()
        if (known := [row[name] for row in called_for if row[name] is not None])
    }


def _per_trip(session: Session, trace: Trace) -> dict[str, float]:
    figures, found = session.figures, {}
    if figures["distance_m"] > 0:
        found["net_j_per_m"] = figures["net_j"] / figures["distance_m"]
    if (start := float(trace.soc[0])) != NONE:
        end = float(trace.soc[-1])
        found |= {"soc_start": start, "soc_end": end, "soc_used": start - end}
    return found
