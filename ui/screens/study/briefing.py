"""A page for the participant to read, left by a button, Enter or the kit."""

from collections.abc import Callable

import pygame

from ui.driving.kit_watch import KitWatch
from ui.screens.study.kit_keys import KitKeys, Move
from ui.toolkit import theme
from ui.toolkit.canvas import LINE_SPACING, Canvas
from ui.toolkit.phrases import say
from ui.toolkit.screen import FOOTER, MARGIN, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window

TEXT_WIDTH, TEXT_SIZE, LINES_A_PAGE = 784, 21, 10


class BriefingScreen(Screen):
    """Long text runs over several pages, so that no instruction is cut off.

    The screen closes before `on_go`.
    """

    def __init__(
        self,
        window: Window,
        heading: str,
        text: str,
        button: str,
        on_go: Callable[[], object],
        kit: KitWatch,
    ) -> None:
        super().__init__(window)
        self.heading, self._text, self._button = heading, text, button
        self._on_go, self._keys = on_go, KitKeys(kit)
        self._page = 0
        self._lines: tuple[str, ...] = ()

    @property
    def _last_page(self) -> int:
        return max(len(self._lines) - 1, 0) // LINES_A_PAGE

    def build(self) -> None:
        self._lines = self.window.canvas.lines(self._text.strip(), TEXT_WIDTH, TEXT_SIZE)
        self._page = min(self._page, self._last_page)
        label = self._button if self._page == self._last_page else say("Next page")
        self.focus(Button(self, label, (1032, FOOTER, 200, 46), self._go, primary=True))
        label = say("Previous page") if self._page else say("Leave")
        Button(self, label, (MARGIN, FOOTER, 160, 46), self.back)

    def handle(self, event: pygame.Event) -> None:
        self._keys.kit.handle(event)

    def update(self, dt_s: float) -> None:
        moves = self._keys.moves(dt_s)
        if Move.ON in moves:
            self._go()
        elif Move.BACK in moves and self._page:
            self._turn(-1)

    def draw(self, canvas: Canvas) -> None:
        lines, pitch = (
            self._lines[self._page * LINES_A_PAGE :][:LINES_A_PAGE],
            TEXT_SIZE * LINE_SPACING,
        )
        height = 142 + len(lines) * pitch
        top = 366 - height / 2
        canvas.panel((200, top, 880, height))
        canvas.text(self.heading, 248, top + 56, 28, bold=True, width=TEXT_WIDTH)
        for row, line in enumerate(lines):
            canvas.text(line, 248, top + 112 + row * pitch, TEXT_SIZE)
        if self._last_page:
            pages = say("Page {page} of {pages}", page=self._page + 1, pages=self._last_page + 1)
            canvas.text(pages, 1032, top + 58, 14, theme.MUTED, anchor="midright")
        draw_footnote(canvas, self._keys.kit.problem, self._keys.how_to_go_on())

    def back(self) -> None:
        if self._page:
            self._turn(-1)
        else:
            super().back()

    def _turn(self, pages: int) -> None:
        self._page += pages
        self.focus(None)
        self.refresh()

    def _go(self) -> None:
        if self._page < self._last_page:
            self._turn(1)
        else:
            self.window.pop()
            self._on_go()


def draw_footnote(canvas: Canvas, warning: str | None, hint: str) -> None:
    """Between the two buttons."""
    text, colour = (warning, theme.WARNING) if warning else (hint, theme.MUTED)
    height = min(len(canvas.lines(text, 776, 15)), 3) * 15 * LINE_SPACING
    canvas.paragraph(text, (232, FOOTER + 23 - height / 2, 776, 66), 15, colour, centred=True)
