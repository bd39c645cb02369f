"""How well a vehicle's battery power agrees with a log's."""

from typing import NamedTuple

import numpy as np

from edps.traces.trace import Trace, battery_energies
from edps.vehicle.model import Vehicle

MEASURES = ("Out", "In", "Net")


class Agreement(NamedTuple):
    """Joules, in the order of MEASURES, over the time in which speed and power were both logged."""

    measured_j: tuple[float, ...]
    modelled_j: tuple[float, ...]

    @property
    def errors(self) -> list[float | None]:
        """As shares; None for a measure that is too small to take a share of."""
        least_j = 0.01 * max(self.measured_j)
        pairs = zip(self.measured_j, self.modelled_j, strict=True)
        return [model / real - 1 if abs(real) > least_j else None for real, model in pairs]


def agreement(trace: Trace, vehicle: Vehicle) -> Agreement:
    assert trace.battery_w is not None
    both = trace.logged & np.isfinite(trace.battery_w)
    books = (
        battery_energies(trace, np.where(both, power_w, 0), vehicle)
        for power_w in (trace.battery_w, trace.modelled_w(vehicle))
    )
    return Agreement(*(tuple(each.values()) for each in books))
