"""Raw NASA-TLX: six ratings of the drive just done."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from sessions.questionnaires.tlx import SCALES, save_tlx
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import CONTENT_WIDTH, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.slider import Slider
from ui.toolkit.window import Window

LOW_HIGH = ("Very low", "Very high")
QUESTIONS = {  # the scale's name, its question, and its two ends
    "mental": ("Mental demand", "How much thinking and watching did it take?", LOW_HIGH),
    "physical": ("Physical demand", "How much bodily work did it take?", LOW_HIGH),
    "temporal": ("Temporal demand", "How pressed for time did you feel?", LOW_HIGH),
    "performance": ("Performance", "How well did you do what was asked?", ("Perfect", "Failure")),
    "effort": ("Effort", "How hard did you have to try?", LOW_HIGH),
    "frustration": ("Frustration", "How stressed or annoyed were you?", LOW_HIGH),
}
PITCH = 81
LINE_LEFT, LINE_WIDTH = 590, 500


class TlxScreen(Screen):
    title = "How was that drive?"
    subtitle = "Click a place on each line, or use the arrow keys."

    def __init__(self, window: Window, folder: Path, on_saved: Callable[[], object]) -> None:
        super().__init__(window)
        self._folder, self._on_saved = folder, on_saved
        self._answers: dict[str, int] = {}

    def build(self) -> None:
        for row, scale in enumerate(SCALES):
            box = (LINE_LEFT, _middle(row) - 20, LINE_WIDTH, 40)
            name, rate = QUESTIONS[scale][0], partial(self._rate, scale)
            Slider(self, name, box, self._answers.get(scale), rate, top=100, step=5, ticks=True)
        box = (1032, FOOTER, 200, 46)
        Button(self, "Continue", box, self._save, primary=True, enabled=self._complete)
        Button(self, "Leave", (MARGIN, FOOTER, 160, 46), self.back)
        self.focus(self.widgets[0])

    def draw(self, canvas: Canvas) -> None:
        canvas.panel((MARGIN, TOP, CONTENT_WIDTH, 500))
        for row, scale in enumerate(SCALES):
            (name, question, (low, high)), y = QUESTIONS[scale], _middle(row)
            if row:
                canvas.rule(MARGIN + 24, y - PITCH / 2, CONTENT_WIDTH - 48)
            canvas.text(name, 76, y - 13, 19, bold=True)
            canvas.text(question, 76, y + 14, 16, theme.MUTED)
            canvas.text(low, LINE_LEFT - 24, y, 15, anchor="midright")
            canvas.text(high, LINE_LEFT + LINE_WIDTH + 24, y, 15)
        answered = f"{len(self._answers)} of {len(SCALES)} answered"
        canvas.text(answered, 1012, FOOTER + 23, 15, theme.MUTED, anchor="midright")

    @property
    def _complete(self) -> bool:
        return len(self._answers) == len(SCALES)

    def _rate(self, scale: str, rating: float) -> None:
        was_complete, self._answers[scale] = self._complete, round(rating)
        if self._complete and not was_complete:
            self.refresh()

    def _save(self) -> None:
        save_tlx(self._folder, self._answers)
        self.window.pop()
        self._on_saved()


def _middle(row: int) -> float:
    return TOP + 47 + PITCH * row
