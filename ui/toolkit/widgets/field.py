"""A line of typed text, in any script, or a typed number."""

from collections.abc import Callable
from functools import partial
from unicodedata import normalize

import pygame
from pygame_gui.elements import UITextEntryLine

from edps.errors import InputError
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.style import RADIUS, MixedFont
from ui.toolkit.widget import CONFIRM_KEYS, SIDEWAYS, Widget

MAX_CHARACTERS = 200


class Field(Widget):
    """`on_change` hears every edit. Enter calls `on_enter`, or moves on to the next control."""

    on_enter: Callable[[], object] | None = None

    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        value: str,
        on_change: Callable[[str], object],
        *,
        hint: str = "",
        enabled: bool = True,
    ) -> None:
        super().__init__(screen, label, box, enabled)
        self.value, self._on_change, self._hint = value, on_change, hint
        self._composing = ""  # a syllable that an input method has not handed over yet
        self._entry = entry = UITextEntryLine(self.rect, screen.window.gui)
        entry.font = MixedFont(screen.window.canvas.px(17))
        entry.rebuild()  # type: ignore[no-untyped-call]
        entry.set_text(value)
        entry.set_text_length_limit(MAX_CHARACTERS)
        if not enabled:
            entry.disable()  # type: ignore[no-untyped-call]

    def set_value(self, value: str) -> None:
        self.value = value
        self._entry.set_text(value)

    def key(self, event: pygame.Event) -> bool:
        self.handle(event)
        if event.key in CONFIRM_KEYS:
            (self.on_enter or partial(self.screen.move_focus, 1))()
        return event.key in (*CONFIRM_KEYS, *SIDEWAYS, pygame.K_SPACE)

    def handle(self, event: pygame.Event) -> None:
        if event.type in (pygame.TEXTEDITING, pygame.TEXTINPUT) and self._entry.is_focused:
            self._composing = event.text if event.type == pygame.TEXTEDITING else ""
        if (typed := normalize("NFC", self._entry.get_text())) != self.value:
            self.value = typed
            self._on_change(typed)

    def set_focused(self, focused: bool) -> None:
        if focused:
            pygame.key.start_text_input()
            pygame.key.set_text_input_rect(self.rect)
            if not self._entry.is_focused:
                self.screen.window.gui.set_focus_set(self._entry)
                self._entry.set_text(self._entry.get_text())  # puts the cursor at the end
            return
        if self._composing:  # an input method drops what is half typed when the focus goes
            self._entry.set_text(self._entry.get_text() + self._composing)
            self.handle(pygame.Event(pygame.TEXTINPUT, text=""))
        self.screen.window.gui.set_focus_set(None)
        pygame.key.stop_text_input()

    def draw(self, canvas: Canvas) -> None:
        self.draw_heading(canvas)
        x, y, width, height = self.box
        edge = theme.ACCENT if self._entry.is_focused else theme.RAISED
        canvas.outline(self.box, theme.WARNING if self.problem else edge, RADIUS)
        if self._composing:
            typed = theme.text(self.value, canvas.px(17)).get_width() / canvas.scale
            left = x + min(16 + typed, width - 30)
            canvas.text(self._composing, left, y + height / 2, 17, theme.ACCENT)
        elif not self.value:
            canvas.text(self._hint, x + 17, y + height / 2, 16, theme.OUTLINE, width=width - 30)


class NumberField(Field):
    """`on_change` refuses a number with an InputError. With a `hint`, it may be left empty."""

    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        number: float | None,
        on_change: Callable[[float | None], object],
        *,
        hint: str = "",
        enabled: bool = True,
    ) -> None:
        super().__init__(screen, label, box, "", self._typed, hint=hint, enabled=enabled)
        self._take = on_change
        self.show(number)

    def show(self, number: float | None) -> None:
        self._taken = self._before = number
        self.problem = ""
        self.set_value("" if number is None else f"{number:.10g}")

    def set_focused(self, focused: bool) -> None:
        super().set_focused(focused)
        if not focused:
            self._before = self._taken

    def _typed(self, text: str) -> None:
        try:
            number = float(text.replace(",", ".")) if text.strip() or not self._hint else None
            self._take(number)
            self._taken, self.problem = number, ""
        except ValueError as error:
            self.problem = str(error) if isinstance(error, InputError) else "Type a number."
            if self._taken != self._before:  # 50 was only on the way to 5000, and must not stay
                self._take(self._before)
                self._taken = self._before
