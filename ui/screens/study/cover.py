"""The page that a visit ends on, as the participant must not see the study's overview."""

from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.widgets.buttons import Button


class CoverScreen(Screen):
    """Neither the kit nor one Enter or Esc too many leaves it."""

    def build(self) -> None:
        box = (490, 420, 300, 46)  # away from the buttons of a visit, in case of a double click
        Button(self, "Operator: show the study", box, self.window.pop)

    def draw(self, canvas: Canvas) -> None:
        canvas.text("EDPS Drive", 640, 340, 38, theme.MUTED, bold=True, anchor="center")

    def back(self) -> None:
        """Esc is for the pages of the visit."""
