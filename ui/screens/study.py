"""One participant's way through a study: instructions, drives and ratings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sessions.store.folder import check_folder
from sessions.study.progress import Participant, StudyDrive, enrol
from ui import words
from ui.driving.kit_watch import KitWatch
from ui.driving.setup import DriveSetup
from ui.scene.display import Display
from ui.screens.briefing import BriefingScreen
from ui.screens.drive import DriveScreen
from ui.screens.tlx import TlxScreen
from ui.toolkit import theme
from ui.toolkit.window import Window


class StudyRun:
    """Each step is chosen from what is on disk, so starting again is the same as going on.

    No result is shown between drives, since feedback would carry over to the next condition.
    """

    def __init__(self, window: Window, participant: Participant, desk: DriveSetup) -> None:
        self._window, self._participant, self._desk = window, participant, desk

    def begin(self) -> None:
        study = self._participant.study
        check_folder(study.folder)
        if study.instructions.strip():
            resumed = any(drive.done for drive in self._participant.drives())
            heading = "Welcome back" if resumed else "Welcome"
            self._brief(heading, study.instructions, "Continue", self._past_welcome)
        else:
            self._next()

    def _past_welcome(self) -> None:
        self._window.pop()
        self._next()

    def _next(self) -> None:
        drive = self._participant.next_drive()
        if not drive:
            thanks = "That was the last drive. Everything is saved."
            self._brief("Thank you", thanks, "Finish", self._window.pop)
        elif drive.done:
            self._window.push(TlxScreen(self._window, drive.done, self._next))
        else:
            last = self._participant.drives()[-1].position
            heading = "Practice" if drive.practice else f"Drive {drive.position} of {last}"
            text = drive.instructions.strip() or words.MODE_HINTS[drive.settings.mode]
            if drive.extra["study"]["attempt"] > 1:
                text += "\n\nThis drive was not finished before, so it starts again."
            self._brief(heading, text, "Start drive", partial(self._drive, drive))

    def _drive(self, drive: StudyDrive) -> None:
        enrol(self._participant)
        setup = replace(
            self._desk,
            settings=drive.settings,
            display=Display(
                self._desk.display.fov_deg, drive.settings.sight_m, drive.energy_feedback
            ),
            participant=self._participant.id,
            out=drive.out,
            extra=drive.extra,
        )
        self._window.replace(DriveScreen(self._window, setup, self._driven))

    def _driven(self, screen: DriveScreen) -> None:
        if screen.failure:
            self._window.notify(screen.failure, theme.WARNING)
        self._next()

    def _brief(self, heading: str, text: str, button: str, on_go: Callable[[], object]) -> None:
        kit = KitWatch(self._desk.input_spec, self._desk.kit_file)
        screen = BriefingScreen(self._window, heading, text, button, on_go, kit)
        screen.title = self._participant.study.name
        screen.subtitle = f"Participant {self._participant.id}"
        self._window.push(screen)
