"""Which questionnaires are asked, and when."""

from functools import partial
from pathlib import Path

from edps.errors import InputError
from sessions.faults import counted
from sessions.questionnaires.answers import Answers
from sessions.questionnaires.file import (
    BUNDLED,
    Questionnaire,
    list_questionnaires,
    load_questionnaire,
)
from sessions.questionnaires.scores import scores_of
from sessions.study.file import MOMENTS
from ui.driving.kit_watch import KitWatch
from ui.screens.study.questions import QuestionsScreen
from ui.screens.study.setup.draft import Draft
from ui.screens.study.setup.tab import LEFT, WIDTH, Tab, under_list
from ui.toolkit import desktop, theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import Screen
from ui.toolkit.widgets.buttons import OFF_ON, Button, Segments
from ui.toolkit.widgets.file_picker import FilePicker

WHEN = {"start": "At the start", "drive": "After each drive", "end": "At the end"}
PITCH, SWITCH_WIDTH = (WIDTH + 14) / 3, (WIDTH + 14) / 3 - 14
MOST_SHOWN = 6


class QuestionnairesTab(Tab):
    def __init__(self, screen: Screen, draft: Draft) -> None:
        super().__init__(screen, draft)
        asked = [name for names in draft.table["questionnaires"].values() for name in names]
        self._names = list(dict.fromkeys([*asked, *list_questionnaires()]))
        self._shown: Questionnaire | None = None
        self._problem = ""

    def build(self) -> None:
        screen, draft, names = self.screen, self.draft, self._names
        self.add_list(len(names), lambda n: (names[n], bool(draft.moments_of(names[n]))), 400)
        picker = partial(
            FilePicker, screen.window, "Add a questionnaire", (".toml",), self.take_file
        )
        Button(screen, "Add a file", under_list(0), lambda: screen.window.push(picker()))
        name = names[self.chosen]
        try:
            self._shown = load_questionnaire(draft.saved.beside(name))
        except InputError as error:
            self._shown, self._problem = None, str(error)
        for column, moment in enumerate(MOMENTS):
            box, on = (
                (LEFT + column * PITCH, 270, SWITCH_WIDTH, 40),
                moment in draft.moments_of(name),
            )
            Segments(screen, WHEN[moment], box, OFF_ON, on, partial(draft.ask, name, moment))
        box = (LEFT, 574, SWITCH_WIDTH, 38)
        Button(screen, "Try it", box, self._try, enabled=bool(self._shown))
        label = "Edit a copy" if self._file.parent == BUNDLED else "Edit its file"
        Button(screen, label, (LEFT + PITCH, *box[1:]), self._edit)

    def draw(self, canvas: Canvas) -> None:
        self.draw_divider(canvas)
        if not (asked := self._shown):
            canvas.paragraph(self._problem, (LEFT + 2, 334, WIDTH, 220), 15, theme.WARNING)
            return
        canvas.text(asked.name, LEFT, 182, 22, bold=True, width=WIDTH)
        canvas.text(asked.source, LEFT + 1, 214, 14, theme.MUTED, width=WIDTH)
        heading = counted(len(asked.items), "question")
        if asked.can_stop:
            heading += ", with a level at which to stop. After each drive includes the practice."
        canvas.text(heading, LEFT + 2, 348, 14, theme.MUTED, width=WIDTH)
        for row, item in enumerate(asked.items[:MOST_SHOWN]):
            more = row == MOST_SHOWN - 1 and len(asked.items) > MOST_SHOWN
            canvas.text("…" if more else item.caption, LEFT + 2, 382 + 30 * row, 16, width=WIDTH)

    def take_file(self, path: Path) -> None:
        self.copy_in(path, load_questionnaire, self._add)

    def _add(self, name: str) -> None:
        self._names = list(dict.fromkeys([*self._names, name]))
        self.choose(self._names.index(name))

    @property
    def _file(self) -> Path:
        found = self.draft.saved.beside(self._names[self.chosen])
        return list_questionnaires().get(found, Path(found))

    def _edit(self) -> None:
        if self._file.parent == BUNDLED:
            self.copy_in(self._file, load_questionnaire, self._use_copy)
        else:
            desktop.reveal(self._file)
            self.screen.window.notify(f"Change {self._file} in any text editor.")

    def _use_copy(self, name: str) -> None:
        self.draft.swap_questionnaire(self._names[self.chosen], name)
        self._add(name)
        self._edit()

    def _try(self) -> None:
        """Nothing is saved. The scores are shown, so that a new file can be checked by hand."""
        window, asked = self.screen.window, load_questionnaire(self._file)

        def show_scores() -> None:
            scores = [score for score in scores_of(trial.answers).values() if score.main]
            lines = [f"{score.label}: {score.value}" for score in scores if score.span]
            window.notify(
                "\n".join([*lines, trial.answers.reason_to_stop() or "Nothing is saved."])
            )

        blank = Answers(Path(), "trial", "drive", asked)
        trial = QuestionsScreen(window, blank, KitWatch("keyboard"), lambda _: None, show_scores)
        window.push(trial)
