"""What every control has in common."""

from typing import Protocol

import pygame

from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.window import Window

CONFIRM_KEYS = (pygame.K_RETURN, pygame.K_KP_ENTER)
PRESS_KEYS = (*CONFIRM_KEYS, pygame.K_SPACE)
SIDEWAYS = {pygame.K_LEFT: -1, pygame.K_RIGHT: 1}
UPRIGHT = {pygame.K_UP: -1, pygame.K_DOWN: 1}


class Owner(Protocol):
    """What a widget needs of its screen."""

    window: Window
    widgets: list["Widget"]

    def refresh(self) -> None: ...

    def move_focus(self, by: int) -> None: ...


class Widget:
    """Making one adds it to its screen; Tab visits them in the order they were made.

    Labels are drawn here and never handed to pygame_gui, which would read users' text as markup.
    """

    problem = ""  # why what was typed into it has not been taken

    def __init__(self, screen: Owner, label: str, box: Box, enabled: bool = True) -> None:
        self.screen, self.label, self.box, self.enabled = screen, label, box, enabled
        self.rect = screen.window.canvas.rect(box)
        screen.widgets.append(self)

    def key(self, event: pygame.Event) -> bool:
        """A key went down while this had the focus. True if it was used."""
        return False

    def handle(self, event: pygame.Event) -> None:
        """Any other event."""

    def set_focused(self, focused: bool) -> None:
        """The keyboard came or went."""

    def draw(self, canvas: Canvas) -> None:
        """Draw over pygame_gui's shapes."""

    def draw_heading(self, canvas: Canvas) -> None:
        """The label, above the control."""
        x, y, width, _ = self.box
        canvas.text(self.label, x + 2, y - 14, 14, theme.MUTED, width=width)
