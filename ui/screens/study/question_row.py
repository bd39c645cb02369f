"""One item of a questionnaire: its words on the left, and the control to answer it on the right."""

import math
from collections.abc import Callable

from sessions.questionnaires.file import Answer, Item
from ui.toolkit import theme
from ui.toolkit.canvas import LINE_SPACING, Box, Canvas
from ui.toolkit.phrases import say
from ui.toolkit.screen import Screen
from ui.toolkit.widget import Widget
from ui.toolkit.widgets import picks
from ui.toolkit.widgets.picks import Picks
from ui.toolkit.widgets.slider import Slider
from ui.toolkit.widgets.text_area import TextArea

WORDS_LEFT, WORDS_WIDTH = 80, 400
LEFT, WIDTH = 496, 712  # of the control, with the labels of its ends
END_WIDTH, LONE_END_WIDTH = 136, 330  # the second is for a pair of words with no question
TEXT_SIZE, HINT_SIZE, LABEL_SIZE, UNDER_SIZE = 19, 15, 15, 14
BOX_HEIGHT, GAP, PADDING = 42, 6, 14
MOST_TICKS = 41
MOST_CHARACTERS = 2000


class QuestionRow:
    """As tall as its words need, in whatever language they are."""

    def __init__(self, canvas: Canvas, item: Item) -> None:
        self.item, self._points = item, item.points
        self._text, self._hint = say(item.text), say(item.hint)
        self._labels = labels = [say(label) for label in item.labels]
        self._ends = labels if item.numeric and len(labels) == 2 else []
        self._under = labels if item.numeric and not self._ends else []
        lone = not (self._text or self._hint)
        left = WORDS_LEFT if lone else LEFT
        self._end_width = LONE_END_WIDTH if lone else END_WIDTH
        self._end_size = TEXT_SIZE if lone else LABEL_SIZE
        inset = self._end_width + 18 if self._ends or item.kind == "slider" else 0
        self._left, self._width = left + inset, LEFT + WIDTH - left - 2 * inset
        self._columns = self._count_columns(canvas)
        self._pitch = (self._width + GAP) / self._columns
        self._box_height: float = BOX_HEIGHT
        self._under_height = _tallest(canvas, self._under, self._pitch - GAP, UNDER_SIZE)
        if item.kind == "choice":
            wrapped = _tallest(canvas, labels, self._pitch - GAP - 12, picks.SIZE)
            self._box_height = max(BOX_HEIGHT, wrapped + 12)
        rows = math.ceil(len(labels) / self._columns) if item.kind == "choice" else 1
        self._control_height = 76 if item.kind == "text" else rows * (self._box_height + GAP) - GAP
        self._words_height = _tallest(canvas, [self._text], WORDS_WIDTH, TEXT_SIZE)
        self._words_height += _tallest(canvas, [self._hint], WORDS_WIDTH, HINT_SIZE)
        ends_height = _tallest(canvas, self._ends, self._end_width, self._end_size)
        control = self._control_height + self._under_height
        self.height = max(self._words_height, ends_height, control) + 2 * PADDING
        self.middle = 0.0  # set by the page

    def make(
        self, screen: Screen, answer: Answer | None, on_answer: Callable[[Answer], object]
    ) -> Widget:
        item, points, box = self.item, self._points, self._box
        if item.kind == "text":
            hint = say("You may leave this empty.") if item.optional else say("Type your answer.")
            text, most = str(answer or ""), MOST_CHARACTERS
            return TextArea(
                screen, item.id, box, text, on_answer, most=most, hint=hint, paragraphs=False
            )
        index = points.index(answer) if answer in points else None

        def pick(place: float) -> None:
            on_answer(points[round(place)])

        if item.kind == "slider":
            top = len(points) - 1
            return Slider(
                screen,
                item.id,
                box,
                index,
                pick,
                top=top,
                step=1,
                ticks=top < MOST_TICKS,
                start=self._start,
            )
        size = self._pitch - GAP, self._box_height
        places = (divmod(n, self._columns) for n in range(len(points)))
        boxes = [(box[0] + c * self._pitch, box[1] + r * (size[1] + GAP), *size) for r, c in places]
        numbers = (f"{point:g}" if item.numbered else "" for point in points)
        captions = [*numbers] if item.numeric else self._labels
        return Picks(screen, item.id, boxes, captions, index, pick, start=self._start)

    def draw(self, canvas: Canvas, answer: Answer | None, missed: bool) -> None:
        y, colour = self.middle - self._words_height / 2, theme.WARNING if missed else theme.TEXT
        y += canvas.paragraph(self._text, (WORDS_LEFT, y, WORDS_WIDTH, 500), TEXT_SIZE, colour)
        canvas.paragraph(self._hint, (WORDS_LEFT, y, WORDS_WIDTH, 500), HINT_SIZE, theme.MUTED)
        left, top, width, height = self._box
        sides = ((left - 18, "midright"), (left + width + 18, "midleft"))
        for label, (x, anchor) in zip(self._ends, sides, strict=False):
            lines = canvas.lines(label, self._end_width, self._end_size)
            for row, line in enumerate(lines):
                y = top + height / 2 + (row - (len(lines) - 1) / 2) * self._end_size * LINE_SPACING
                canvas.text(line, x, y, self._end_size, colour, anchor=anchor)
        slider = self.item.kind == "slider"
        for column, label in enumerate(self._under):
            room = self._pitch - GAP
            x = width * column / (self._columns - 1) - room / 2 if slider else column * self._pitch
            canvas.paragraph(
                label, (left + x, top + height + 3, room, 500), UNDER_SIZE, colour, centred=True
            )
        if slider and self.item.numbered:
            self._draw_numbers(canvas, answer)

    @property
    def _start(self) -> int:
        """Where the first key lands: the middle, unless one slip there could stop the visit."""
        item, last = self.item, len(self._points) - 1
        if item.stop_at is None:
            return last // 2 if item.numeric else 0
        return 0 if item.counts_as(item.ends[0]) < item.counts_as(item.ends[1]) else last

    @property
    def _box(self) -> Box:
        top = self.middle - (self._control_height + self._under_height) / 2
        return self._left, top, self._width, self._control_height

    def _count_columns(self, canvas: Canvas) -> int:
        if self.item.kind != "choice":
            return max(len(self._points), 1)
        count = len(self._labels)
        fitting = (
            columns
            for columns in range(min(count, 4), 2, -1)
            if _tallest(canvas, self._labels, WIDTH / columns - 24, picks.SIZE) < BOX_HEIGHT
        )
        return next(fitting, 2)

    def _draw_numbers(self, canvas: Canvas, answer: Answer | None) -> None:
        """Those of the two ends, and the answer's over its mark."""
        left, top, width, _ = self._box
        last = len(self._points) - 1
        chosen = self._points.index(answer) if answer in self._points else None
        for index in (0, last):
            if chosen is None or abs(chosen - index) / last > 0.08:
                x = left + width * index / last
                canvas.text(
                    f"{self._points[index]:g}", x, top - 2, 13, theme.MUTED, anchor="center"
                )
        if chosen is not None:
            x = left + width * chosen / last
            canvas.text(f"{answer:g}", x, top - 3, 16, theme.ACCENT, bold=True, anchor="center")


def _tallest(canvas: Canvas, texts: list[str], width: float, size: float) -> float:
    lines = max((len(canvas.lines(text, width, size)) for text in texts), default=0)
    return lines * size * LINE_SPACING
