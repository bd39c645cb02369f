"""The calibration's screens: the guided steps, then a check on live bars."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from hardware.calibration.guide import Calibration
from hardware.calibration.steps import OPTIONAL, WHEEL, Step
from hardware.calibration.survey import Channel, Survey
from hardware.devices.base import Device
from hardware.devices.table import DeviceTable
from hardware.kit import Kit
from hardware.presets import preset_kit
from ui.screens.calibrate_check import CheckScreen
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.screen import FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window

LOOK_S = 2.0
MOST_CHANNELS, ROWS_A_PAGE, ROW = 8, 3, 80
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
UNASKED = "Is this your pedal box? Open it only if so: opening a port can reset other equipment."


class Row(NamedTuple):
    label: str
    note: str | None
    device: Device | None = None  # whose channels to show
    port: DeviceTable | None = None  # to offer to open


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
        self._looked_s, self._page = 0.0, 0

    def build(self) -> None:
        step = self.calibration.step
        Button(self, "Back", (MARGIN, FOOTER, 160, 46), self.back)
        Button(self, "Start again", (MARGIN + 172, FOOTER, 160, 46), self._restart)
        if len(self._rows()) > ROWS_A_PAGE:
            Button(self, "More devices", (MARGIN + 344, FOOTER, 160, 46), self._turn_page)
        for place, row in enumerate(self._in_view()):
            if port := row.port:
                box = (1028, TOP + 262 + place * ROW, 180, 42)
                Button(self, f"Open {Path(port.port).name}", box, partial(self._allow, port))
        presets = (preset_kit(device.table) for device in self._survey.devices)
        if step in OPTIONAL:
            label = "No wheel" if step in WHEEL else "No button"
            self.focus(Button(self, label, (1032, FOOTER, 200, 46), self._skip))
        elif preset := next(filter(None, presets), None):
            label = f"Try the {preset.name} preset"
            Button(self, label, (932, FOOTER, 300, 46), lambda: self._check(preset, is_guess=True))

    def handle(self, event: pygame.Event) -> None:
        self._survey.handle(event)

    def update(self, dt_s: float) -> None:
        survey, calibration = self._survey, self.calibration
        before = calibration.step, self._rows()
        if survey.time_s > self._looked_s + LOOK_S:
            self._looked_s = survey.time_s
            survey.look()
        survey.update(dt_s)
        calibration.update()
        if calibration.step is Step.DONE:
            first = survey.devices[0].table
            self._check(calibration.kit(first.name[:60].strip() or "My kit"), is_guess=False)
        elif before != (calibration.step, self._rows()):
            self.refresh()

    def draw(self, canvas: Canvas) -> None:
        self._draw_steps(canvas)
        self._draw_prompt(canvas)
        self._draw_devices(canvas)

    def uncovered(self) -> None:
        self._survey.look()
        self._restart()

    def close(self) -> None:
        self._survey.close()

    def _restart(self) -> None:
        self.calibration = Calibration(self._survey)
        self.refresh()

    def _allow(self, port: DeviceTable) -> None:
        self._survey.allow(port)
        self._restart()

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
        hint = calibration.hint
        colour = theme.WARNING if hint else theme.MUTED
        canvas.paragraph(hint or words, (380, TOP + 98, 820, 80), 17, colour, centred=True)
        canvas.bar((490, TOP + 184, 600, 12), calibration.progress)

    def _rows(self) -> list[Row]:
        survey = self._survey
        heard = [Row(d.label, None, d) for d in survey.devices if d not in survey.faults]
        ports = [Row(table.label, UNASKED, port=table) for table in survey.unasked]
        faulty = [Row(device.label, fault) for device, fault in survey.faults.items()]
        return heard + ports + faulty + [Row(t.label, why) for t, why in survey.refused]

    def _in_view(self) -> list[Row]:
        rows = self._rows()
        first = self._page % (math.ceil(len(rows) / ROWS_A_PAGE) or 1) * ROWS_A_PAGE
        return rows[first : first + ROWS_A_PAGE]

    def _turn_page(self) -> None:
        self._page += 1
        self.refresh()

    def _draw_devices(self, canvas: Canvas) -> None:
        top, rows = TOP + 240, self._in_view()
        canvas.panel((348, top, 884, 260))
        if not rows:
            canvas.text(NOTHING, 790, top + 130, 16, theme.MUTED, anchor="center")
        for place, row in enumerate(rows):
            y, width = top + 24 + place * ROW, 636 if row.port else 836
            canvas.text(row.label, 372, y, 16, bold=True, width=width)
            if row.note:
                canvas.paragraph(row.note, (372, y + 14, width, 42), 14, theme.WARNING)
            axes = [c for c in self._survey.values if c.device is row.device and not c.is_button]
            for column, channel in enumerate(axes[:MOST_CHANNELS]):
                self._draw_channel(canvas, channel, 372 + column * 105, y + 22)

    def _draw_channel(self, canvas: Canvas, channel: Channel, x: float, y: float) -> None:
        leading, value = self.calibration.leading, self._survey.values[channel]
        moving = leading and leading[0] == channel and leading[1] > 0.05
        colour = theme.ACCENT if moving else theme.MUTED
        canvas.text(channel.name, x, y, 13, theme.MUTED, width=96)
        canvas.bar((x, y + 11, 90, 7), self.calibration.level(channel), colour)
        number = f"{value:.0f}" if value % 1 == 0 else f"{value:.2f}"
        canvas.text(number, x, y + 29, 13, colour, width=96)
