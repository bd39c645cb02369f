"""One session, boiled down to what a comparison needs of it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from edps.errors import InputError
from edps.vehicle.model import Vehicle
from sessions.faults import faults
from sessions.questionnaires.scores import Score
from sessions.read import Session
from sessions.report.trips.counterfactual import NO_TRACE, Braking, Trace
from sessions.store.layout import META_FILE
from sessions.summary.tally import by_battery_power
from sim.road.route import Route
from sim.sample import LogEvent
from sim.settings import Settings

DRIVERS = ("human", "modelled", "none", "recorded")
Road = tuple[str, str]  # fingerprints of a route and of a vehicle, whatever their names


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
    version: str
    settings: Settings
    feedback: bool | None  # whether the cockpit showed energy; None with no cockpit
    route: Route
    vehicle: Vehicle
    road: Road
    energy_basis: str
    values: Mapping[str, float]  # a measure that does not apply is missing
    faults: tuple[str, ...]
    # The rest takes the samples to fill in, and only a page needs it.
    trace: Trace = NO_TRACE
    losses: tuple[Loss, ...] = ()
    brakings: tuple[Braking, ...] = ()
    takeovers: tuple[Mapping[str, Any], ...] = ()
    moments: tuple[LogEvent, ...] = ()  # collisions, and the operator's notes and requests
    scores: Mapping[str, Score] = field(default_factory=dict)
    reasons_to_stop: tuple[str, ...] = ()  # answers that reached a questionnaire's limit

    @property
    def who(self) -> str:
        if self.driver == "none":
            return "automation"
        return self.participant or (self.name if self.driver == "recorded" else "no id")

    @property
    def set_aside(self) -> str:
        return "practice" if self.practice else "" if self.complete else "incomplete"


def trip_of(session: Session, measures: Mapping[str, Any]) -> Trip:
    """`measures` is the session's summary, or more."""
    if session.driver not in DRIVERS:
        raise InputError(
            f"{session.path / META_FILE}: `driver` is {session.driver!r}, not one of "
            f"{', '.join(DRIVERS)}. Restore the file as it was recorded."
        )
    place, display = session.path.resolve(), session.meta.get("display")
    return Trip(
        name=f"{place.parent.name}/{place.name}" if session.study else place.name,
        driver=session.driver,
        participant=session.participant,
        study_condition=str(session.study.get("condition") or ""),
        practice=bool(session.study.get("practice")),
        complete=session.complete,
        version=session.version,
        settings=session.settings,
        feedback=bool(display.get("energy_feedback")) if isinstance(display, dict) else None,
        route=session.route,
        vehicle=session.vehicle,
        road=(_fingerprint(session.shared_route.table), _fingerprint(session.vehicle.table)),
        energy_basis=session.energy_basis,
        values=_values(session, measures),
        faults=faults(session),
    )


def _values(session: Session, measures: Mapping[str, Any]) -> dict[str, float]:
    """Figures that only mean "not in this drive" are dropped, so that nothing compares them."""
    settings, idle = session.settings, list[str]()
    assisted = measures.get("assistance_share")
    if not assisted or session.driver == "none":
        idle += ["takeover", "overrides", "unanswered_", "silent_", "minimum_risk_"]
    if not assisted or not any(n for key, n in measures.items() if key.startswith("transition_")):
        idle += ["transition_"]
    if session.driver != "human" or settings.lane_keeping or settings.mode == "auto":
        idle += ["lane_"]
    if settings.traffic == "none" and not session.route.cars:
        idle += ["collisions"]
    if not by_battery_power(session.vehicle, session.measured):
        idle += ["battery_"]
    return {
        key: float(value)
        for key, value in measures.items()
        if type(value) in (int, float) and not key.startswith(tuple(idle))
    }


def _fingerprint(table: Mapping[str, Any]) -> str:
    content = json.dumps({key: table[key] for key in table if key != "name"}, sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
