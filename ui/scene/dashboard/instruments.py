"""The dashboard: pedals and energy on the left, speed in the middle, control on the right."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np
import pygame

from edps.units import KPH
from edps.vehicle.model import Vehicle
from sim.road.route import Route
from sim.sample import NONE, Sample
from sim.settings import Settings
from ui.scene.city.signs import limit_sign
from ui.scene.dashboard.control import UNASSISTED, ControlGauges
from ui.scene.dashboard.energy import EnergyGauges
from ui.scene.display import Display
from ui.scene.moment import Moment
from ui.scene.render.panel import HEIGHT, Panel
from ui.toolkit import theme
from ui.toolkit.phrases import phrase, say
from ui.toolkit.theme import ACCENT, MUTED, RAISED, TEXT, Colour

SOLID_HEIGHT = 124  # this much of the dashboard hides the road from edge to edge
SPEED_BAR = (478, 100, 324, 6)
PROGRESS_BAR = (862, 119, 270, 5)
PEDALS = ((34.0, phrase("Brake"), "brake"), (80.0, phrase("Accel"), "throttle"))  # x, name, column
ADVICE: Colour = (132, 226, 96)


class Instruments:
    def __init__(
        self,
        route: Route,
        vehicle: Vehicle,
        settings: Settings,
        display: Display,
        measured: Collection[str] | None,
    ) -> None:
        self._route, self._measured = route, measured
        self._tick_kph = 20 * math.ceil(route.top_speed_mps / KPH / 160)
        self._ticks = math.ceil((route.top_speed_mps / KPH + 5) / self._tick_kph)
        self._full_mps = self._ticks * self._tick_kph * KPH
        at_battery = bool(vehicle.losses) or "battery_w" in (measured or ())
        self._energy = EnergyGauges(vehicle, display.energy_feedback, at_battery)
        self._control = ControlGauges(route, settings, self._full_mps)
        self._shown_pedals = [p for p in PEDALS if measured is None or p[2] in measured]
        self._face_size = 0, 0
        self._face: list[tuple[pygame.Surface, int]] = []

    def draw(self, surface: pygame.Surface, moment: Moment) -> None:
        sample = moment.sample
        panel = Panel(surface)
        if self._face_size != surface.get_size():
            self._face_size, self._face = surface.get_size(), self._blank_face(surface.get_size())
        for part, up_px in self._face:
            surface.blit(part, (0, surface.get_height() - up_px))
        self._pedals(panel, sample)
        self._energy.draw(panel, sample, moment.energy)
        self._speed(panel, sample)
        self._control.draw(panel, moment)
        self._progress(panel, sample)

    def _blank_face(self, size: tuple[int, int]) -> list[tuple[pygame.Surface, int]]:
        """What never changes, in two parts, each with its height above the floor.

        The rim is partly clear; the rest is solid, which is quicker to draw.
        """
        width, height = size
        panel = Panel(pygame.Surface(size, 0, 32))
        cowl = _cowl(width, panel.pixels(HEIGHT))
        panel.surface.blit(cowl, (0, height - cowl.get_height()))
        for x, name, _ in self._shown_pedals:
            panel.bar((x, 30, 16, 78), RAISED)
            panel.write(say(name), x + 8, 121, anchor="center", width=44)
        panel.write("km/h", 640, 82, anchor="center")
        for tick in range(self._ticks + 1):
            x = SPEED_BAR[0] + SPEED_BAR[2] * tick / self._ticks
            panel.write(str(tick * self._tick_kph), x, 121, 12, anchor="center")
        panel.bar(PROGRESS_BAR, RAISED)
        solid_px = cowl.get_height() * SOLID_HEIGHT // HEIGHT
        rim = cowl.subsurface(0, 0, width, cowl.get_height() - solid_px)
        solid = panel.surface.subsurface(0, height - solid_px, width, solid_px).copy()
        return [(rim, cowl.get_height()), (solid, solid_px)]

    def _pedals(self, panel: Panel, sample: Sample) -> None:
        for x, _, column in self._shown_pedals:
            travel = getattr(sample, column)
            panel.bar((x, 108 - 78 * travel, 16, 78 * travel), TEXT)

    def _speed(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = SPEED_BAR

        def along(speed_mps: float) -> float:
            return width * min(speed_mps / self._full_mps, 1)

        speed_kph = round(sample.speed_mps / KPH)
        colour = TEXT
        if self._measured is None:  # a real car's log knows no limits
            limit_kph = round(self._route.zone_at(sample.distance_m).speed_mps / KPH)
            colour = theme.WARNING if speed_kph > limit_kph else TEXT
            panel.surface.blit(limit_sign(limit_kph, panel.pixels(54)), panel.at(left + 10, 24))
        panel.write(str(speed_kph), 640, 44, 60, colour, "center", bold=True)
        if sample.advice_low_mps != NONE and sample.advice_high_mps != NONE:
            low, high = along(sample.advice_low_mps), along(sample.advice_high_mps)
            panel.bar((left + low - 2, top - 5, high - low + 4, height + 10), ADVICE)
            ends = (round(sample.advice_low_mps / KPH), round(sample.advice_high_mps / KPH))
            band = "\N{EN DASH}".join(map(str, dict.fromkeys(ends)))
            panel.write(band, 762, 44, 24, ADVICE, "center", bold=True)
            panel.write(say("Advised"), 762, 68, anchor="center", width=110)
        panel.bar(SPEED_BAR, RAISED)
        panel.bar((left, top, along(sample.speed_mps), height), colour)
        if sample.assistance != "off" and sample.planned_speed_mps != NONE:
            panel.bar((left + along(sample.planned_speed_mps) - 2, top - 8, 4, 20), ACCENT, 1)
        panel.pill((left + along(sample.speed_mps) - 5, top - 2, 10, 10), colour)

    def _progress(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = PROGRESS_BAR
        length_m = self._route.length_m
        done_m = min(sample.distance_m, length_m)
        panel.bar((left, top, width * done_m / length_m, height), MUTED)
        words = say(
            "{done} of {length} km", done=f"{done_m / 1000:.1f}", length=f"{length_m / 1000:.1f}"
        )
        panel.write(words, 1244, 121, anchor="midright", width=106)
        if sample.assistance in UNASSISTED:
            end = panel.write(f"{(length_m - done_m) / 1000:.1f}", left, 90, 26, TEXT, bold=True)
            panel.write(say("km to go"), end + 6, 94, 14)


@lru_cache(maxsize=2)
def _cowl(width: int, height: int) -> pygame.Surface:
    """The dashboard's body: gently arched, with a lit rim, darker towards the floor."""
    across = np.linspace(-1, 1, width, dtype=np.float32)[:, None]
    below_rim = np.arange(height, dtype=np.float32) - 0.09 * height * across**2
    shade = np.arange(height + 1) / height
    stops = (0, 0.02, 0.045, 0.3, 1)
    colours = ((84, 98, 118), (60, 72, 90), (27, 34, 46), (17, 23, 32), (10, 14, 20))
    ramp = np.stack([np.interp(shade, stops, part) for part in zip(*colours, strict=True)], 1)
    cowl = pygame.Surface((width, height), pygame.SRCALPHA)
    rows = below_rim.clip(0).round().astype(np.intp)
    pygame.surfarray.pixels3d(cowl)[:] = ramp.astype(np.uint8)[rows]
    pygame.surfarray.pixels_alpha(cowl)[:] = 255 * (below_rim + 1).clip(0, 1)
    return cowl
