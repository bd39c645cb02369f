"""The calibration's screens: the guided steps, then a check on live bars."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pygame

from hardware.calibration import OPTIONAL, Calibration, Step
from hardware.kit import Kit
from hardware.presets import preset_kit
from hardware.survey import Channel, Survey
from ui.screens.calibrate_check import CheckScreen
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window

LOOK_S = 2.0
MOST_DEVICES, MOST_CHANNELS = 3, 8
_FULLY = "All the way down, and hold it there."
_WORDS = {
    Step.REST: ("Rest", "Feet off the pedals, and the wheel straight."),
    Step.BRAKE: ("Brake", _FULLY),
    Step.THROTTLE: ("Accelerator", _FULLY),
    Step.LEFT: ("Left", "As far as should be full lock, and hold it. Half a turn suits most."),
    Step.RIGHT: ("Right", "Just as far the other way, and hold it."),
    Step.ASSIST: ("Assistance button", "It switches assistance on and off. So does the space bar."),
    Step.PAUSE: ("Pause button", "It lets a seated driver pause and resume."),
}
NOTHING = "Nothing is plugged in. Wheels, pedals, gamepads and USB serial boxes appear here."


class CalibrateScreen(Screen):
    title = "Calibrate"
    subtitle = (
        "Move each control when asked. The axis, its direction and its range are found for you."
    )

    def __init__(
        self,
        window: Window,
        on_saved: Callable[[Path], object],
        specs: Sequence[str] = (),
        out: Path | None = None,
    ) -> None:
        super().__init__(window)
        self._on_saved, self._specs, self._out = on_saved, specs, out
        self._survey = Survey(specs)
        self.calibration = Calibration(self._survey)
        self._looked_s = 0.0

    def build(self) -> None:
        step = self.calibration.step
        Button(self, "Back", (MARGIN, FOOTER, 160, 46), self.back)
        Button(self, "Start again", (MARGIN + 172, FOOTER, 160, 46), self._restart)
        presets = (preset_kit(device.table) for device in self._survey.devices)
        if step in OPTIONAL:
            label = "No wheel" if step in (Step.LEFT, Step.RIGHT) else "No button"
            self.focus(Button(self, label, (1032, FOOTER, 200, 46), self._skip))
        elif preset := next(filter(None, presets), None):
            label = f"Try the {preset.name} preset"
            Button(self, label, (932, FOOTER, 300, 46), lambda: self._check(preset, is_guess=True))

    def handle(self, event: pygame.Event) -> None:
        self._survey.handle(event)

    def update(self, dt_s: float) -> None:
        survey, calibration = self._survey, self.calibration
        before = calibration.step, len(survey.devices)
        if survey.time_s > self._looked_s + LOOK_S:
            self._looked_s = survey.time_s
            survey.look()
        survey.update(dt_s)
        calibration.update()
        if calibration.step is Step.DONE:
            first = survey.devices[0].table
            self._check(calibration.kit(first.name[:60].strip() or "My kit"), is_guess=False)
        elif before != (calibration.step, len(survey.devices)):
            self.refresh()

    def draw(self, canvas: Canvas) -> None:
        self._draw_steps(canvas)
        self._draw_prompt(canvas)
        self._draw_devices(canvas)

    def uncovered(self) -> None:
        self._survey = Survey(self._specs)
        self._looked_s = 0.0
        self._restart()

    def close(self) -> None:
        self._survey.close()

    def _restart(self) -> None:
        self.calibration = Calibration(self._survey)
        self.refresh()

    def _skip(self) -> None:
        self.calibration.skip()
        self.refresh()

    def _check(self, kit: Kit, is_guess: bool) -> None:
        self._survey.close()  # a serial port opens only once
        self._restart()
        try:
            self.window.push(CheckScreen(self.window, kit, is_guess, self._out, self._saved))
        finally:
            if self.window.screen is self:
                self.uncovered()

    def _saved(self, path: Path) -> None:
        check = self.window.screens.pop()  # without uncovering this screen, which is leaving too
        check.close()
        self.window.pop()
        self._on_saved(path)

    def _draw_steps(self, canvas: Canvas) -> None:
        canvas.panel((MARGIN, TOP, 280, 500))
        steps, calibration = list(Step), self.calibration
        for row, (step, (label, _)) in enumerate(_WORDS.items()):
            y, now = TOP + 52 + row * 66, step is calibration.step
            passed = row < steps.index(calibration.step)
            done = passed and (step is Step.REST or calibration.has(step))
            colour = theme.ACCENT if now else theme.REGEN if done else theme.RAISED
            canvas.dot(MARGIN + 44, y, 15, colour)
            ink = theme.BACKGROUND if now or done else theme.MUTED
            canvas.text(str(row + 1), MARGIN + 44, y, 15, ink, bold=True, anchor="center")
            canvas.text(label, MARGIN + 74, y, 17, theme.TEXT if now else theme.MUTED, bold=now)

    def _draw_prompt(self, canvas: Canvas) -> None:
        calibration = self.calibration
        if calibration.step is Step.DONE:
            return
        canvas.panel((348, TOP, 884, 220))
        heading, words = calibration.step.value, _WORDS[calibration.step][1]
        if calibration.held:
            heading, words = "Now let it go", "Take your foot right off."
        canvas.text(heading, 790, TOP + 62, 36, bold=True, anchor="center")
        colour = theme.WARNING if calibration.hint else theme.MUTED
        canvas.text(calibration.hint or words, 790, TOP + 116, 18, colour, anchor="center")
        canvas.bar((490, TOP + 164, 600, 12), calibration.progress)

    def _draw_devices(self, canvas: Canvas) -> None:
        survey, top = self._survey, TOP + 240
        canvas.panel((348, top, 884, 260))
        rows: list[tuple[str, str | None, list[Channel]]] = []
        for device in sorted(survey.devices, key=lambda device: device in survey.faults):
            own = [channel for channel in survey.values if channel.device is device]
            axes = [channel for channel in own if not channel.name.startswith(("button", "btn"))]
            rows.append((device.label, survey.faults.get(device), axes))
        rows += [(table.name or table.port, why, []) for table, why in survey.refused]
        if not rows:
            canvas.text(NOTHING, 790, top + 130, 16, theme.MUTED, anchor="center")
        for row, (label, fault, axes) in enumerate(rows[:MOST_DEVICES]):
            y = top + 24 + row * 80
            canvas.text(label, 372, y, 16, bold=True, width=836)
            if fault:
                canvas.paragraph(fault, (372, y + 14, 836, 42), 14, theme.WARNING)
            for column, channel in enumerate(axes[:MOST_CHANNELS]):
                self._draw_channel(canvas, channel, 372 + column * 105, y + 22)

    def _draw_channel(self, canvas: Canvas, channel: Channel, x: float, y: float) -> None:
        leading, value = self.calibration.leading, self._survey.values[channel]
        moving = leading and leading[0] == channel and leading[1] > 0.05
        colour = theme.ACCENT if moving else theme.MUTED
        canvas.text(channel.name, x, y, 13, theme.MUTED, width=96)
        canvas.bar((x, y + 11, 90, 7), self.calibration.level(channel), colour)
        number = f"{value:.6g}" if value % 1 == 0 else f"{value:.2f}"
        canvas.text(number, x, y + 29, 13, colour, width=96)
