"""The constraint set: the dynamic bounds on speed, and the bounds that they put on N_d."""

import numpy as np

from edps.event import distances_m
from edps.paper.envelope import envelope_of
from edps.paper.nodes import Nodes
from edps.paper.speed_bounds import load_speeds, reference_speeds, slope_rule, speed_bounds
from edps.profile import slope_rad
from edps.units import Floats
from edps.vehicle.model import Vehicle

# The printed rules, in the order in which they are set aside for an event that has no plan.
SLOPE_RULE, BETA, V_LOAD, ENVELOPE = RULES = ("slope_rule", "beta", "v_load", "envelope")
ROUNDING = 1e-9


class Constraints:
    def __init__(self, nodes: Nodes, vehicle: Vehicle, relaxed: tuple[str, ...]) -> None:
        self._nodes, self._envelope, self.relaxed = nodes, envelope_of(vehicle), relaxed
        event = nodes.event
        reference = reference_speeds(event, nodes.steps)
        self._load_mps = load_speeds(event, vehicle, reference)  # v_Load(k)
        if V_LOAD in relaxed:
            self._load_mps[:] = event.speed_mps
        self.reference_m = distances_m(event.times_s(), np.append(event.speed_mps, reference))[1:]
        self._slope_rad = slope_rad(event.grade, self.reference_m)

    def beta(self, step: int | slice, distance_m: Floats) -> Floats:
        """d_ref(k + 1) / d(k + 1)."""
        if BETA in self.relaxed:
            return np.ones_like(distance_m)
        beta: Floats = self.reference_m[step] / np.maximum(distance_m, ROUNDING)
        return beta

    def speeds_mps(self, step: int | slice, beta: Floats) -> tuple[Floats, Floats]:
        """v_i(k) and v_f(k), the upper and the lower bound."""
        return speed_bounds(self._nodes.event.target_speed_mps, self._load_mps[step], beta)

    def durations_s(self, step: int, upper_mps: Floats, lower_mps: Floats) -> tuple[Floats, Floats]:
        """N_d,min and N_d,max at the speed bounds, narrowed by the slope rule."""
        if ENVELOPE in self.relaxed:
            shortest, longest = np.zeros_like(upper_mps), np.full_like(upper_mps, np.inf)
        else:
            shortest, longest = self._envelope.times_s(upper_mps, lower_mps)
        if SLOPE_RULE in self.relaxed:
            return shortest, longest
        least, most = slope_rule(0, np.inf, self._nodes.event.time_s, self._slope_rad[step])
        return np.maximum(shortest, least), np.minimum(longest, most)

    def along(self, speeds_mps: Floats) -> tuple[Floats, Floats]:
        """The bounds on v(1) to v(N - 1), for each row of speeds from v(0) to v(N)."""
        covered_m = (speeds_mps[:, 1:] + speeds_mps[:, :-1]).cumsum(axis=1) * self._nodes.step_s / 2
        inner = slice(1, None)
        return self.speeds_mps(inner, self.beta(inner, covered_m[:, inner]))

    def kept_by(self, speeds_mps: Floats) -> np.ndarray:
        """Whether each row of speeds is within the bounds at every step."""
        upper, lower = self.along(speeds_mps)
        inner = speeds_mps[:, 1:-1]
        kept: np.ndarray = np.maximum(inner - upper, lower - inner).max(axis=1) <= ROUNDING
        return kept

    def hopeless(self) -> bool:
        """Whether even the hardest braking passes the upper bound, or v_Load is too slow to arrive.

        No plan is slower or further back than the hardest braking, so none has a higher bound.
        """
        event, step_s = self._nodes.event, self._nodes.step_s
        ramp = event.max_jerk_mps3 * step_s * np.arange(self._nodes.steps + 1)
        hardest = event.speed_mps - np.minimum(ramp, event.max_decel_mps2).cumsum() * step_s
        hardest = np.maximum(hardest, event.target_speed_mps)
        if (hardest[1:-1] > self.along(hardest[None])[0] + ROUNDING).any():
            return True
        fastest = np.append(np.minimum.accumulate(self._load_mps), event.target_speed_mps)
        return bool(np.trapezoid(fastest, dx=step_s) < event.distance_m)
