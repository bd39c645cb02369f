"""Try a kit on live bars, choose its response curves, and save it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pygame

from hardware.kit import Kit, Pedal, Wheel, save_kit
from hardware.rig import open_kit
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import CONTROL_HEIGHT, FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button, Segments
from ui.toolkit.widgets.field import Field
from ui.toolkit.window import Window

CURVES = {0.7: "Quick", 1.0: "Linear", 1.5: "Gentle", 2.0: "Gentler"}
CONTROLS = {"brake": "Brake", "throttle": "Accelerator", "steer": "Steering"}
COLOURS = {"brake": theme.FRICTION, "throttle": theme.ACCENT, "steer": theme.TEXT}
ROW, LIT_S = 112, 0.6
GUESS = "This preset is a first guess. If a bar is wrong, choose Calibrate and follow the steps."
FOUND = (
    "Each bar should be empty at rest and full at the end. "
    "A gentle curve makes light braking easier."
)


class CheckScreen(Screen):
    title = "Check the bars"

    def __init__(
        self,
        window: Window,
        kit: Kit,
        is_guess: bool,
        out: Path | None,
        on_saved: Callable[[Path], object],
    ) -> None:
        super().__init__(window)
        self.subtitle = GUESS if is_guess else FOUND
        self._name, self._out, self._on_saved = kit.name, out, on_saved
        self._kit, self._rig = kit, open_kit(kit)
        self.reading = self._rig.poll(0.0, 0.0)
        self._lit_s = {"Assistance": 0.0, "Pause": 0.0}
        self._saving: Job[Path] | None = None

    def build(self) -> None:
        for row, (control, label) in enumerate(CONTROLS.items()):
            if binding := getattr(self._kit, control):
                box = (828, TOP + 52 + row * ROW, 380, CONTROL_HEIGHT)
                Segments(
                    self, f"{label} curve", box, CURVES, binding.curve, partial(self._bend, control)
                )
        Field(
            self, "Name of the kit", (828, TOP + 428, 380, CONTROL_HEIGHT), self._name, self._rename
        )
        Button(self, "Calibrate", (MARGIN, FOOTER, 160, 46), self.back)
        self.focus(Button(self, "Save kit", (1032, FOOTER, 200, 46), self._save, primary=True))

    def handle(self, event: pygame.Event) -> None:
        if event.type not in (pygame.KEYDOWN, pygame.KEYUP):
            self._rig.handle(event)

    def update(self, dt_s: float) -> None:
        self.reading = reading = self._rig.poll(dt_s, 0.0)
        for notice in reading.notices:
            self.window.notify(notice, theme.WARNING)
        pressed = reading.controls.assist_button, reading.pause_pressed
        for name, down in zip(self._lit_s, pressed, strict=True):
            self._lit_s[name] = LIT_S if down else self._lit_s[name] - dt_s
        if self._saving and self._saving.done:
            saving, self._saving = self._saving, None
            self._on_saved(saving.result())

    def draw(self, canvas: Canvas) -> None:
        canvas.panel((MARGIN, TOP, 1184, 360))
        canvas.panel((MARGIN, TOP + 380, 1184, 120))
        left = MARGIN + 24
        for row, (control, label) in enumerate(CONTROLS.items()):
            y, value = TOP + 36 + row * ROW, getattr(self.reading.controls, control)
            binding: Pedal | Wheel | None = getattr(self._kit, control)
            canvas.text(label, left, y, 20, bold=True)
            canvas.text(self._describe(binding), left, y + 66, 14, theme.MUTED, width=720)
            if binding:
                canvas.text(f"{value:.0%}", left + 720, y, 20, anchor="midright")
                share, start = ((value + 1) / 2, 0.5) if control == "steer" else (value, 0.0)
                canvas.bar((left, y + 26, 720, 20), share, COLOURS[control], start)
        buttons = self._kit.assist_button, self._kit.pause_button
        for row, ((name, lit_s), button) in enumerate(
            zip(self._lit_s.items(), buttons, strict=True)
        ):
            y = TOP + 418 + row * 44
            canvas.dot(left + 10, y, 10, theme.REGEN if lit_s > 0 else theme.RAISED)
            canvas.text(
                f"{name}: {button.channel if button else 'no button'}", left + 32, y, 16, width=680
            )
        shared = "Both pedals share one axis, so pressing both cannot be measured."
        warning = (
            self.reading.fault.message if self.reading.fault else shared * self._kit.shares_an_axis
        )
        canvas.paragraph(warning, (232, FOOTER + 2, 776, 44), 14, theme.WARNING)

    def close(self) -> None:
        self._rig.close()
        if self._saving:
            self._saving.wait()

    def _describe(self, binding: Pedal | Wheel | None) -> str:
        if not binding:
            return "No wheel: the car keeps its lane by itself."
        device = self._kit.devices[binding.device]
        where = f"{binding.channel} of {device.name or device.port}"
        return f"{where}, dead zone {binding.dead_zone:.1%}"

    def _bend(self, control: str, curve: float) -> None:
        bent = getattr(self._kit, control).model_copy(update={"curve": curve})
        self._kit = self._rig.kit = self._kit.model_copy(update={control: bent})

    def _rename(self, name: str) -> None:
        self._name = name

    def _save(self) -> None:
        kit = self._kit.model_copy(update={"name": self._name.strip() or self._kit.name})
        self._saving = self._saving or Job(
            partial(save_kit, kit, self._out)
        )  # the file may be held
