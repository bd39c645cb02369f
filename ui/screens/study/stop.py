"""The page that holds a visit when an answer has reached its level to stop at."""

from collections.abc import Callable

from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.phrases import say
from ui.toolkit.screen import FOOTER, MARGIN, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window


class StopScreen(Screen):
    """The kit does nothing here, and Enter ends the visit: going on is for the operator alone."""

    def __init__(self, window: Window, for_operator: str, overrule: Callable[[], object]) -> None:
        super().__init__(window)
        self._for_operator, self._overrule = for_operator, overrule

    def build(self) -> None:
        box = (1032, FOOTER, 200, 46)
        self.focus(Button(self, say("End the visit"), box, self.back, primary=True))
        Button(self, say("Operator: go on anyway"), (MARGIN, FOOTER, 300, 46), self._go_on)

    def draw(self, canvas: Canvas) -> None:
        canvas.panel((200, 210, 880, 186))
        canvas.text(say("Time for a break"), 248, 266, 28, bold=True, width=784)
        rest = say("Please stay seated, look away from the screen, and call the operator.")
        canvas.paragraph(rest, (248, 306, 784, 64), 21)
        if self._for_operator:
            height = len(canvas.lines(self._for_operator, 784)) * 25
            canvas.panel((200, 412, 880, height + 40), theme.mix(theme.PANEL, theme.DANGER, 0.35))
            canvas.paragraph(self._for_operator, (248, 432, 784, height))

    def _go_on(self) -> None:
        self.window.pop()
        self._overrule()
