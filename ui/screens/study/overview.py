"""The operator's view of a study: who has done what, and who is next."""

from functools import partial
from pathlib import Path

import pygame

from edps.errors import InputError
from sessions.study.file import Study, load_study
from sessions.study.progress import Participant, next_to_visit
from sessions.study.status import Status, read_status
from ui.driving.setup import DriveSetup
from ui.language import untranslated
from ui.preferences import Memory
from ui.screens.busy import BusyScreen
from ui.screens.session_actions import open_report
from ui.screens.study.cover import CoverScreen
from ui.screens.study.setup.draft import Draft
from ui.screens.study.setup.screen import SetupScreen
from ui.screens.study.templates import TemplateCards
from ui.screens.study.visit import VisitScreen
from ui.session_jobs import make_study_report
from ui.toolkit import desktop, theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import CONTENT_WIDTH, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.field import Field
from ui.toolkit.widgets.file_picker import FilePicker
from ui.toolkit.widgets.rows import Place, Rows
from ui.toolkit.window import Window

TABLE: Box = (MARGIN, TOP, CONTENT_WIDTH, 492)
NOTE_PITCH, MOST_NOTES = 24, 7
STATES = {"done": theme.REGEN, "ratings owed": theme.WARNING, "to do": theme.OUTLINE}
ABOUT = "Start from a template and change what you like, or open a study's file."


def _read(path: Path) -> Status:
    status = read_status(load_study(path))
    status.notes.extend(untranslated(status.study))
    return status


def _equipment(setup: DriveSetup) -> str:
    """So that nobody finds out afterwards that a visit had no markers."""
    kit = setup.kit_file.stem if setup.kit_file else setup.input_spec or "automatic"
    operator = "on" if setup.operator else "off"
    return (
        f"Input: {kit}. Operator's window: {operator}. Markers: {setup.markers or 'off'}. "
        "The menu and its Settings change these."
    )


