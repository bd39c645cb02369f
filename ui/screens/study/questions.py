"""A questionnaire, over as many pages as it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pygame

from sessions.questionnaires.answers import Answers
from sessions.questionnaires.file import Answer, Item
from ui.driving.kit_watch import KitWatch
from ui.screens.study.briefing import draw_footnote
from ui.screens.study.kit_keys import KitKeys, Move
from ui.screens.study.question_row import QuestionRow
from ui.toolkit import theme
from ui.toolkit.canvas import LINE_SPACING, Canvas
from ui.toolkit.phrases import say
from ui.toolkit.screen import CONTENT_WIDTH, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widget import CONFIRM_KEYS
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window

BOTTOM, MOST_SPARE = 620, 70
CURRENT = theme.mix(theme.PANEL, theme.ACCENT, 0.05)
ARROWS = {Move.LEFT: pygame.K_LEFT, Move.RIGHT: pygame.K_RIGHT}


class QuestionsScreen(Screen):
    """`on_change` hears each answer as it is given. The screen closes before `on_done`."""

    def __init__(
        self,
        window: Window,
        answers: Answers,
        kit: KitWatch,
        on_change: Callable[[Answers], object],
        on_done: Callable[[], object],
    ) -> None:
        super().__init__(window)
        self._asked = asked = answers.questionnaire
        shown = {text: say(text) for text in asked.wording() if say(text) != text}
        self.answers = replace(answers, translations=shown)
        self._keys, self._on_change, self._on_done = KitKeys(kit), on_change, on_done
        self.title = say(asked.title) or say("A few questions")
        self._pages: list[list[QuestionRow]] = []
        self._page, self._top = 0, float(TOP)
        self._item = next((i for i in asked.items if i.id not in answers.given), asked.items[-1])
        self._reminded = False

    def build(self) -> None:
        self._paginate(self.window.canvas)
        for row in self._rows:
            row.make(self, self.answers.given.get(row.item.id), partial(self._answer, row.item))
        last = self._page == len(self._pages) - 1
        label = say("Continue") if last else say("Next page")
        Button(self, label, (1032, FOOTER, 200, 46), self._go_on, primary=True)
        label = say("Previous page") if self._page else say("Leave")
        Button(self, label, (MARGIN, FOOTER, 160, 46), self.back)
        self.focus(self.widgets[[row.item for row in self._rows].index(self._item)])

    def handle(self, event: pygame.Event) -> None:
        self._keys.kit.handle(event)
        if event.type == pygame.KEYDOWN and event.key in CONFIRM_KEYS:
            self._next_item()

    def update(self, dt_s: float) -> None:
        for move in self._keys.moves(dt_s)[:1] if self.focused else ():
            self.window.keyboard_used = True  # which shows where the focus is
            row = self._focused_row()
            if move is Move.ON and row:
                self._next_item()
            elif move is Move.ON:
                self._go_on()
            elif move is Move.BACK:
                self._previous_item()
            elif row and self.focused:
                self.focused.key(pygame.Event(pygame.KEYDOWN, key=ARROWS[move], mod=0))
                self.focused.handle(pygame.Event(pygame.KEYUP))

    def draw(self, canvas: Canvas) -> None:
        about = (MARGIN, 75, CONTENT_WIDTH, self._top - 75)
        canvas.paragraph(say(self._asked.instructions), about, 16, theme.MUTED)
        rows, focused = self._rows, self._focused_row()
        self.focus_ring = not focused  # a row has its own mark
        top = rows[0].middle - rows[0].height / 2 - 6
        canvas.panel((MARGIN, top, CONTENT_WIDTH, sum(row.height for row in rows) + 12))
        for row in rows:
            top = row.middle - row.height / 2
            if row is not rows[0]:
                canvas.rule(MARGIN + 24, top, CONTENT_WIDTH - 48)
            if row is focused:
                canvas.panel((MARGIN + 8, top + 3, CONTENT_WIDTH - 16, row.height - 5), CURRENT, 9)
                canvas.panel((MARGIN + 14, top + 14, 4, row.height - 28), theme.ACCENT, 2)
            missed = self._reminded and self._owed(row.item)
            row.draw(canvas, self.answers.given.get(row.item.id), missed)
        if len(self._pages) > 1:
            pages = say("Page {page} of {pages}", page=self._page + 1, pages=len(self._pages))
            canvas.text(pages, MARGIN + CONTENT_WIDTH, 54, 15, theme.MUTED, anchor="midright")
        missed = self._reminded and any(self._owed(row.item) for row in rows)
        warning = say("Please answer every question on this page.") if missed else ""
        draw_footnote(canvas, warning or self._keys.kit.problem, self._keys.how_to_answer())

    def back(self) -> None:
        if self._page:
            self._turn_to(self._pages[self._page - 1][-1].item)
        else:
            super().back()

    def close(self) -> None:
        self.leave_focus()  # which hands over a syllable that is half typed

    @property
    def _rows(self) -> list[QuestionRow]:
        return self._pages[self._page]

    def _paginate(self, canvas: Canvas) -> None:
        lines = len(canvas.lines(say(self._asked.instructions), CONTENT_WIDTH, 16))
        self._top = TOP + max(lines - 1, 0) * 16 * LINE_SPACING
        room, self._pages = BOTTOM - self._top - 12, [[]]
        for row in (QuestionRow(canvas, item) for item in self._asked.items):
            if self._pages[-1] and sum(r.height for r in (*self._pages[-1], row)) > room:
                self._pages.append([])
            self._pages[-1].append(row)
            if row.item is self._item:
                self._page = len(self._pages) - 1
        spare = (room - sum(row.height for row in self._rows)) / len(self._rows)
        for row in self._rows:
            row.height += max(min(spare, MOST_SPARE), 0)
        y = self._top + 6 + max(room - sum(row.height for row in self._rows), 0) / 3
        for row in self._rows:
            row.middle, y = y + row.height / 2, y + row.height

    def _owed(self, item: Item) -> bool:
        return not item.optional and not str(self.answers.given.get(item.id, "")).strip()

    def _focused_row(self) -> QuestionRow | None:
        pairs = zip(self._rows, self.widgets, strict=False)
        return next((row for row, widget in pairs if widget is self.focused), None)

    def _answer(self, item: Item, answer: Answer) -> None:
        if answer != self.answers.given.get(item.id):
            self.answers = self.answers.with_answer(item.id, answer)
            self._on_change(self.answers)

    def _next_item(self) -> None:
        if (row := self._focused_row()) and not self._owed(row.item):
            self.move_focus(1)

    def _previous_item(self) -> None:
        if self.focused is not self.widgets[0]:
            self.move_focus(-1)
        elif self._page:
            self.back()

    def _go_on(self) -> None:
        owed = [index for index, row in enumerate(self._rows) if self._owed(row.item)]
        if owed:
            self._reminded = True
            self.focus(self.widgets[owed[0]])
        elif self._page < len(self._pages) - 1:
            self._turn_to(self._pages[self._page + 1][0].item)
        elif item := next(filter(self._owed, self._asked.items), None):
            self._turn_to(item)  # a resize has moved it to an earlier page
        else:
            self.answers = replace(self.answers, complete=True)
            self._on_change(self.answers)
            self.window.pop()
            self._on_done()

    def _turn_to(self, item: Item) -> None:
        self._item, self._reminded = item, False
        self.focus(None)
        self.refresh()
