"""The dashboard: pedals and energy on the left, speed in the middle, control on the right."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pygame

from edps.units import KPH
from edps.vehicle.model import Vehicle
from sim.road.route import Route
from sim.road.signals import RouteSignal
from sim.sample import NONE, Sample
from sim.settings import Settings
from ui.scene.city.signs import limit_sign
from ui.scene.display import Display
from ui.scene.render.panel import HEIGHT, Panel
from ui.toolkit import theme
from ui.toolkit.theme import ACCENT, FRICTION, MUTED, RAISED, REGEN, TEXT, Colour

Plan = Sequence[tuple[float, float]]  # (distance_m, speed_mps)

SOLID_HEIGHT = 124  # this much of the dashboard hides the road from edge to edge
BRAKING_BAR = (148, 48, 270, 18)
BRAKING_BAR_MPS2 = 5.0  # the bar's length; harder braking fills it
SPEED_BAR = (478, 100, 324, 6)
COUNTDOWN = (862, 56, 48, 48)
CHART = (1030, 56, 214, 48)
CHART_BEHIND_M, CHART_AHEAD_M = 70.0, 150.0
PROGRESS_BAR = (862, 119, 270, 5)
ADVICE: Colour = (132, 226, 96)


class Instruments:
    def __init__(
        self, route: Route, vehicle: Vehicle, settings: Settings, display: Display
    ) -> None:
        self._route, self._settings, self._display = route, settings, display
        most_regen_n = float(vehicle.regen_limits_n(np.linspace(0, 60, 121)).max())
        self._bar_n = max(BRAKING_BAR_MPS2 * vehicle.effective_mass_kg, 1.2 * most_regen_n)
        self._tick_kph = 20 * math.ceil(route.top_speed_mps / KPH / 160)
        self._ticks = math.ceil((route.top_speed_mps / KPH + 5) / self._tick_kph)
        self._trail: deque[Sample] = deque()

    def draw(
        self, surface: pygame.Surface, sample: Sample, regen_j: float, friction_j: float, plan: Plan
    ) -> None:
        panel = Panel(surface)
        cowl = _cowl(surface.get_width(), panel.pixels(HEIGHT))
        for part, up_px in cowl:
            surface.blit(part, (0, surface.get_height() - up_px))
        self._pedals(panel, sample)
        if self._display.energy_feedback:
            self._braking(panel, sample)
            self._energy(panel, regen_j, friction_j)
        self._speed(panel, sample)
        self._control(panel, sample)
        self._progress(panel, sample)
        self._remember(sample)
        if sample.assistance != "off":
            self._countdown(panel, sample)
            self._chart(panel, sample, plan)

    def _pedals(self, panel: Panel, sample: Sample) -> None:
        for x, name, travel in ((44, "Brake", sample.brake), (90, "Accel", sample.throttle)):
            panel.bar((x, 30, 16, 78), RAISED)
            panel.bar((x, 108 - 78 * travel, 16, 78 * travel), TEXT)
            panel.write(name, x + 8, 121, anchor="center")

    def _braking(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = BRAKING_BAR
        regen, total, limit = (
            width * min(force_n / self._bar_n, 1)
            for force_n in (
                sample.regen_n,
                sample.regen_n + sample.friction_n,
                sample.regen_limit_n,
            )
        )
        panel.bar(BRAKING_BAR, RAISED)
        panel.bar((left, top, limit, height), theme.mix(RAISED, REGEN, 0.2))
        panel.bar((left, top, total, height), FRICTION)
        panel.bar((left, top, regen, height), REGEN)
        panel.bar((left + limit - 1, top - 6, 2, height + 10), TEXT, radius=0)
        panel.write("Regen limit", left + max(limit, 34), top - 16, anchor="center")

    def _energy(self, panel: Panel, regen_j: float, friction_j: float) -> None:
        for x, name, energy_j, colour in (
            (148, "Recovered", regen_j, REGEN),
            (290, "Lost to friction", friction_j, FRICTION),
        ):
            large = energy_j >= 1e7
            number = f"{energy_j / 1e6:,.1f}" if large else f"{energy_j / 1e3:,.0f}"
            end = panel.write(number, x, 96, 26, colour, bold=True)
            panel.write("MJ" if large else "kJ", end + 5, 100, 14, colour)
            panel.write(name, x, 121)

    def _speed(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = SPEED_BAR
        full_mps = self._ticks * self._tick_kph * KPH

        def along(speed_mps: float) -> float:
            return width * min(speed_mps / full_mps, 1)

        speed_kph = round(sample.speed_mps / KPH)
        limit_kph = round(self._route.zone_at(sample.distance_m).speed_mps / KPH)
        colour = theme.WARNING if speed_kph > limit_kph else TEXT
        panel.write(str(speed_kph), 640, 44, 60, colour, "center", bold=True)
        panel.write("km/h", 640, 82, anchor="center")
        panel.surface.blit(limit_sign(limit_kph, panel.pixels(54)), panel.at(left + 10, 24))
        if sample.advice_low_mps != NONE and sample.advice_high_mps != NONE:
            low, high = along(sample.advice_low_mps), along(sample.advice_high_mps)
            panel.bar((left + low - 2, top - 5, high - low + 4, height + 10), ADVICE)
            ends = (round(sample.advice_low_mps / KPH), round(sample.advice_high_mps / KPH))
            band = "\N{EN DASH}".join(map(str, dict.fromkeys(ends)))
            panel.write(band, 762, 44, 24, ADVICE, "center", bold=True)
            panel.write("Advised", 762, 68, anchor="center")
        panel.bar(SPEED_BAR, RAISED)
        panel.bar((left, top, along(sample.speed_mps), height), colour)
        for tick in range(self._ticks + 1):
            x = left + width * tick / self._ticks
            panel.write(str(tick * self._tick_kph), x, 121, 12, anchor="center")
        if sample.assistance != "off" and sample.planned_speed_mps != NONE:
            panel.bar((left + along(sample.planned_speed_mps) - 2, top - 8, 4, 20), ACCENT, 1)
        panel.pill((left + along(sample.speed_mps) - 5, top - 2, 10, 10), colour)

    def _control(self, panel: Panel, sample: Sample) -> None:
        words, fill, ink = control_label(sample, self._settings)
        panel.pill((862, 21, 382, 27), fill)
        panel.write(words, 1053, 34, 15, ink, "center", bold=True)

    def _progress(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = PROGRESS_BAR
        length_m = self._route.length_m
        done_m = min(sample.distance_m, length_m)
        panel.bar(PROGRESS_BAR, RAISED)
        panel.bar((left, top, width * done_m / length_m, height), MUTED)
        words = f"{done_m / 1000:.1f} of {length_m / 1000:.1f} km"
        panel.write(words, 1244, 121, anchor="midright")
        if sample.assistance == "off":
            end = panel.write(f"{(length_m - done_m) / 1000:.1f}", left, 90, 26, TEXT, bold=True)
            panel.write("km to go", end + 6, 94, 14)

    def _countdown(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = COUNTDOWN
        signal = self._previewed_signal(sample)
        phase = signal.phase(sample.time_s) if signal else "none"
        panel.pill(COUNTDOWN, theme.PHASES.get(phase, RAISED))
        if signal is None:
            panel.write("No signal", left + 58, top + 14)
            panel.write("in preview", left + 58, top + 33)
            return
        left_s = math.ceil(signal.broadcast(sample.time_s).earliest_end_s - sample.time_s)
        middle = left + width / 2, top + height / 2 - 1
        size = 24 if left_s < 100 else 18
        panel.write(str(left_s), *middle, size, theme.BACKGROUND, "center", bold=True)
        panel.write(phase.capitalize(), left + 58, top + 13, 16, TEXT, bold=True)
        panel.write(f"in {signal.position_m - sample.distance_m:,.0f} m", left + 58, top + 34, 14)

    def _previewed_signal(self, sample: Sample) -> RouteSignal | None:
        signals = self._route.signals
        ahead = bisect_left(signals, sample.distance_m, key=lambda signal: signal.position_m)
        reach_m = sample.distance_m + self._settings.preview_m
        return next((s for s in signals[ahead : ahead + 1] if s.position_m <= reach_m), None)

    def _remember(self, sample: Sample) -> None:
        """Keep the speeds just driven, for the chart. A jump in a replay starts them afresh."""
        trail = self._trail
        if trail and not 0 <= sample.distance_m - trail[-1].distance_m < CHART_BEHIND_M / 2:
            trail.clear()
        if not trail or sample.distance_m - trail[-1].distance_m >= 2:
            trail.append(sample)
        while trail[0].distance_m < sample.distance_m - CHART_BEHIND_M:
            trail.popleft()

    def _chart(self, panel: Panel, sample: Sample, plan: Plan) -> None:
        """Planned and actual speed against distance, scrolling past the car."""
        left, top, width, height = CHART
        full_mps = self._ticks * self._tick_kph * KPH

        def place(distance_m: float, speed_mps: float) -> tuple[float, float]:
            along_m = distance_m - sample.distance_m + CHART_BEHIND_M
            x = left + width * along_m / (CHART_BEHIND_M + CHART_AHEAD_M)
            return x, top + height - 4 - (height - 6) * min(speed_mps / full_mps, 1)

        panel.bar(CHART, theme.PANEL)
        panel.write("Plan", left + width - 6, top + 9, 11, ACCENT, "midright")
        panel.write("Actual", left + width - 36, top + 9, 11, TEXT, "midright")
        driven = [*self._trail, sample]
        planned = []
        for past in reversed(driven):
            if past.planned_speed_mps == NONE:
                break
            planned.append(place(past.distance_m, past.planned_speed_mps))
        first = bisect_left(plan, (sample.distance_m,))
        ahead = plan[first : bisect_left(plan, (sample.distance_m + CHART_AHEAD_M,))]
        ahead = ahead[:: -(1 + len(ahead) // 50)][::-1]  # thinned from the end, which must stay
        panel.line(planned[::-1] + [place(*point) for point in ahead], ACCENT, 2)
        panel.line((place(past.distance_m, past.speed_mps) for past in driven), TEXT, 1)
        x, y = place(sample.distance_m, sample.speed_mps)
        panel.pill((x - 3.5, y - 3.5, 7, 7), TEXT)


def control_label(sample: Sample, settings: Settings) -> tuple[str, Colour, Colour]:
    """Who is in control: the words, the colour behind them and their own."""
    planner = "EDPS" if settings.planner == "edps" else "The planner"
    if sample.takeover_request:
        return "Take over now", theme.DANGER, TEXT
    if sample.control == "planner":
        words = "Automation is driving" if settings.mode == "auto" else f"{planner} is braking"
        return words, ACCENT, theme.BACKGROUND
    if sample.assistance == "overridden":
        hint = " · assist button hands back" if settings.mode == "auto" else ""
        return f"You took over{hint}", theme.WARNING, theme.BACKGROUND
    if sample.assistance == "off":
        return "You are driving", RAISED, TEXT
    return f"You are driving · {planner} is ready", theme.mix(RAISED, ACCENT, 0.25), TEXT


@lru_cache(maxsize=2)
def _cowl(width: int, height: int) -> tuple[tuple[pygame.Surface, int], ...]:
    """The dashboard's body: gently arched, with a lit rim, darker towards the floor.

    It comes in two parts, each with its height above the floor: the solid one is quicker to draw.
    """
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
    solid = pygame.Surface((width, height * SOLID_HEIGHT // HEIGHT), 0, 32)
    rim_px = height - solid.get_height()
    solid.blit(cowl, (0, -rim_px))
    return (cowl.subsurface(0, 0, width, rim_px), height), (solid, solid.get_height())
