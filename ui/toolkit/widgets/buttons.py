"""Buttons, and the choices made of them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, TypeVar

import pygame
from pygame_gui.core import ObjectID
from pygame_gui.elements import UIButton

from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.widget import PRESS_KEYS, SIDEWAYS, Widget

T = TypeVar("T")
GAP = 6
OFF_ON = {False: "Off", True: "On"}


def clickable(widget: Widget, box: Box, action: Callable[[], object], style: str = "") -> None:
    window = widget.screen.window
    button = UIButton(
        window.canvas.rect(box),
        "",
        window.gui,
        object_id=ObjectID(None, f"@{style}" if style else None),
        command=lambda: window.soon(action),
    )
    if not widget.enabled:
        button.disable()  # type: ignore[no-untyped-call]


class Button(Widget):
    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        action: Callable[[], object],
        *,
        primary: bool = False,
        enabled: bool = True,
    ) -> None:
        super().__init__(screen, label, box, enabled)
        self.action, self.primary = action, primary
        clickable(self, box, action, "primary" if primary else "")

    def key(self, event: pygame.Event) -> bool:
        if event.key in PRESS_KEYS:
            self.action()
        return event.key in PRESS_KEYS

    def draw(self, canvas: Canvas) -> None:
        x, y, width, height = self.box
        colour = theme.BACKGROUND if self.primary else theme.TEXT
        canvas.text(
            self.label,
            x + width / 2,
            y + height / 2,
            19 if height > 48 else 16,
            colour if self.enabled else theme.OUTLINE,
            bold=self.primary,
            anchor="center",
            width=width - 12,
        )


class Options(Widget, Generic[T]):
    """One of several values, each with its caption. A change rebuilds the screen."""

    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        options: Mapping[T, str],
        value: T,
        on_change: Callable[[T], object],
        *,
        enabled: bool = True,
        headed: bool = True,
    ) -> None:
        super().__init__(screen, label, box, enabled)
        self._headed = headed
        self.options, self.value, self._on_change = options, value, on_change
        self._make_buttons()

    def choose(self, value: T) -> None:
        self.screen.refresh()
        self._on_change(value)

    def key(self, event: pygame.Event) -> bool:
        if event.key not in SIDEWAYS or self.value not in self.options:
            return False
        values = list(self.options)
        index = values.index(self.value) + SIDEWAYS[event.key]
        if 0 <= index < len(values):
            self.choose(values[index])
        return True

    def draw_heading(self, canvas: Canvas) -> None:
        if self._headed:
            super().draw_heading(canvas)

    def _make_buttons(self) -> None:
        raise NotImplementedError


class Segments(Options[T]):
    """A few options side by side."""

    def draw(self, canvas: Canvas) -> None:
        self.draw_heading(canvas)
        for value, (x, y, width, height) in self._boxes().items():
            chosen = value == self.value
            colour = (theme.OUTLINE, theme.MUTED, theme.TEXT)[chosen + self.enabled]
            place = x + width / 2, y + height / 2
            caption = self.options[value]
            canvas.text(caption, *place, 16, colour, bold=chosen, anchor="center", width=width - 8)

    def _make_buttons(self) -> None:
        for value, box in self._boxes().items():
            style = "chosen" if value == self.value else ""
            clickable(self, box, partial(self.choose, value), style)

    def _boxes(self) -> dict[T, Box]:
        x, y, width, height = self.box
        pitch = (width + GAP) / len(self.options)
        return {v: (x + n * pitch, y, pitch - GAP, height) for n, v in enumerate(self.options)}
