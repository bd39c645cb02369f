"""The dashboard's left side: braking against the regeneration limit, the totals and the charge."""

import numpy as np

from edps.vehicle.model import Vehicle
from sim.sample import NONE, Sample
from ui.scene.moment import Energy
from ui.scene.render.panel import Panel
from ui.toolkit import theme
from ui.toolkit.phrases import say
from ui.toolkit.theme import DANGER, FRICTION, MUTED, RAISED, REGEN, TEXT, WARNING, Colour

BRAKING_BAR = (128, 48, 280, 18)
BRAKING_BAR_MPS2 = 5.0  # the bar's length; harder braking fills it
BATTERY = (424, 44, 22, 60)
LOW_SOC = 0.1


class EnergyGauges:
    """The charge is a condition of the drive, so it shows even with energy feedback off."""

    def __init__(self, vehicle: Vehicle, feedback: bool, at_battery: bool) -> None:
        self._vehicle, self._feedback, self._at_battery = vehicle, feedback, at_battery
        most_regen_n = float(vehicle.regen_limits_n(np.linspace(0, 60, 121)).max())
        self._bar_n = max(BRAKING_BAR_MPS2 * vehicle.effective_mass_kg, 1.2 * most_regen_n)

    def draw(self, panel: Panel, sample: Sample, energy: Energy) -> None:
        if self._feedback:
            self._braking(panel, sample)
            self._totals(panel, energy)
        if sample.soc != NONE:
            _charge(panel, sample.soc)

    def _braking(self, panel: Panel, sample: Sample) -> None:
        left, top, width, height = BRAKING_BAR
        usual_n = self._vehicle.regen_limit_n(sample.speed_mps)
        forces_n = sample.regen_n, sample.regen_n + sample.friction_n, sample.regen_limit_n, usual_n
        regen, total, limit, usual = (width * min(n / self._bar_n, 1) for n in forces_n)
        soc = None if sample.soc == NONE else sample.soc
        lowered = self._vehicle.regen_limit_n(sample.speed_mps, soc) < usual_n
        panel.bar(BRAKING_BAR, RAISED)
        if lowered:
            panel.bar((left, top, usual, height), theme.mix(RAISED, WARNING, 0.3))
        panel.bar((left, top, limit, height), theme.mix(RAISED, REGEN, 0.2))
        panel.bar((left, top, total, height), FRICTION)
        panel.bar((left, top, regen, height), REGEN)
        panel.bar((left + limit - 1, top - 6, 2, height + 10), WARNING if lowered else TEXT, 0)
        words = say("Regen limit lowered by the charge") if lowered else say("Regen limit")
        spare = max(width - panel.measure(words, 13), 0)
        start = left + min(max(limit - (width - spare) / 2, 0), spare)
        panel.write(words, start, top - 16, colour=WARNING if lowered else MUTED, width=width)

    def _totals(self, panel: Panel, energy: Energy) -> None:
        left, _, width, _ = BRAKING_BAR
        shown = totals(energy, self._at_battery)
        pitch, size = width / len(shown), 26 if len(shown) < 3 else 21
        for column, (name, energy_j, colour) in enumerate(shown):
            x, large = left + column * pitch, energy_j >= 1e7
            number = f"{energy_j / 1e6:.1f}" if large else f"{energy_j / 1e3:.0f}"
            end = panel.write(number, x, 96, size, colour, bold=True)
            panel.write("MJ" if large else "kJ", end + 4, 99, 14, colour)
            panel.write(name, x, 121, width=pitch - 6)


def totals(energy: Energy, at_battery: bool) -> list[tuple[str, float, Colour]]:
    if not at_battery:
        return [
            (say("Recovered"), energy.regen_j, REGEN),
            (say("Lost to friction"), energy.friction_j, FRICTION),
        ]
    return [
        (say("Into battery"), energy.battery_in_j, REGEN),
        (say("Friction"), energy.friction_j, FRICTION),
        (say("From battery"), energy.battery_out_j, TEXT),
    ]


def _charge(panel: Panel, soc: float) -> None:
    left, top, width, height = BATTERY
    colour = DANGER if soc == 0 else WARNING if soc < LOW_SOC else MUTED
    panel.bar((left + 6, top - 4, width - 12, 6), colour, 2)
    panel.bar(BATTERY, colour, 4)
    panel.bar((left + 2, top + 2, width - 4, height - 4), theme.PANEL, 2)
    filled = (height - 8) * soc
    fill = TEXT if colour == MUTED else colour
    panel.bar((left + 4, top + height - 4 - filled, width - 8, filled), fill, 1)
    words = f"{max(100 * soc, 1):.0f} %" if soc else say("Empty")
    panel.write(words, left + width / 2, 121, 13, fill, "center", bold=True, width=52)
