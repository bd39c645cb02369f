"""What participants read before they begin and before each drive, and in what language."""

from collections.abc import Callable

from sessions.study.file import MOST_CHARACTERS
from ui import words
from ui.screens.study.setup.draft import Draft, caption
from ui.screens.study.setup.tab import LEFT, WIDTH, Tab, setter
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.text_area import TextArea


class InstructionsTab(Tab):
    def __init__(self, screen: Screen, draft: Draft, translate: Callable[[], object]) -> None:
        super().__init__(screen, draft)
        self._translate = translate

    def build(self) -> None:
        screen, table = self.screen, self.draft.table
        pages = [table, *self.draft.drives]
        captions = ["Welcome", *map(caption, pages[1:])]
        self.add_list(len(pages), lambda n: (captions[n], False), 456)
        page, box = pages[self.chosen], (LEFT, 190, WIDTH, 318)
        hint = (
            "With none, there is no welcome." if page is table else words.MODE_HINTS[page["mode"]]
        )
        text, change = page["instructions"], setter(page, "instructions")
        TextArea(screen, "Text", box, text, change, most=MOST_CHARACTERS, hint=hint)
        Button(screen, "Translate", (LEFT, 574, 189, 38), self._translate)
        if table["language"]:
            Button(screen, "Use English", (LEFT + 203, 574, 189, 38), self._use_english)

    def draw(self, canvas: Canvas) -> None:
        self.draw_divider(canvas)
        when = "before each of these drives" if self.chosen else "once, at the start of a visit"
        canvas.text(f"Shown {when}", LEFT + 2, 175, 14, theme.MUTED)
        language = self.draft.table["language"]
        about = (
            f"Participants read the translations in {language}. Translate brings it up to date."
            if language
            else "For another language, Translate saves the study and opens a file of every phrase "
            "that a participant reads: cockpit, questions and these instructions."
        )
        canvas.paragraph(about, (LEFT + 2, 522, WIDTH, 44), 14, theme.MUTED)

    def _use_english(self) -> None:
        self.draft.table["language"] = None
        self.screen.refresh()
