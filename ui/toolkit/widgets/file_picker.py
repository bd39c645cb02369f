"""Choose a file by walking folders, or by dropping it on the window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import platformdirs
import pygame

from edps.errors import InputError
from edps.files import library
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.screen import CONTENT_WIDTH, CONTROL_HEIGHT, FOOTER, MARGIN, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.field import Field
from ui.toolkit.widgets.rows import Place, Rows
from ui.toolkit.window import Window

LIST: Box = (MARGIN, 196, CONTENT_WIDTH, 420)


class FilePicker(Screen):
    def __init__(
        self, window: Window, title: str, suffixes: Sequence[str], on_pick: Callable[[Path], object]
    ) -> None:
        super().__init__(window)
        self.title = title
        self.subtitle = f"Choose a file, or drop one on the window: {'  '.join(suffixes)}"
        self._suffixes, self._on_pick = suffixes, on_pick
        self._entries: list[tuple[str, Path, bool]] = []  # caption, path, whether a folder
        self._place = Place()
        self._typed = ""

    def build(self) -> None:
        if not self._typed and not self._entries:
            self._go(Path.cwd())
        box = (MARGIN, 140, CONTENT_WIDTH - 132, CONTROL_HEIGHT)
        field = Field(self, "Folder or file", box, self._typed, partial(setattr, self, "_typed"))
        field.on_enter = self._go_to_typed
        Button(self, "Go", (1112, 140, 120, CONTROL_HEIGHT), self._go_to_typed)
        x, y, width, height = LIST
        inside = (x + 10, y + 12, width - 20, height - 24)
        rows = Rows(self, inside, len(self._entries), self._place, self._draw_row, self._pick)
        Button(self, "Back", (MARGIN, FOOTER, 160, 46), self.back)
        places = {
            "EDPS Drive": library.home(),
            "Desktop": platformdirs.user_desktop_path(),
            "Downloads": platformdirs.user_downloads_path(),
            "Home": Path.home(),
        }
        for index, (label, folder) in enumerate(places.items()):
            place = (556 + 172 * index, FOOTER, 160, 46)
            Button(self, label, place, partial(self._go, folder), enabled=folder.is_dir())
        self.focus(rows)

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.DROPFILE:
            self._go(Path(event.file))

    def draw(self, canvas: Canvas) -> None:
        canvas.panel(LIST)

    def _draw_row(self, canvas: Canvas, index: int, box: Box) -> None:
        (caption, _, is_folder), (x, y, width, height) = self._entries[index], box
        colour = theme.ACCENT if is_folder else theme.TEXT
        canvas.text(caption, x + 14, y + height / 2, 16, colour, width=width - 28)

    def _pick(self, index: int) -> None:
        self._go(self._entries[index][1])

    def _go_to_typed(self) -> None:
        self._go(Path(self._typed.strip().strip('"')))  # Windows copies paths in quotation marks

    def _go(self, path: Path) -> None:
        try:
            path = path.expanduser().resolve()
            if path.is_file():
                self.back()
                self._on_pick(path)
                return
            inside = [(not p.is_dir(), p.name.casefold(), p) for p in path.iterdir()]
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{path}: cannot be opened ({reason}). Choose another.") from None
        self._entries = [("↑  Up one folder", path.parent, True)] + [
            (entry.name if is_file else f"{entry.name}/", entry, not is_file)
            for is_file, name, entry in sorted(inside)
            if not name.startswith(".") and (not is_file or entry.suffix.lower() in self._suffixes)
        ]
        self._typed, self._place = str(path), Place()
        self.refresh()
