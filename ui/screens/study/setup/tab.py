"""What the set-up screen's tabs share: a list on the left, and the chosen entry on the right."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from edps.errors import InputError
from ui.screens.busy import BusyScreen
from ui.screens.study.setup.draft import Draft
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import MARGIN, Screen
from ui.toolkit.widgets.rows import Place, Rows

PANEL: Box = (MARGIN, 146, 876, 478)
LIST: Box = (MARGIN + 12, 158, 212, 350)
LEFT, WIDTH = 304, 596  # of the chosen entry
NOTE: Box = (LEFT + 2, 574, WIDTH, 44)


class Tab:
    def __init__(self, screen: Screen, draft: Draft) -> None:
        self.screen, self.draft = screen, draft
        self._place = Place(marked={0})

    def build(self) -> None:
        """Make the widgets."""

    def draw(self, canvas: Canvas) -> None:
        """Paint what lies under them."""

    def take_file(self, path: Path) -> None:
        raise InputError("Drop a route on the Routes page, or a questionnaire on its own page.")

    def copy_in(
        self, path: Path, check: Callable[[Path], object], then: Callable[[str], object]
    ) -> None:
        """`then` gets the name by which the study knows the copy."""

        def work() -> str:
            check(path)
            return self.draft.copy_in(path)

        self.screen.window.push(BusyScreen(self.screen.window, "Copying", Job(work), then))

    @property
    def chosen(self) -> int:
        return min(self._place.marked)

    def choose(self, index: int) -> None:
        self._place.current, self._place.marked = index, {index}
        self.screen.refresh()

    def add_list(self, count: int, row: Callable[[int], tuple[str, bool]], height: float) -> None:
        """`row` gives an entry's caption, and whether to set a dot beside it."""

        def draw_row(canvas: Canvas, index: int, box: Box) -> None:
            (caption, dotted), (x, y, width, height) = row(index), box
            canvas.text(caption, x + 12, y + height / 2, 16, width=width - 42)
            if dotted:
                canvas.dot(x + width - 16, y + height / 2, 5, theme.REGEN)

        self._place.marked = {min(self.chosen, count - 1)}
        Rows(self.screen, (*LIST[:3], height), count, self._place, draw_row, self.choose)

    def draw_divider(self, canvas: Canvas) -> None:
        canvas.upright(LEFT - 20, PANEL[1] + 14, PANEL[3] - 28)


def setter(table: dict[str, Any], key: str) -> Callable[[Any], None]:
    return partial(table.__setitem__, key)


def under_list(row: int) -> Box:
    """For a button, counted from the bottom."""
    return LIST[0], 574 - 44 * row, LIST[2], 38
