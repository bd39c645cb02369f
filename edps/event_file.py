"""Braking events and plans as JSON, for files and for the link."""

from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, Self

from pydantic import create_model, model_validator

from edps.errors import InputError
from edps.event import Event, Plan
from edps.files.json import read_json
from edps.files.schema import Table, require_curve, validate
from edps.profile import Profile


class GradeTable(Table):
    distance_m: list[float]
    percent: list[float]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_curve("distance_m", self.distance_m, "percent", self.percent)
        return self

    def profile(self) -> Profile:
        return Profile(tuple(self.distance_m), tuple(self.percent)) if self.percent else Profile()


# An event's keys are its fields, with their defaults. Only the grade has a form of its own.
_KEYS: dict[str, Any] = {
    field.name: (field.type, ... if field.default is MISSING else field.default)
    for field in fields(Event)
} | {"grade": (GradeTable | None, None)}
EventTable = create_model("EventTable", __base__=Table, **_KEYS)


def event_from_json(table: Any, source: str) -> Event:
    given = dict(validate(EventTable, table, source))
    grade = given.pop("grade")
    try:
        return Event(**given, grade=grade.profile() if grade else Profile())
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def event_to_json(event: Event) -> dict[str, Any]:
    return {name: getattr(event, name) for name in _KEYS} | {"grade": grade_to_json(event.grade)}


def grade_to_json(grade: Profile) -> dict[str, list[float]]:
    return {"distance_m": list(grade.distance_m), "percent": list(grade.values)}


def plan_to_json(plan: Plan) -> dict[str, Any]:
    if not plan.feasible:
        return {"feasible": False, "reason": plan.reason}
    return {
        "feasible": True,
        "time_s": plan.time_s.tolist(),
        "speed_mps": plan.speed_mps.tolist(),
        "regen_j": plan.regen_j,
        "friction_j": plan.friction_j,
        "traction_j": plan.traction_j,
        "relaxed": list(plan.relaxed),
    }


def read_events(path: Path) -> list[Event]:
    tables = read_json(path)
    if not isinstance(tables, list):
        raise InputError(f"{path}: give a list of events, in square brackets.")
    return [event_from_json(table, f"{path}, event {i}") for i, table in enumerate(tables, 1)]
