"""One page of the window. Places and sizes are in the units of `ui.canvas`: 1280 x 720."""

from typing import TYPE_CHECKING

import pygame

from ui import theme
from ui.canvas import WIDTH, Canvas
from ui.widgets.widget import SIDEWAYS, UPRIGHT, Widget

if TYPE_CHECKING:
    from ui.window import Window

MARGIN = 48  # content lies between the margins, below TOP and above the row of buttons at FOOTER
CONTENT_WIDTH = WIDTH - 2 * MARGIN
TOP = 116
FOOTER = 640
CONTROL_HEIGHT = 42


class Screen:
    """Subclasses make their widgets in `build` and paint the rest in `draw`.

    `build` runs again after `refresh`, a resize or a return to the screen, so state belongs to
    the screen and not to its widgets. An InputError from any method is shown as a message.
    """

    title = ""
    subtitle = ""
    focus_ring = True

    def __init__(self, window: "Window") -> None:
        self.window = window
        self.widgets: list[Widget] = []
        self.focused: Widget | None = None
        self.stale = True

    def build(self) -> None:
        """Make the widgets. Call `focus` on the one that Enter should press at first."""

    def handle(self, event: pygame.Event) -> None:
        """Hear every event, except keys that the focused widget used."""

    def hear(self, event: pygame.Event) -> None:
        """Note an event as it arrives, even in mid-frame. Change no screen or widget here."""

    def update(self, dt_s: float) -> None:
        """Called once a frame, before drawing."""

    def draw(self, canvas: Canvas) -> None:
        """Paint what lies under the widgets."""

    def back(self) -> None:
        """Esc was pressed."""
        self.window.pop()

    def covered(self) -> None:
        """Another screen has opened on top of this one."""

    def uncovered(self) -> None:
        """The screen on top of this one has closed."""

    def close(self) -> None:
        """Let go of devices and files. Called once, however the screen or the program ends."""

    def next_tick_s(self) -> float:
        """The `window.clock` time at which `tick` is due, if that cannot wait for a frame."""
        return float("inf")

    def tick(self) -> None:
        """Work between frames."""

    def frame_done(self, work_s: float) -> None:
        """Hear how long the window was busy in the last frame, ticks included."""

    def draw_backdrop(self, canvas: Canvas) -> None:
        canvas.surface.fill(theme.BACKGROUND)
        canvas.text(self.title, MARGIN, 50, 30, bold=True, width=CONTENT_WIDTH)
        canvas.text(self.subtitle, MARGIN, 86, 16, theme.MUTED, width=CONTENT_WIDTH)

    def refresh(self) -> None:
        """Have `build` run again before the next event or frame."""
        self.stale = True

    def focus(self, widget: Widget | None) -> None:
        if widget is not self.focused:
            if self.focused:
                self.focused.set_focused(False)
            self.focused = widget
        if widget:
            widget.set_focused(True)

    def move_focus(self, by: int) -> None:
        if usable := [widget for widget in self.widgets if widget.enabled]:
            start = usable.index(self.focused) if self.focused in usable else -max(by, 0)
            self.focus(usable[(start + by) % len(usable)])

    def rebuild(self) -> None:
        """Make the widgets anew. The focus stays on the control of the same label."""
        label = self.focused.label if self.focused else None
        self.focus(None)
        self.window.gui.clear_and_reset()  # type: ignore[no-untyped-call]
        self.widgets, self.stale = [], False
        self.build()
        if same := [widget for widget in self.widgets if widget.label == label and widget.enabled]:
            self.focus(same[0])

    def dispatch(self, event: pygame.Event) -> None:
        if event.type == pygame.KEYDOWN:
            self._key(event)
            return
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            for widget in self.widgets:
                if widget.enabled and widget.rect.collidepoint(event.pos):
                    self.focus(widget)
        for widget in self.widgets:
            widget.handle(event)
        self.handle(event)

    def _key(self, event: pygame.Event) -> None:
        moves = SIDEWAYS | UPRIGHT | {pygame.K_TAB: -1 if event.mod & pygame.KMOD_SHIFT else 1}
        if event.key == pygame.K_ESCAPE:
            self.back()
        elif not (self.focused and self.focused.enabled and self.focused.key(event)):
            if event.key in moves:
                self.move_focus(moves[event.key])
            self.handle(event)
