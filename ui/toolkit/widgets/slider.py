"""A value along a line."""

from collections.abc import Callable

import pygame

from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.widget import SIDEWAYS, Widget


class Slider(Widget):
    """From 0 to `top`. With a `value` of None it shows no handle, and so suggests no answer.

    `start` is where the first arrow key lands.
    """

    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        value: float | None,
        on_change: Callable[[float], object],
        *,
        top: float,
        step: float,
        ticks: bool = False,
        start: float = 0,
    ) -> None:
        super().__init__(screen, label, box)
        self.value, self._on_change = value, on_change
        self._top, self._step, self._ticks, self._start = top, step, ticks, start
        self._dragging = False

    def key(self, event: pygame.Event) -> bool:
        if event.key in SIDEWAYS:
            moved = self._step * SIDEWAYS[event.key]
            self._set(self._start if self.value is None else self.value + moved)
        return event.key in SIDEWAYS

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            self._dragging = self.rect.inflate(self.rect.height, 0).collidepoint(event.pos)
        elif event.type == pygame.MOUSEBUTTONUP:
            self._dragging = False
        if self._dragging and event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEMOTION):
            self._set(self._top * (event.pos[0] - self.rect.left) / self.rect.width)

    def draw(self, canvas: Canvas) -> None:
        x, y, width, height = self.box
        middle, share = y + height / 2, (self.value or 0) / self._top
        count = round(self._top / self._step)
        for tick in range(count + 1 if self._ticks else 0):
            reach = 12 if 2 * tick % count == 0 else 8
            box = (x + width * tick / count - 1, middle - reach, 2, 2 * reach)
            canvas.panel(box, theme.OUTLINE, 1)
        canvas.bar((x, middle - 3, width, 6), share)
        if self.value is not None:
            canvas.dot(x + share * width, middle, 10, theme.TEXT)

    def _set(self, value: float) -> None:
        if self._ticks:
            value = round(value / self._step) * self._step
        self.value = min(max(value, 0), self._top)
        self._on_change(self.value)
