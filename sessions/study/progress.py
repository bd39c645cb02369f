"""Who has done what. Progress is read from the sessions themselves, so a crash loses none."""

import json
import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Literal

from edps.errors import InputError
from edps.files.json import read_json
from edps.files.library import file_stem
from edps.files.save import save_text
from edps.files.schema import Table, validate
from edps.vehicle.file import load_vehicle
from sessions.read import open_session
from sessions.store.layout import META_FILE, TLX_FILE
from sessions.study.file import DriveTable, Study
from sessions.study.order import williams_orders
from sim.route_file import load_route
from sim.settings import Settings

ENROLMENT_FILE = "participant.json"
ID = re.compile(r"[A-Za-z]{0,4}[-_]?[0-9]{1,8}[A-Za-z]?")


class EnrolmentTable(Table):
    format: Literal[1]
    number: int  # in order of enrolment, from 1: it picks the row of the Williams design
    design: dict[str, Any]


@dataclass(frozen=True)
class StudyDrive:
    """One of a participant's drives, as things stand on disk."""

    position: int  # from 1; practice is 0
    condition: str
    route: str
    instructions: str
    settings: Settings
    energy_feedback: bool
    done: Path | None  # the complete session
    tlx_owed: bool
    out: Path  # where the next attempt goes; broken attempts are kept
    extra: dict[str, Any]  # for session.json

    @property
    def practice(self) -> bool:
        return self.position == 0


@dataclass(frozen=True)
class Participant:
    study: Study
    id: str
    number: int

    def drives(self) -> list[StudyDrive]:
        table = self.study.table
        orders = williams_orders(len(table.conditions))
        rounds, row = divmod(self.number - 1, len(orders))
        shift = rounds % len(table.routes)  # each full round of the design starts on the next route
        routes = table.routes[shift:] + table.routes[:shift]
        planned = [(table.conditions[index], route) for index in orders[row] for route in routes]
        practice = table.practice
        return [
            *([self._drive(0, "Practice", practice, practice.route)] if practice else []),
            *(self._drive(n, c.name, c, route) for n, (c, route) in enumerate(planned, 1)),
        ]

    def next_drive(self) -> StudyDrive | None:
        """The first that is not done, or whose ratings are still owed."""
        return next((drive for drive in self.drives() if not drive.done or drive.tlx_owed), None)

    def _drive(self, position: int, name: str, table: DriveTable, route: str) -> StudyDrive:
        stem = f"{position:02d}-{file_stem(name)[:30]}"
        done = None
        for attempt in count(1):
            out = (
                self.study.folder / self.id / (f"{stem}-attempt-{attempt}" if attempt > 1 else stem)
            )
            if not out.exists():
                break
            if not done and (out / META_FILE).exists() and open_session(out).complete:
                done = out
        asked = self.study.table.tlx and position > 0
        about = {"name": self.study.name, "condition": name, "position": position}
        return StudyDrive(
            position=position,
            condition=name,
            route=route,
            instructions=table.instructions,
            settings=self.study.settings(table, route),
            energy_feedback=table.energy_feedback,
            done=done,
            tlx_owed=bool(asked and done and not (done / TLX_FILE).exists()),
            out=out,
            extra={"study": about | {"practice": position == 0, "attempt": attempt}},
        )


def participants(study: Study) -> list[Participant]:
    """In order of enrolment. Refuses a study whose design has changed under its participants."""
    found = []
    for path in study.folder.glob(f"*/{ENROLMENT_FILE}"):
        enrolment = validate(EnrolmentTable, read_json(path), str(path))
        for key, now in _design(study).items():
            if enrolment.design.get(key) != now:
                raise InputError(
                    f"{study.path}: `{key}` has changed since {path.parent.name} began; {path} has "
                    "it as it was. Change it back, or copy the file to start a new study."
                )
        found.append(Participant(study, path.parent.name, enrolment.number))
    return sorted(found, key=lambda participant: participant.number)


def next_participant(study: Study, given_id: str | None = None) -> Participant:
    """The one with this id; or the latest, if unfinished; or a new one. Nothing is written."""
    enrolled = participants(study)
    by_id = {participant.id.casefold(): participant for participant in enrolled}
    number = max((participant.number for participant in enrolled), default=0) + 1
    if given_id is None:
        if enrolled and enrolled[-1].next_drive():
            return enrolled[-1]
        given_id = next(f"P{n:02d}" for n in count(number) if f"p{n:02d}" not in by_id)
    if not ID.fullmatch(given_id) or file_stem(given_id) != given_id:
        raise InputError(
            f"{given_id!r} is not a participant's id. Use an id such as P07, not a name."
        )
    return by_id.get(given_id.casefold()) or Participant(study, given_id, number)


def enrol(participant: Participant) -> None:
    """Fix a new participant's place in the design. Call it before each drive."""
    _check_roads_and_cars(participants(participant.study))
    path = participant.study.folder / participant.id / ENROLMENT_FILE
    if not path.exists():
        enrolment = {
            "format": 1,
            "number": participant.number,
            "design": _design(participant.study),
        }
        save_text(path, json.dumps(enrolment, indent=1, ensure_ascii=False) + "\n")


def _check_roads_and_cars(enrolled: list[Participant]) -> None:
    """The study names its routes and vehicle, and their own files can change too."""
    drives = (drive for participant in enrolled for drive in participant.drives())
    for drive in {d.route: d for d in drives if d.done and not d.practice}.values():
        assert drive.done
        earlier, settings = open_session(drive.done), drive.settings
        for name, same in (
            (settings.route, load_route(settings.route) == earlier.route),
            (settings.vehicle, load_vehicle(settings.vehicle) == earlier.vehicle),
        ):
            if not same:
                raise InputError(
                    f"{name} has changed since the study began; {drive.done / META_FILE} has it "
                    "as it was. Change it back, or copy the study's file to start a new study."
                )


def _design(study: Study) -> dict[str, Any]:
    """What must stay the same for all participants. Wording may still be mended."""
    table = study.table
    # Defaults are left out, so that a setting added later does not count as a change.
    conditions = [
        c.model_dump(exclude={"instructions"}, exclude_defaults=True) for c in table.conditions
    ]
    return table.model_dump(include={"routes", "vehicle", "sight_m"}) | {"conditions": conditions}
