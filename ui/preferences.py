"""The last choices made in the window, kept in the home folder."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from edps.errors import InputError
from edps.files import library
from edps.files.save import save_text
from edps.files.schema import validate
from edps.files.toml import read_toml, toml_text
from sim.settings import OFFERED, Settings
from sim.settings_table import settings_table
from ui.driving.setup import DriveSetup
from ui.scene.display import Display
from ui.toolkit.desktop import monitors

REMEMBERED = [name for name in OFFERED if name != "max_time_s"]
Side = Annotated[int, Field(ge=1, le=16384)]
Monitor = Annotated[int, Field(ge=1)]


class Preferences(settings_table(REMEMBERED)):  # type: ignore[misc]
    format: Literal[1] = 1
    participant: str = ""
    planner_at: str = ""
    input: str = ""  # a label from `list_inputs`; empty for whichever kit is plugged in
    fov_deg: float = Display.fov_deg
    screen_width_cm: Annotated[float, Field(ge=0)] = 0  # with the next, where `fov_deg` came from
    viewing_distance_cm: Annotated[float, Field(ge=0)] = 0
    energy_feedback: bool = True
    sound: bool = True
    rumble: bool = True
    markers: str | None = None
    operator: bool = False
    monitor: Monitor | None = None
    operator_monitor: Monitor | None = None
    fullscreen: bool = False
    window_size: tuple[Side, Side] | None = None
    study: str = ""

    def settings(self) -> Settings:
        chosen = {name: getattr(self, name) for name in REMEMBERED}
        chosen["planner_at"] = self.planner_at.strip() or None
        chosen["advice"] = self.advice and self.mode != "auto"
        return Settings(**chosen)

    def display(self) -> Display:
        return Display(self.fov_deg, self.sight_m, self.energy_feedback)

    def setup(self, input_spec: str | None, kit_file: Path | None) -> DriveSetup:
        """For an open window. A monitor that has been unplugged since is no reason to stop."""
        equipment = self.model_dump(include={"sound", "rumble", "markers", "operator"})
        places = self.model_dump(include={"monitor", "operator_monitor"})
        equipment |= {key: number for key, number in places.items() if number in monitors()}
        who = self.participant.strip()
        return DriveSetup(self.settings(), self.display(), who, input_spec, kit_file, **equipment)


class Memory:
    """A file that cannot be read is left as it is, and `problem` says why."""

    def __init__(self) -> None:
        self.path: Path = library.home() / "window.toml"
        self.chosen = Preferences()
        self.problem: str | None = None
        try:
            if self.path.is_file():
                chosen = validate(Preferences, read_toml(self.path), str(self.path))
                chosen.settings(), chosen.display()
                self.chosen = chosen
        except (InputError, OSError) as error:
            self.problem = (
                f"{error}\nChoices are not remembered until {self.path} is mended or gone."
            )
        self._saved = self.chosen
        self._writer = ThreadPoolExecutor(1, "preferences")

    def change(self, **changes: object) -> None:
        """Refuses values that no drive could use."""
        chosen = self.chosen.model_copy(update=changes)
        chosen.settings(), chosen.display()
        self.chosen = chosen

    def save(self) -> Future[None]:
        """On a thread, as another program may be holding the file."""
        return self._writer.submit(self._write, self.chosen)

    def _write(self, chosen: Preferences) -> None:
        if self.problem or chosen == self._saved:
            return
        text = toml_text(chosen.model_dump(exclude_none=True), ["The window's last choices."])
        with suppress(InputError):  # a drive says so itself if the folder cannot be written
            save_text(self.path, text, replace=True)
            self._saved = chosen
