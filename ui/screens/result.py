"""A drive against EDPS on the same route, or a few drives against each other."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pygame

from edps.errors import InputError
from ui import words
from ui.driving.kit_watch import KitWatch
from ui.screens.drive import DriveScreen
from ui.screens.session_actions import add_actions
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.chart import Curve, draw_chart
from ui.toolkit.jobs import Job
from ui.toolkit.screen import FOOTER, MARGIN, TOP, Screen
from ui.toolkit.widgets.buttons import Button, Segments
from ui.toolkit.window import Window
from ui.trips import Trip, edps_trip, read_trips

COLOURS = (theme.WARNING, theme.ACCENT, theme.REGEN, theme.GHOST)
ENERGIES = {"net_mj": "Net", "regen_mj": "Recovered", "friction_mj": "Friction"}
LABEL_WIDTH, GAP = 190, 16
Figures = Mapping[str, Any]


def _share_recovered(figures: Figures) -> str:
    share = figures.get("recovered_share")
    return "no braking" if share is None else f"{100 * share:.0f} %"


ROWS: dict[str, Callable[[Figures], str]] = {
    "Net energy": lambda f: f"{f['net_j'] / 1e6:.2f} MJ",
    "Recovered": lambda f: f"{f['regen_j'] / 1e6:.2f} MJ",
    "Lost to friction": lambda f: f"{f['friction_j'] / 1e6:.2f} MJ",
    "Braking recovered": _share_recovered,
    "Time": lambda f: words.clock_time(f["trip_time_s"]),
    "Distance": lambda f: f"{f['distance_m'] / 1000:.2f} km",
    "Stops": lambda f: str(f["stops"]),
    "Red lights crossed": lambda f: str(f["red_crossings"]),
    "Take-overs": lambda f: str(f["takeovers"]),
    "Hardest braking": lambda f: f"{f['peak_decel_mps2']:.1f} m/s²",
}


def show_result(ended: DriveScreen) -> None:
    """What follows a drive that was started by hand."""
    window, live = ended.window, ended.live
    if ended.failure:
        window.notify(ended.failure, theme.WARNING)
    if live and live.drive.sample.time_s:
        title = "Drive complete" if live.drive.ended else "Drive ended early"
        kit = KitWatch(ended.setup.input_spec, ended.setup.kit_file)
        window.push(ResultScreen(window, [live.recorder.folder], title, kit))


class ResultScreen(Screen):
    def __init__(
        self, window: Window, folders: Sequence[Path], title: str, kit: KitWatch | None = None
    ) -> None:
        super().__init__(window)
        self.title, self._folders, self._kit = title, folders, kit
        self.trips: list[Trip] = []
        self._alone = len(folders) == 1
        self.subtitle = f"Saved in {folders[0]}" if self._alone else ""
        self._jobs: list[Job[Any]] = [Job(partial(read_trips, folders))]
        if self._alone:
            self._jobs.append(Job(partial(edps_trip, folders[0]), apart=True))
        self._warnings: tuple[str, ...] = ()
        self._energy = "net_mj"
        self._image: pygame.Surface | None = None
        columns = max(len(folders), 2)
        self._column_width = 132 if columns == 2 else 124
        self._table: Box = (MARGIN, TOP, LABEL_WIDTH + columns * self._column_width, 500)

    def build(self) -> None:
        self._image = None
        box = (1232 - 312, TOP + 265, 300, 28)
        show = partial(setattr, self, "_energy")
        Segments(self, "Energy", box, ENERGIES, self._energy, show, headed=False)
        add_actions(self, self._folders, MARGIN)
        self.focus(Button(self, "Done", (1032, FOOTER, 200, 46), self.back, primary=True))

    def handle(self, event: pygame.Event) -> None:
        if self._kit:
            self._kit.handle(event)

    def update(self, dt_s: float) -> None:
        if self._jobs and self._jobs[0].done:
            self._image = None
            try:
                found = self._jobs.pop(0).result()
            except InputError:
                self._cancel_jobs()
                raise
            if isinstance(found, Trip):
                self.trips.append(found)
            else:
                self.trips, self._warnings = list(found.trips), found.warnings
        if self._kit and self._kit.pressed(dt_s):
            self.back()

    def draw_backdrop(self, canvas: Canvas) -> None:
        if self._image:
            canvas.surface.blit(self._image)
            return
        super().draw_backdrop(canvas)
        warnings = " ".join(self._warnings)
        for row, line in enumerate(canvas.lines(warnings, 820, 15)):
            canvas.text(line, 1232, 42 + 21 * row, 15, theme.WARNING, anchor="midright")
        self._draw_table(canvas)
        left = self._table[0] + self._table[2] + GAP
        signals_m = self.trips[0].signals_m if self.trips else ()
        speed = "Speed (km/h)" + ("; upright lines are signals" if signals_m else "")
        charts = (("speed_kph", speed), (self._energy, "Energy (MJ)"))
        for index, (key, title) in enumerate(charts):
            curves = [
                Curve(trip.curves["distance_m"], trip.curves[key], colour)
                for trip, colour in zip(self.trips, COLOURS, strict=False)
            ]
            draw_chart(
                canvas, (left, TOP + 258 * index, 1232 - left, 242), title, curves, signals_m
            )
        self._image = canvas.surface.copy()

    def close(self) -> None:
        self._cancel_jobs()
        if self._kit:
            self._kit.close()

    def _cancel_jobs(self) -> None:
        while self._jobs:
            self._jobs.pop().cancel()

    def _draw_table(self, canvas: Canvas) -> None:
        left, top, width, _ = self._table
        canvas.panel(self._table)
        ys = [top + 118 + 39.5 * row for row in range(len(ROWS))]
        for label, y in zip(ROWS, ys, strict=True):
            canvas.rule(left + 20, y - 20, width - 40)
            canvas.text(label, left + 20, y, 15, theme.MUTED)
        room = self._column_width - 12
        for index, (trip, colour) in enumerate(zip(self.trips, COLOURS, strict=False)):
            x = left + LABEL_WIDTH - 20 + (index + 1) * self._column_width
            canvas.text(trip.who, x, top + 30, 16, colour, bold=True, anchor="midright", width=room)
            for row, part in enumerate(trip.condition.split(", ", 1)):
                y = top + 56 + 19 * row
                canvas.text(part, x, y, 13, theme.MUTED, anchor="midright", width=room)
            for row, (figure, y) in enumerate(zip(ROWS.values(), ys, strict=True)):
                canvas.text(figure(trip.figures), x, y, 17, bold=not row, anchor="midright")
        if self._jobs:
            busy = "EDPS is driving…" if self.trips else "Reading…"
            canvas.text(busy, left + width - 20, top + 30, 14, theme.MUTED, anchor="midright")
