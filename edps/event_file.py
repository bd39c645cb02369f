"""Braking events and plans as JSON, for files and for the link."""

import json
from pathlib import Path
from typing import Any

from edps.errors import InputError
from edps.event import COMFORT, Event, Plan
from edps.files.schema import Table, validate
from edps.files.text import read_text
from edps.profile import Profile


class GradeTable(Table):
    distance_m: list[float]
    percent: list[float]


class EventTable(Table):
    speed_mps: float
    target_speed_mps: float
    distance_m: float
    time_s: float
    max_decel_mps2: float = COMFORT.max_decel_mps2
    max_jerk_mps3: float = COMFORT.max_jerk_mps3
    grade: GradeTable | None = None


def event_from_json(table: Any, source: str) -> Event:
    checked = validate(EventTable, table, source)
    grade = checked.grade
    try:
        return Event(
            **checked.model_dump(exclude={"grade"}),
            grade=Profile(tuple(grade.distance_m), tuple(grade.percent)) if grade else Profile(),
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def event_to_json(event: Event) -> dict[str, Any]:
    grade = {"distance_m": list(event.grade.distance_m), "percent": list(event.grade.values)}
    return {name: getattr(event, name) for name in EventTable.model_fields} | {"grade": grade}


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
    }


def read_events(path: Path) -> list[Event]:
    try:
        tables = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not JSON. {error.msg}.") from None
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply to be events.") from None
    if not isinstance(tables, list):
        raise InputError(f"{path}: give a list of events, in square brackets.")
    return [event_from_json(table, f"{path}, event {i}") for i, table in enumerate(tables, 1)]
