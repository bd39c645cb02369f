"""The operator's view of a study: who has done what, and who is next."""

from functools import partial
from pathlib import Path

import pygame

from edps.errors import InputError
from edps.files import library
from edps.files.save import unused_path
from sessions.study.file import Study, init_study, load_study
from sessions.study.progress import StudyDrive, next_participant, participants
from ui.driving.setup import DriveSetup
from ui.preferences import Memory
from ui.screens.file_picker import FilePicker
from ui.screens.session_actions import open_report
from ui.screens.study import StudyRun
from ui.session_jobs import make_study_report
from ui.toolkit import desktop, theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import CONTENT_WIDTH, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.field import Field
from ui.toolkit.widgets.rows import Place, Rows
from ui.toolkit.window import Window

TABLE: Box = (MARGIN, TOP, CONTENT_WIDTH, 480)
STATES = {"Done": theme.REGEN, "Ratings owed": theme.WARNING, "To do": theme.OUTLINE}
ABOUT = (
    "A study is a file that names conditions, routes, practice and instructions. Each participant "
    "drives every condition, in a balanced order.\n\nMake a new one to edit, open one, or drop one "
    "on the window."
)
Progress = tuple[Study, dict[str, list[StudyDrive]], str]  # the last is the next participant


def read_progress(path: Path) -> Progress:
    study = load_study(path)
    study.check_files()
    coming = next_participant(study)
    return study, {p.id: p.drives() for p in (*participants(study), coming)}, coming.id


class StudiesScreen(Screen):
    title = "Study"

    def __init__(self, window: Window, memory: Memory, desk: DriveSetup) -> None:
        super().__init__(window)
        self._memory, self._desk = memory, desk
        self._study: Study | None = None
        self._drives: dict[str, list[StudyDrive]] = {}
        self.reading: Job[Progress] | None = None
        self._who = self._next = self._problem = ""
        self._place = Place()
        self._read()

    def build(self) -> None:
        x, y, width, height = TABLE
        box, ready = (x + 10, y + 56, width - 20, height - 64), self._study is not None
        Rows(self, box, len(self._drives), self._place, self._draw_row, self._pick)
        buttons = (
            ("Back", self.back, True),
            ("Open", self._browse, True),
            ("New", self._make, True),
            ("Edit", self._edit, bool(self._memory.chosen.study)),
            ("Report", self._report, any(d.done for own in self._drives.values() for d in own)),
        )
        for index, (label, action, enabled) in enumerate(buttons):
            Button(self, label, (MARGIN + 142 * index, FOOTER, 130, 46), action, enabled=enabled)
        if ready:
            box = (860, FOOTER, 160, 46)
            Field(self, "Participant", box, self._who, partial(setattr, self, "_who"))
            self.focus(Button(self, "Begin", (1032, FOOTER, 200, 46), self._begin, primary=True))

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.DROPFILE:
            self._open(Path(event.file))
        elif event.type == pygame.WINDOWFOCUSGAINED:  # back from the editor
            self._read()

    def uncovered(self) -> None:
        self._read()

    def update(self, dt_s: float) -> None:
        if not (self.reading and self.reading.done):
            return
        reading, self.reading = self.reading, None
        self.focus(None)
        self.refresh()
        try:
            self._study, self._drives, coming = reading.result()
        except InputError as error:
            self.title, self._study, self._drives, self._problem = "Study", None, {}, str(error)
            return
        self.title, self._problem = self._study.name, ""
        if coming != self._next:
            self._who = self._next = coming
            self._place.current = list(self._drives).index(coming)

    def draw(self, canvas: Canvas) -> None:
        canvas.panel(TABLE)
        if not self._drives:
            colour = theme.WARNING if self._problem else theme.MUTED
            note = self._problem or ("Reading…" if self.reading else ABOUT)
            canvas.paragraph(note, (280, 270, 720, 310), 18, colour, centred=True)
            return
        canvas.text("Participant", 72, TOP + 28, 13, theme.MUTED, bold=True)
        canvas.text("Drives, in order", 220, TOP + 28, 13, theme.MUTED, bold=True)
        x = 1208.0
        for state, colour in reversed(STATES.items()):
            x -= canvas.text(state, x, TOP + 28, 13, theme.MUTED, anchor="midright")
            canvas.dot(x - 12, TOP + 28, 5, colour)
            x -= 40
        canvas.rule(MARGIN + 20, TOP + 50, CONTENT_WIDTH - 40)

    def _draw_row(self, canvas: Canvas, index: int, box: Box) -> None:
        (who, drives), middle = list(self._drives.items())[index], box[1] + box[3] / 2
        canvas.text(who, 72, middle, 16, bold=True, width=140)
        pitch = min(980 / len(drives), 200)
        for number, drive in enumerate(drives):
            state = "Ratings owed" if drive.tlx_owed else "Done" if drive.done else "To do"
            canvas.dot(226 + number * pitch, middle, min(6, pitch / 2), STATES[state])
            if pitch > 60:
                canvas.text(drive.condition, 240 + number * pitch, middle, 15, width=pitch - 28)

    def _read(self) -> None:
        if path := self._memory.chosen.study:
            self.subtitle, self.reading = path, Job(partial(read_progress, Path(path)))

    def _open(self, path: Path) -> None:
        self._memory.change(study=str(path.absolute()))
        self._next = ""
        self._read()

    def _pick(self, index: int) -> None:
        self._who = list(self._drives)[index]
        self.refresh()

    def _browse(self) -> None:
        self.window.push(FilePicker(self.window, "Open a study", (".toml",), self._open))

    def _make(self) -> None:
        self._open(init_study(unused_path(library.home() / "studies", "study", ".toml")))
        self.window.notify("Edit the new study's file before its first participant.")

    def _edit(self) -> None:
        desktop.reveal(Path(self._memory.chosen.study))
        self.window.notify(f"Change {self._memory.chosen.study} in any text editor.")

    def _report(self) -> None:
        open_report(self.window, partial(make_study_report, Path(self._memory.chosen.study)))

    def _begin(self) -> None:
        study = load_study(Path(self._memory.chosen.study))
        person = next_participant(study, self._who.strip() or None)
        if not person.next_drive():
            raise InputError(f"{person.id} has done every drive. Choose another participant.")
        self._memory.save()
        StudyRun(self.window, person, self._desk).begin()
