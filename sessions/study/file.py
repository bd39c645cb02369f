"""Study files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from edps.errors import InputError
from edps.files.save import save_text
from edps.files.schema import Name, PlacedError, Table, validate
from edps.files.toml import read_toml
from edps.vehicle.file import DEFAULT_VEHICLE, load_vehicle
from sim.route_file import load_route
from sim.settings import OFFERED, Settings
from sim.settings_table import settings_table

DEFAULT_NAME = "study.toml"
TEMPLATE = Path(__file__).with_name("template.toml")
CONDITION_SETTINGS = [name for name, about in OFFERED.items() if about.condition]
Text = Annotated[str, Field(max_length=20_000)]


class DriveTable(settings_table(CONDITION_SETTINGS)):  # type: ignore[misc]
    energy_feedback: bool = True
    instructions: Text = ""


class PracticeTable(DriveTable):
    route: str = "practice"


class ConditionTable(DriveTable):
    name: Name


class StudyTable(Table):
    format: Literal[1]
    name: Name
    instructions: Text = ""
    routes: Annotated[list[str], Field(min_length=1, max_length=20)]
    vehicle: str = DEFAULT_VEHICLE
    sight_m: Annotated[float, Field(ge=20, le=1000)] = 200.0
    tlx: bool = False
    practice: PracticeTable | None = None
    conditions: Annotated[list[ConditionTable], Field(min_length=1, max_length=12)]

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [condition.name.casefold() for condition in self.conditions]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise PlacedError(("conditions", index, "name"), "is used twice. Rename one")
        return self


@dataclass(frozen=True)
class Study:
    path: Path
    table: StudyTable

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def instructions(self) -> str:
        return self.table.instructions

    @property
    def folder(self) -> Path:
        """Where its sessions go: beside the file, so that a study is copied as a whole."""
        return self.path.with_name(f"{self.path.stem}-sessions")

    def settings(self, drive: DriveTable, route: str) -> Settings:
        return Settings(
            **drive.model_dump(include=set(CONDITION_SETTINGS)),
            route=self._beside(route),
            vehicle=self._beside(self.table.vehicle),
            sight_m=self.table.sight_m,
            lock_mode=True,
        )

    def check_files(self) -> None:
        """Find a bad route or vehicle now, not with a participant in the chair."""
        table = self.table
        try:
            load_vehicle(self._beside(table.vehicle))
            for route in (*table.routes, *([table.practice.route] if table.practice else [])):
                load_route(self._beside(route))
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _beside(self, name_or_file: str) -> str:
        path = self.path.parent / name_or_file.replace("\\", "/")
        return str(path) if path.is_file() else name_or_file


def study_file(path: Path) -> Path:
    """A folder stands for the study.toml in it."""
    return path / DEFAULT_NAME if path.is_dir() or not (path.suffix or path.exists()) else path


def load_study(path: Path) -> Study:
    path = study_file(path)
    return Study(path, validate(StudyTable, read_toml(path), str(path)))


def init_study(path: Path) -> Path:
    save_text(path := study_file(path), TEMPLATE.read_text(encoding="utf-8"))
    return path