class StudiesScreen(Screen):
    def __init__(self, window: Window, memory: Memory, setup: DriveSetup) -> None:
        super().__init__(window)
        self._memory, self._setup = memory, setup
        self.status: Status | None = None
        self.reading: Job[Status] | None = None
        self._cards, self._choosing = TemplateCards(self._start_from), not memory.chosen.study
        self._who = self._next = self._problem = ""
        self._place = Place()
        self._read()

    def build(self) -> None:
        status, buttons = self.status, {"Back": self.back, "Open": self._browse}
        self.title, self.subtitle = status.study.name if status else "Study", str(self._path)
        if self._choosing:
            self.title, self.subtitle = "A new study", ABOUT
            self._cards.build(self)
        else:
            buttons |= {"New": self._choose_template, "Set up": self._set_up}
            buttons |= {"Edit file": self._edit, "Report": self._report}
        if status and not self._choosing:
            x, y, width, height = TABLE
            box = (x + 10, y + 56, width - 20, height - 76 - NOTE_PITCH * len(self._notes))
            Rows(self, box, len(status.drives), self._place, self._draw_row, self._pick)
        driven = any(d.done for own in status.drives.values() for d in own) if status else False
        for index, (label, action) in enumerate(buttons.items()):
            box = (MARGIN + 130 * index, FOOTER, 120, 46)
            Button(self, label, box, action, enabled=driven or label != "Report")
        if status and not self._choosing:
            box = (870, FOOTER, 150, 46)
            Field(self, "Participant", box, self._who, partial(setattr, self, "_who"))
            self.focus(Button(self, "Begin", (1032, FOOTER, 200, 46), self._begin, primary=True))

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.DROPFILE:
            self._open(Path(event.file))
        elif event.type == pygame.WINDOWFOCUSGAINED:  # back from the editor
            self._read()

    def uncovered(self) -> None:
        self._read()

    def back(self) -> None:
        if self._choosing and self._memory.chosen.study:
            self._choosing = False
            self.refresh()
        else:
            super().back()

    def update(self, dt_s: float) -> None:
        if not (self.reading and self.reading.done):
            return
        reading, self.reading = self.reading, None
        self.focus(None)
        self.refresh()
        try:
            self.status, self._problem = reading.result(), ""
        except InputError as error:
            self.status, self._problem = None, str(error)
            return
        if self.status.coming != self._next:
            self._who = self._next = self.status.coming
            self._place.current = list(self.status.drives).index(self._next)

    def draw(self, canvas: Canvas) -> None:
        if self._choosing:
            self._cards.draw(canvas)
            return
        canvas.panel(TABLE)
        if not self.status:
            colour = theme.WARNING if self._problem else theme.MUTED
            note = self._problem or "Reading…"
            canvas.paragraph(note, (280, 270, 720, 310), 18, colour, centred=True)
            return
        canvas.text("Participant", 72, TOP + 28, 13, theme.MUTED, bold=True)
        canvas.text("Drives, in order", 220, TOP + 28, 13, theme.MUTED, bold=True)
        x = 1208.0
        for state, colour in reversed(STATES.items()):
            x -= canvas.text(state.capitalize(), x, TOP + 28, 13, theme.MUTED, anchor="midright")
            canvas.dot(x - 12, TOP + 28, 5, colour)
            x -= 40
        canvas.rule(MARGIN + 20, TOP + 50, CONTENT_WIDTH - 40)
        top = TOP + TABLE[3] - 16 - NOTE_PITCH * len(self._notes)
        canvas.rule(MARGIN + 20, top - 2, CONTENT_WIDTH - 40)
        for row, note in enumerate(self._notes):
            colour = theme.WARNING if row > 1 else theme.MUTED
            canvas.text(note, 72, top + 19 + NOTE_PITCH * row, 14, colour, width=CONTENT_WIDTH - 48)

    @property
    def _path(self) -> Path:
        return Path(self._memory.chosen.study)

    @property
    def _notes(self) -> list[str]:
        if not self.status:
            return []
        return [self.status.outline, _equipment(self._setup), *self.status.notes][:MOST_NOTES]

    def _draw_row(self, canvas: Canvas, index: int, box: Box) -> None:
        assert self.status
        (who, drives), middle = list(self.status.drives.items())[index], box[1] + box[3] / 2
        width = canvas.text(who, 72, middle, 16, bold=True, width=80)
        if who in self.status.stopped:
            canvas.text("Stopped", 82 + width, middle, 13, theme.FRICTION)
        elif who == self.status.coming:
            canvas.text("Next", 82 + width, middle, 13, theme.ACCENT)
        pitch = min(980 / len(drives), 200)
        for number, drive in enumerate(drives):
            canvas.dot(226 + number * pitch, middle, min(6, pitch / 2), STATES[drive.state])
            if pitch > 60:
                canvas.text(drive.condition, 240 + number * pitch, middle, 15, width=pitch - 28)

    def _read(self) -> None:
        if self._memory.chosen.study:
            self.reading = Job(partial(_read, self._path))

    def _open(self, path: Path) -> None:
        self._memory.change(study=str(path.absolute()))
        self.status, self._next, self._choosing = None, "", False
        self._read()
        self.refresh()

    def _pick(self, index: int) -> None:
        assert self.status
        self._who = list(self.status.drives)[index]
        self.refresh()

    def _browse(self) -> None:
        self.window.push(FilePicker(self.window, "Open a study", (".toml",), self._open))

    def _choose_template(self) -> None:
        self._choosing = True
        self.refresh()

    def _start_from(self, study: Study) -> None:
        self.window.push(SetupScreen(self.window, Draft(study), self._open))

    def _set_up(self) -> None:
        self._start_from(load_study(self._path))

    def _edit(self) -> None:
        desktop.reveal(self._path)
        self.window.notify(f"Change {self._path} in any text editor.")

    def _report(self) -> None:
        open_report(self.window, partial(make_study_report, self._path))

    def _begin(self) -> None:
        self._memory.save()
        window, path, who = self.window, self._path, self._who.strip() or None
        job = Job(lambda: next_to_visit(load_study(path), who))
        window.push(BusyScreen(window, "Reading", job, self._visit))

    def _visit(self, participant: Participant) -> None:
        visit = VisitScreen(self.window, participant, self._setup)
        self.window.push(CoverScreen(self.window))
        self.window.push(visit)
