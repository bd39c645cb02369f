"""Four tabs of choices, beside what they add up to."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

import pygame

from edps.errors import InputError
from sessions.faults import counted
from sessions.study.file import Study
from sessions.study.footing import find_footing
from sessions.study.length import Length, visit_length
from sessions.study.order import balance
from ui.language import language_file, write_language
from ui.screens.busy import BusyScreen
from ui.screens.study.setup.conditions import ConditionsTab
from ui.screens.study.setup.draft import Draft
from ui.screens.study.setup.instructions import InstructionsTab
from ui.screens.study.setup.questionnaires import QuestionnairesTab
from ui.screens.study.setup.routes import RoutesTab
from ui.screens.study.setup.tab import PANEL, setter
from ui.toolkit import desktop, theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import CONTROL_HEIGHT, FOOTER, MARGIN, Screen
from ui.toolkit.widgets.buttons import Button, Segments
from ui.toolkit.widgets.field import Field
from ui.toolkit.window import Window

SUMMARY: Box = (940, 92, 292, 532)
LEFT, WIDTH = 962, 248
PARTS = (("Driving", theme.ACCENT), ("Questions", theme.REGEN), ("Reading, seating", theme.MUTED))


class SetupScreen(Screen):
    title = "Set up a study"

    def __init__(self, window: Window, draft: Draft, on_saved: Callable[[Path], object]) -> None:
        super().__init__(window)
        self.draft, self._on_saved = draft, on_saved
        self._tabs = {
            "Conditions": ConditionsTab(self, draft),
            "Routes": RoutesTab(self, draft),
            "Questionnaires": QuestionnairesTab(self, draft),
            "Instructions": InstructionsTab(self, draft, self._translate),
        }
        self._tab = "Conditions"
        self.length: Length | None = None
        self._summing: Job[Length] | None = None
        self._summed: dict[str, Any] | None = None  # the draft that `length` is of
        self._route_s: dict[str, float] = {}
        self._problem = ""
        self._warned_of: dict[str, Any] | None = None  # the draft, when Cancel was last pressed

    @property
    def _leaving(self) -> bool:
        return self._warned_of == self.draft.table

    def build(self) -> None:
        box, names = (MARGIN, 92, PANEL[2], CONTROL_HEIGHT), {name: name for name in self._tabs}
        turn = partial(setattr, self, "_tab")
        self.focus(Segments(self, "Page", box, names, self._tab, turn, headed=False))
        self._tabs[self._tab].build()
        table = self.draft.table
        Field(self, "Study's name", (LEFT, 136, WIDTH, 40), table["name"], setter(table, "name"))
        Button(self, "Save", (1032, FOOTER, 200, 46), self._save, primary=True)
        Button(self, "Discard" if self._leaving else "Cancel", (MARGIN, FOOTER, 160, 46), self.back)

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.DROPFILE:
            self._tabs[self._tab].take_file(Path(event.file))
        elif event.type == pygame.WINDOWFOCUSGAINED:  # back from editing a questionnaire
            self._summed = None
            if self._tab == "Questionnaires":
                self.refresh()

    def update(self, dt_s: float) -> None:
        try:
            if self._summing and self._summing.done:
                summing, self._summing = self._summing, None
                self.length, self._problem = summing.result(), ""
            elif not self._summing and self._summed != self.draft.table:
                self._summed = deepcopy(self.draft.table)
                self._summing = Job(partial(visit_length, self.draft.study(), self._route_s))
        except InputError as error:
            self.length, self._problem = None, str(error).removeprefix("The study: ")

    def draw(self, canvas: Canvas) -> None:
        canvas.panel(PANEL)
        self._tabs[self._tab].draw(canvas)
        canvas.panel(SUMMARY)
        if self.length:
            self._draw_length(canvas, self.length)
            self._draw_balance(canvas)
        else:
            canvas.paragraph(self._problem, (LEFT, 200, WIDTH, 400), 15, theme.WARNING)
        warning = self.mistyped or "The changes are not saved. Discard them?" * self._leaving
        canvas.text(warning, 232, FOOTER + 23, 15, theme.WARNING, width=776)

    def back(self) -> None:
        if self.draft.changed and not self._leaving:
            self._warned_of = deepcopy(self.draft.table)
            self.refresh()
        else:
            super().back()

    def _draw_length(self, canvas: Canvas, length: Length) -> None:
        canvas.text("One visit takes about", LEFT + 2, 212, 14, theme.MUTED)
        canvas.text(f"{length.minutes} min", LEFT, 248, 36, bold=True)
        x = float(LEFT)
        for row, (part_s, (name, colour)) in enumerate(zip(length, PARTS, strict=True)):
            width, y = WIDTH * part_s / sum(length), 314 + 26 * row
            canvas.panel((x, 282, width - 3, 8), colour, 4)
            canvas.dot(LEFT + 6, y, 5, colour)
            canvas.text(name, LEFT + 20, y, 15)
            canvas.text(
                f"{part_s / 60:.0f} min", LEFT + WIDTH, y, 15, theme.MUTED, anchor="midright"
            )
            x += width
        table = self.draft.table
        drives = counted(len(table["conditions"]) * len(table["routes"]), "drive")
        drives += " and a practice" if table["practice"] else ""
        canvas.text(drives, LEFT + 2, 400, 15, theme.MUTED)
        canvas.rule(LEFT, 428, WIDTH)

    def _draw_balance(self, canvas: Canvas) -> None:
        table = self.draft.table
        orders, rounds = balance(len(table["conditions"]), len(table["routes"]))
        canvas.text("The order is balanced by every", LEFT + 2, 456, 14, theme.MUTED)
        canvas.text(counted(orders, "participant"), LEFT, 490, 28, bold=True)
        note = f"Recruit {orders}, {2 * orders}, {3 * orders} and so on."
        if rounds > orders:
            note += f" With a multiple of {rounds}, each route also comes first equally often."
        canvas.paragraph(note, (LEFT + 2, 520, WIDTH, 90), 14, theme.MUTED)

    def _save(self) -> None:
        def leave(news: str) -> None:
            self.window.pop()
            self.window.notify(news)

        self._write(_save, leave)

    def _translate(self) -> None:
        def show(news: str) -> None:
            desktop.reveal(language_file(self.draft.saved))
            self.window.notify(news)

        table = self.draft.table
        table["language"] = table["language"] or language_file(self.draft.saved).name
        self._write(_save_for_translation, show)

    def _write(self, work: Callable[[Study], str], then: Callable[[str], object]) -> None:
        if self.mistyped:
            raise InputError(self.mistyped)
        study = self.draft.study()

        def saved(news: str) -> None:
            self.draft.saved = study
            self._on_saved(study.path)
            then(news)

        self.window.push(BusyScreen(self.window, "Saving", Job(partial(work, study)), saved))


def _save(study: Study) -> str:
    find_footing(study)  # a study that could not run is not written
    old = study.save()
    return f"Saved {study.path}." + (f" The file with your comments is {old.name}." if old else "")


def _save_for_translation(study: Study) -> str:
    path, empty = write_language(study)
    _save(study)
    return f"{path} has {counted(empty, 'phrase')} to translate, in any text editor."
