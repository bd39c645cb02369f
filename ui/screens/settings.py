"""What the driver sees and hears, and the planner's rarer settings."""

from functools import partial

from edps.errors import InputError
from ui.preferences import Memory
from ui.scene.display import fov_from_screen
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import CONTROL_HEIGHT, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import OFF_ON, Button, Segments
from ui.toolkit.widgets.field import Field
from ui.toolkit.window import Window

COLUMNS = (72, 476, 880)
WIDE, NARROW = 328, 158
NUMBERS = {
    "fov_deg": "Field of view (degrees)",
    "screen_width_cm": "Screen width (cm)",
    "viewing_distance_cm": "Viewing distance (cm)",
    "sight_m": "Sight distance (m)",
    "time_price_kw": "Price of time (kW)",
}
SCREEN_SIZES = ("screen_width_cm", "viewing_distance_cm")
FIELD_OF_VIEW = {"fov_deg", *SCREEN_SIZES}
NOTES = (
    (0, 350, "Give both, and the field of view is set so that things look their true size."),
    (0, 510, "A signal is lit once its stop line is this near."),
    (1, 262, "The regeneration bar and the energy totals. Seeing them changes how people brake."),
    (2, 262, "What the corridor planner will spend to arrive sooner."),
    (2, 422, "A computer that runs “edps-drive serve”. Leave it empty to plan on this one."),
)


class SettingsScreen(Screen):
    title = "Settings"
    subtitle = "Each session records the settings it was driven with."

    def __init__(self, window: Window, memory: Memory) -> None:
        super().__init__(window)
        self._memory = memory
        self._before = chosen = memory.chosen
        self._typed = {key: f"{getattr(chosen, key):g}" for key in NUMBERS}
        for key in SCREEN_SIZES:
            self._typed[key] = self._typed[key] if getattr(chosen, key) else ""
        self._fields: dict[str, Field] = {}
        self._problems: dict[str, str] = {}

    def build(self) -> None:
        left, middle, right = COLUMNS
        chosen, change = self._memory.chosen, self._memory.change
        self._number("fov_deg", left, 210, WIDE)
        self._number("screen_width_cm", left, 298, NARROW)
        self._number("viewing_distance_cm", left + WIDE - NARROW, 298, NARROW)
        self._number("sight_m", left, 458, WIDE)
        for label, y, value, on_change in (
            ("Energy feedback", 210, chosen.energy_feedback, lambda v: change(energy_feedback=v)),
            ("Sound", 370, chosen.sound, lambda v: change(sound=v)),
            ("Full screen (F11)", 458, self.window.fullscreen, self.window.set_fullscreen),
        ):
            Segments(self, label, (middle, y, WIDE, CONTROL_HEIGHT), OFF_ON, value, on_change)
        self._number("time_price_kw", right, 210, WIDE)
        Field(
            self,
            "Planner on another computer",
            (right, 370, WIDE, CONTROL_HEIGHT),
            chosen.planner_at,
            lambda typed: change(planner_at=typed.strip()),
            hint="host:port",
        )
        self.focus(Button(self, "Done", (1032, FOOTER, 200, 46), self.back, primary=True))

    def draw(self, canvas: Canvas) -> None:
        for x, heading in zip(COLUMNS, ("View", "Cockpit", "Planner"), strict=True):
            canvas.panel((x - 24, TOP, WIDE + 48, 500))
            canvas.text(heading, x, TOP + 36, 20, bold=True)
        for column, y, note in NOTES:
            canvas.paragraph(note, (COLUMNS[column] + 2, y, WIDE, 64), 14, theme.MUTED)
        for key, problem in list(self._problems.items())[-1:]:
            words = f"{NUMBERS[key]}: {problem}"
            canvas.text(words, MARGIN, FOOTER + 23, 16, theme.WARNING, width=960)

    def back(self) -> None:
        if self._problems:  # a half-typed number on the way to a wrong one must not stay
            keys = {
                *self._problems,
                *(FIELD_OF_VIEW if self._problems.keys() & FIELD_OF_VIEW else ()),
            }
            self._memory.change(**{key: getattr(self._before, key) for key in keys})
            unchanged = ", ".join(NUMBERS[key] for key in self._problems)
            self.window.notify(f"Left as it was: {unchanged}.", theme.WARNING)
        super().back()

    def _number(self, key: str, x: float, y: float, width: float) -> None:
        box, edit = (x, y, width, CONTROL_HEIGHT), partial(self._edit, key)
        self._fields[key] = Field(self, NUMBERS[key], box, self._typed[key], edit)

    def _edit(self, key: str, typed: str) -> None:
        self._typed[key] = typed
        self._problems.pop(key, None)
        try:
            self._apply(key)
        except InputError as error:
            self._problems[key] = str(error)

    def _apply(self, key: str) -> None:
        sizes = SCREEN_SIZES
        if key in sizes:
            if all(self._typed[size].strip() for size in sizes):
                measured = {size: _number_in(self._typed[size]) for size in sizes}
                fov_deg = round(fov_from_screen(*measured.values()), 1)
                self._memory.change(fov_deg=fov_deg, **measured)
                self._show({"fov_deg": f"{fov_deg:g}"})
                self._problems = {k: v for k, v in self._problems.items() if k not in sizes}
        elif key == "fov_deg":
            self._memory.change(fov_deg=_number_in(self._typed[key]), **dict.fromkeys(sizes, 0))
            self._show(dict.fromkeys(sizes, ""))
        else:
            self._memory.change(**{key: _number_in(self._typed[key])})

    def _show(self, texts: dict[str, str]) -> None:
        for key, text in texts.items():
            self._typed[key] = text
            self._problems.pop(key, None)
            self._fields[key].set_value(text)


def _number_in(typed: str) -> float:
    try:
        return float(typed.replace(",", "."))
    except ValueError:
        raise InputError("Type a number, such as 52.5.") from None
