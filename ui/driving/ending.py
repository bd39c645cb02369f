"""What the operator must be told once a drive has been saved."""

from typing import Any, NamedTuple

from edps.errors import InputError
from sessions.faults import counted
from sessions.store.record import Recorder
from ui.toolkit.jobs import Job


class Ending(NamedTuple):
    notices: list[str]
    failure: str | None


def ending_of(saving: Job[dict[str, Any]], recorder: Recorder) -> Ending:
    try:
        faults, refusal = saving.result()["planner_faults"], recorder.fault
    except InputError as error:
        faults, refusal = 0, str(error)
    notices = []
    if faults:
        late = f"The planner was late or did not answer ({counted(faults, 'time')})."
        notices.append(f"{late} events.jsonl says what was used in its place.")
    if full := recorder.rescued_from:
        moved = f"The whole drive is in {recorder.folder} instead."
        notices.append(f"The disk of {full} is full. {moved} Copy it back over that one.")
    failure = refusal and f"The end of the drive could not be saved. {refusal.split('. ')[0]}."
    return Ending(notices, failure)
