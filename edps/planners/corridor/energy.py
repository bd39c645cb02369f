"""Net energy as the search needs it: with fixed efficiencies, or with a vehicle's losses.

Auxiliary power is drawn whatever the car does, so the search counts it in the price of time.
"""

import numpy as np

from edps.units import Floats
from edps.vehicle.model import Vehicle


def auxiliary_w(vehicle: Vehicle) -> float:
    return vehicle.losses.auxiliary_w if vehicle.losses else 0.0


def net_j_per_m(
    vehicle: Vehicle, speed_mps: Floats, load_n: Floats, push_n: Floats, regen_n: Floats
) -> Floats:
    """The battery's draw less the kinetic energy gained. `push_n` is negative when braking."""
    if vehicle.losses is None:
        braking_n = np.maximum(-push_n, 0)
        return (load_n + braking_n) / vehicle.efficiency - regen_n * vehicle.regen_efficiency
    drawn_w = vehicle.batteries_w(np.maximum(push_n, 0) - regen_n, speed_mps) - auxiliary_w(vehicle)
    return drawn_w / speed_mps - (push_n - load_n) / vehicle.efficiency


def cruising_j_per_m(vehicle: Vehicle, speed_mps: Floats) -> Floats:
    """At a steady speed on the level."""
    load_n = vehicle.loads_n(speed_mps, np.zeros(1))
    return net_j_per_m(vehicle, speed_mps, load_n, load_n, np.zeros(1))


def worth_of_time_w(vehicle: Vehicle, speed_mps: Floats) -> Floats:
    """The price of time at which each speed is the cheapest."""
    _, c1, c2 = vehicle.road_load
    return speed_mps**2 * (c1 + 2 * c2 * speed_mps) / _efficiencies(vehicle)[0]


def kinetic_discount(vehicle: Vehicle) -> float:
    """Net energy credits speed at 1 / efficiency. It is worth this much less from here on.

    It will be coasted away or regenerated, so it is worth the mean of the two.
    """
    driving, regenerating = _efficiencies(vehicle)
    return (1 / vehicle.efficiency - regenerating + (1 / vehicle.efficiency - 1 / driving)) / 2


def _efficiencies(vehicle: Vehicle) -> tuple[float, float]:
    """Of a little more traction, and of a little more regeneration."""
    if vehicle.losses is None:
        return vehicle.efficiency, vehicle.regen_efficiency
    return 1 / (1 + vehicle.losses.power_share), 1 - vehicle.losses.power_share
