"""What every control has in common."""

from typing import TYPE_CHECKING

import pygame

from ui import theme
from ui.canvas import Box, Canvas

if TYPE_CHECKING:
    from ui.screens.base import Screen

CONFIRM_KEYS = (pygame.K_RETURN, pygame.K_KP_ENTER)
PRESS_KEYS = (*CONFIRM_KEYS, pygame.K_SPACE)
SIDEWAYS = {pygame.K_LEFT: -1, pygame.K_RIGHT: 1}
UPRIGHT = {pygame.K_UP: -1, pygame.K_DOWN: 1}


class Widget:
    """Making one adds it to its screen; Tab visits them in the order they were made.

    Labels are drawn here and never handed to pygame_gui, which would read users' text as markup.
    """

    def __init__(self, screen: "Screen", label: str, box: Box, enabled: bool = True) -> None:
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
