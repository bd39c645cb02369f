"""One session, boiled down to what a report needs of it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from edps.errors import InputError
from edps.vehicle.model import Vehicle
from sessions.compare import faults
from sessions.measures.approaches import MEASURED, event_measures, trip_measures
from sessions.read import Session, open_session
from sessions.report.counterfactual import Braking, Trace, brakings
from sessions.store.layout import META_FILE
from sim.automation.handover import BRAKE_THRESHOLD
from sim.road.route import Route
from sim.settings import Settings

DRIVERS = ("human", "modelled", "none")
TRACE_POINTS = 900  # about one for each pixel across a figure


@dataclass(frozen=True)
class Loss:
    """Energy lost to friction on the way to a signal, a turn or the end of the trip."""

    kind: str
    position_m: float
    friction_j: float


@dataclass(frozen=True, eq=False)
class Trip:
    name: str
    driver: str
    participant: str
    study_condition: str
    practice: bool
    complete: bool
    settings: Settings
    details: Mapping[str, str]  # other settings that shape a drive, in words
    route: Route
    vehicle: Vehicle
    road: tuple[str, str]  # fingerprints of the route and of the vehicle, whatever their names
    values: Mapping[str, float]  # a measure that does not apply is missing
    faults: tuple[str, ...]
    trace: Trace
    losses: tuple[Loss, ...]
    brakings: tuple[Braking, ...]

    @property
    def who(self) -> str:
        return "automation" if self.driver == "none" else self.participant or "no id"

    @property
    def set_aside(self) -> str:
        return "practice" if self.practice else "" if self.complete else "incomplete"


def read_trip(folder: Path) -> Trip:
    session = open_session(folder)
    if session.driver not in DRIVERS:
        raise InputError(
            f"{folder / META_FILE}: `driver` is {session.driver!r}, not one of "
            f"{', '.join(DRIVERS)}. Restore the file as it was recorded."
        )
    columns = session.columns(*MEASURED)
    events, trace = event_measures(session), _trace(columns)
    values = _values(session, trip_measures(session, events))
    pressed = (columns["brake"] > BRAKE_THRESHOLD) & (columns["control"] == "driver")
    losses = [Loss(row["kind"], row["position_m"], row["friction_j"]) for row in events]
    rest_j = values["friction_j"] - sum(loss.friction_j for loss in losses)
    rows = np.unique(np.linspace(0, len(trace.time_s) - 1, TRACE_POINTS).astype(np.intp))
    place = folder.resolve()
    return Trip(
        name=f"{place.parent.name}/{place.name}" if session.study else place.name,
        driver=session.driver,
        participant=session.participant,
        study_condition=str(session.study.get("condition") or ""),
        practice=bool(session.study.get("practice")),
        complete=session.complete,
        settings=session.settings,
        details=_details(session),
        route=session.route,
        vehicle=session.vehicle,
        road=(_fingerprint(session.route.table), _fingerprint(session.vehicle.table)),
        values=values,
        faults=faults(session),
        trace=trace.at(rows),
        losses=(*losses, Loss("end", values["distance_m"], rest_j)),
        brakings=tuple(brakings(trace, pressed, session.route, session.vehicle)),
    )


def _trace(columns: Mapping[str, Any]) -> Trace:
    if not len(columns["time_s"]):  # killed before its first row
        return Trace(*np.zeros((6, 1)))
    step_m = np.diff(columns["distance_m"], prepend=0.0)
    sums = (
        np.cumsum(columns[f"{force}_n"] * step_m) for force in ("regen", "friction", "traction")
    )
    return Trace(columns["time_s"], columns["distance_m"], columns["speed_mps"], *sums)


def _values(session: Session, measures: Mapping[str, Any]) -> dict[str, float]:
    """Zeros that only mean "not in this mode" are dropped, so that no table compares them."""
    settings, idle = session.settings, list[str]()
    if not measures.get("assistance_share"):
        idle += ["takeovers", "transition_"]
    elif not any(count for key, count in measures.items() if key.startswith("transition_")):
        idle += ["transition_"]
    if session.driver == "none":
        idle += ["takeovers"]
    if session.driver != "human" or settings.lane_keeping or settings.mode == "auto":
        idle += ["lane_"]
    return {
        key: float(value)
        for key, value in measures.items()
        if isinstance(value, int | float) and not key.startswith(tuple(idle))
    }


def _details(session: Session) -> dict[str, str]:
    settings, details = session.settings, {}
    if settings.advice or (settings.planner == "corridor" and settings.mode != "manual"):
        details["time_price"] = f"{settings.time_price_kw:g} kW"
    if session.driver != "none":
        details["sight"] = f"sight {settings.sight_m:g} m"
    if isinstance(display := session.meta.get("display"), dict):
        details["feedback"] = f"feedback {'on' if display.get('energy_feedback') else 'off'}"
    return details


def _fingerprint(table: Mapping[str, Any]) -> str:
    content = json.dumps({key: table[key] for key in table if key != "name"}, sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
