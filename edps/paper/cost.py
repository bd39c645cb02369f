"""The cost J of the paper's energy-recuperation model.

Speed, distance and time are fixed at both ends, so regenerated less traction energy is a constant
less what friction and drag take. The programme minimises that loss. It has the same best plan, and
it lets two states with slightly different speeds be compared.
"""

import numpy as np

from edps.paper.nodes import Nodes
from edps.units import Floats
from edps.vehicle.model import Vehicle

# The shares of a stretch of time at which its power is sampled.
IN_A_STAGE = np.array([[1], [3]]) / 4
FROM_THE_START = np.array([[1], [3], [5], [7]]) / 8
TABLE_STEP_MPS = 0.02
PLACES = 200


class Cost:
    def __init__(self, nodes: Nodes, vehicle: Vehicle) -> None:
        self._nodes, self._mass_kg = nodes, vehicle.effective_mass_kg
        # Tables, as the force model would be most of the programme's work.
        speeds = np.arange(0, nodes.event.speed_mps + TABLE_STEP_MPS, TABLE_STEP_MPS)
        level = np.zeros(1)
        self._drag_n = vehicle.loads_n(speeds, level) - vehicle.loads_n(level, level)
        self._unbraked_n = vehicle.regen_limits_n(speeds) + self._drag_n
        self._place_step_m = nodes.end_m / PLACES
        percent = nodes.event.grade.along(np.linspace(0, nodes.end_m, PLACES + 1))
        self._slope_n = vehicle.loads_on_grade_n(level, percent)

    def regen_decel_mps2(self, speed_mps: Floats, distance_m: Floats) -> Floats:
        """The hardest deceleration that needs no friction: (F_Lmt + F_Load) / M."""
        return self._frictionless_n(_rows(speed_mps, TABLE_STEP_MPS), distance_m) / self._mass_kg

    def loss_w(self, speed_mps: Floats, distance_m: Floats, decel_mps2: Floats) -> Floats:
        """The power of F_Frc, which is the braking beyond F_Lmt, and of drag."""
        row = _rows(speed_mps, TABLE_STEP_MPS)
        friction_n = self._mass_kg * decel_mps2 - self._frictionless_n(row, distance_m)
        loss: Floats = (np.maximum(friction_n, 0) + self._drag_n.take(row, mode="clip")) * speed_mps
        return loss

    def stage_j(
        self, node: int, speed_mps: Floats, distance_m: Floats, later: Floats, decel: Floats
    ) -> Floats:
        """The stage cost C from a node to the next, given the state at the next."""
        stage_s = self._nodes.stage_s[node]
        decels = later + (decel - later) * IN_A_STAGE
        speeds = speed_mps + (later + decels) * (IN_A_STAGE * stage_s / 2)
        loss_w = self.loss_w(speeds, distance_m - speed_mps * (stage_s / 2), decels)
        loss: Floats = loss_w.sum(axis=0) * (stage_s / len(IN_A_STAGE))
        return loss

    def so_far_j(self, node: int, speed_mps: Floats, distance_m: Floats) -> Floats:
        """An estimate of the cost of getting to a state, with deceleration linear in time."""
        nodes, share = self._nodes, FROM_THE_START
        start_mps, time_s = nodes.event.speed_mps, nodes.time_s[node]
        mean = (start_mps - speed_mps) / time_s
        rise = 6 * mean - (start_mps * time_s + nodes.start_m - distance_m) * (12 / time_s**2)
        speeds = start_mps - (mean + rise * ((share - 1) / 2)) * (share * time_s)
        loss_w = self.loss_w(speeds, distance_m * share, mean + rise * (share - 0.5))
        loss: Floats = loss_w.sum(axis=0) * (time_s / len(share))
        return loss

    def plans_j(self, speeds_mps: Floats) -> Floats:
        """J of each row of speeds, step by step."""
        step_s = self._nodes.step_s
        mean = (speeds_mps[:, 1:] + speeds_mps[:, :-1]) / 2
        place_m = (mean.cumsum(axis=1) - mean / 2) * step_s
        loss: Floats = self.loss_w(mean, place_m, -np.diff(speeds_mps) / step_s).sum(axis=1)
        return loss * step_s

    def _frictionless_n(self, row: np.ndarray, distance_m: Floats) -> Floats:
        by_slope = self._slope_n.take(_rows(distance_m, self._place_step_m), mode="clip")
        force: Floats = self._unbraked_n.take(row, mode="clip") + by_slope
        return force


def _rows(values: Floats, step: float) -> np.ndarray:
    return (values * (1 / step) + 0.5).astype(np.intp)
