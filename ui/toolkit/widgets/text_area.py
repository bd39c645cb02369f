"""Several lines of typed text. pygame_gui's own box has one face, so it cannot mix scripts."""

from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from unicodedata import normalize

import pygame

from ui.toolkit import theme
from ui.toolkit.canvas import LINE_SPACING, Box, Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.style import CHOSEN, RADIUS
from ui.toolkit.widget import CONFIRM_KEYS, SIDEWAYS, UPRIGHT, Widget

SIZE, PADDING = 17, 12
PITCH = SIZE * LINE_SPACING
SHORTCUT = pygame.KMOD_CTRL | pygame.KMOD_GUI
REPEAT_AFTER_S, REPEAT_S = 0.4, 0.04


class TextArea(Widget):
    """`on_change` hears every edit. Without `paragraphs`, Enter is left to the screen."""

    def __init__(
        self,
        screen: Screen,
        label: str,
        box: Box,
        value: str,
        on_change: Callable[[str], object],
        *,
        most: int,
        hint: str = "",
        paragraphs: bool = True,
    ) -> None:
        super().__init__(screen, label, box)
        self.value, self._on_change, self._hint = value, on_change, hint
        self._most, self._paragraphs = most, paragraphs
        self._cursor, self._first_line = len(value), 0
        self._composing = ""  # a syllable that an input method has not handed over yet
        self._focused = self._all_chosen = False
        self._held: tuple[int, float] | None = None  # a key, and when it next repeats

    def key(self, event: pygame.Event) -> bool:
        if event.mod & SHORTCUT and not event.mod & pygame.KMOD_ALT:  # AltGr is Ctrl and Alt
            self._shortcut(event.key)
        elif event.key in CONFIRM_KEYS and self._paragraphs:
            self._insert("\n")
        elif self._edit(event.key):
            self._held = event.key, self.screen.window.clock.perf_counter() + REPEAT_AFTER_S
        else:
            return bool(event.key == pygame.K_SPACE)
        return True

    def handle(self, event: pygame.Event) -> None:
        if not self._focused:
            return
        if event.type == pygame.TEXTINPUT:
            self._composing = ""
            self._insert(event.text)
        elif event.type == pygame.TEXTEDITING:
            self._composing = event.text
        elif event.type == pygame.KEYUP:
            self._held = None
        elif event.type == pygame.MOUSEWHEEL:
            self._edit(pygame.K_UP if event.y > 0 else pygame.K_DOWN)
        elif event.type == pygame.MOUSEBUTTONDOWN and self.rect.collidepoint(event.pos):
            scale = self.screen.window.canvas.scale
            x, y = ((event.pos[n] - self.rect[n]) / scale - PADDING for n in (0, 1))
            self._move_to(self._first_line + int(y // PITCH), x)

    def set_focused(self, focused: bool) -> None:
        self._focused, self._held = focused, None
        if focused:
            pygame.key.start_text_input()
            pygame.key.set_text_input_rect(self.rect)
            return
        if self._composing:  # an input method drops what is half typed when the focus goes
            self._insert(self._composing)
        self._composing, self._all_chosen = "", False
        pygame.key.stop_text_input()

    def draw(self, canvas: Canvas) -> None:
        if self._held and (now_s := self.screen.window.clock.perf_counter()) > self._held[1]:
            self._held = self._held[0], now_s + REPEAT_S
            self._edit(self._held[0])
        x, y, width, height = self.box
        canvas.panel(self.box, CHOSEN if self._all_chosen else theme.BACKGROUND, RADIUS)
        canvas.outline(self.box, theme.ACCENT if self._focused else theme.RAISED, RADIUS)
        x, y = x + PADDING, y + PADDING + PITCH / 2
        text = self.value[: self._cursor] + self._composing + self.value[self._cursor :]
        if not text:
            canvas.text(self._hint, x + 4, y, 16, theme.OUTLINE, width=width - 2 * PADDING)
        lines, room = self._lines(text), max(int((height - 2 * PADDING) / PITCH), 1)
        row, across = self._place(lines, self._cursor + len(self._composing))
        self._first_line = first = max(min(self._first_line, row), row - room + 1)
        for index, (_, line) in enumerate(lines[first : first + room]):
            canvas.text(line, x, y + index * PITCH, SIZE)
        if self._focused:
            canvas.panel((x + across, y + (row - first) * PITCH - 10, 2, 22), theme.ACCENT, 1)

    def _edit(self, key: int) -> bool:
        """False for any other key, and for an arrow that would leave the text."""
        lines = self._lines(self.value)
        row, across = self._place(lines, self._cursor)
        if key in (pygame.K_BACKSPACE, pygame.K_DELETE):
            start = self._cursor - (key == pygame.K_BACKSPACE)
            self._replace(max(start, 0), start + 1, "")
        elif key in SIDEWAYS:
            self._cursor = min(max(self._cursor + SIDEWAYS[key], 0), len(self.value))
            self._all_chosen = False
        elif key in UPRIGHT and 0 <= row + UPRIGHT[key] < len(lines):
            self._move_to(row + UPRIGHT[key], across)
        elif key in (pygame.K_HOME, pygame.K_END):
            self._move_to(row, self.box[2] * (key == pygame.K_END))
        else:
            return False
        return True

    def _shortcut(self, key: int) -> None:
        with suppress(pygame.error):  # another program may be holding the clipboard
            if key == pygame.K_a:
                self._all_chosen = True
            elif key == pygame.K_c:
                pygame.scrap.put_text(self.value)
            elif key == pygame.K_v:
                breaks = "\n" if self._paragraphs else " "
                self._insert(breaks.join(pygame.scrap.get_text().splitlines()))

    def _insert(self, text: str) -> None:
        self._replace(self._cursor, self._cursor, text)

    def _replace(self, start: int, end: int, text: str) -> None:
        before, after = ("", "") if self._all_chosen else (self.value[:start], self.value[end:])
        before = normalize("NFC", before + text)[: self._most - len(after)]
        self.value, self._cursor, self._all_chosen = before + after, len(before), False
        self._on_change(self.value)

    def _lines(self, text: str) -> list[tuple[int, str]]:
        """Each line as it is wrapped, with where in the text it starts."""
        canvas, found, start = self.screen.window.canvas, [], 0
        for paragraph in text.split("\n"):
            at = 0
            for line in canvas.lines(paragraph, self.box[2] - 2 * PADDING, SIZE) or ("",):
                at = paragraph.find(line, at) if line else len(paragraph)
                found.append((start + at, line))
                at += len(line)
            start += len(paragraph) + 1
        return found

    def _place(self, lines: list[tuple[int, str]], cursor: int) -> tuple[int, float]:
        row = max(bisect_right(lines, cursor, key=lambda line: line[0]) - 1, 0)
        start, line = lines[row]
        return row, self._width(line[: cursor - start])

    def _move_to(self, row: int, across: float) -> None:
        lines = self._lines(self.value)
        start, line = lines[min(max(row, 0), len(lines) - 1)]
        column = min(range(len(line) + 1), key=lambda n: abs(self._width(line[:n]) - across))
        self._cursor, self._all_chosen = start + column, False

    def _width(self, words: str) -> float:
        canvas = self.screen.window.canvas
        return theme.text(words, canvas.px(SIZE)).get_width() / canvas.scale
