"""The deceleration that a choice of N_d gives: the blend of the early and the late polynomial.

    a(N_d, d) = (1 - Delta) a_p + Delta a_pl,   Delta = w d / d_Res

Both have the mean (v_i(k) - v_f(k)) / N_d. Their ratios are theta = (k + 1) / N_d and
theta_l = (N - k) / N_d. As in the appendix, each N_d has its own phi, and so its own p.
"""

from typing import NamedTuple

import numpy as np

from edps.event import Event
from edps.paper import polynomial
from edps.paper.constraints import Constraints
from edps.paper.nodes import Nodes
from edps.units import Floats

# Outside these, p gives a spike or a rise too slow to reach the motor's limit.
LEAST_PHI, MOST_PHI = 0.25, 0.5
# N_d over the event's time, longest first. It is 1 exactly where the slope rule divides them.
DURATIONS = 2 ** np.concatenate([np.arange(8, 3, -1 / 16), np.arange(300, -401, -1) / 100])
LEVELS = 200  # how finely decelerations are told apart, up to the event's mean


class Candidates(NamedTuple):
    """A column for each N_d, by rising deceleration, and a row for each state."""

    duration_s: Floats
    decel_mps2: Floats
    shortest_s: Floats  # the bounds on N_d of each state
    longest_s: Floats

    def around(self, decel_mps2: Floats) -> np.ndarray:
        """For rows of decelerations, the first column that gives as much."""
        states, columns = self.decel_mps2.shape
        row = np.arange(states)[:, None]
        apart = row * 1e6  # so that one search serves all rows
        found: np.ndarray = (self.decel_mps2 + apart).ravel().searchsorted(decel_mps2 + apart)
        found -= row * columns
        return found

    def admitted(self) -> np.ndarray:
        """Whether each N_d is within each state's bounds."""
        duration_s = self.duration_s
        return (duration_s >= self.shortest_s[:, None]) & (duration_s <= self.longest_s[:, None])

    def giving(self, decel_mps2: Floats, within_mps2: float) -> Floats:
        """For each state, the admitted N_d that gives a deceleration; NaN if none comes near."""
        if not len(self.duration_s):
            return np.full_like(decel_mps2, np.nan)
        miss = np.where(self.admitted(), abs(self.decel_mps2 - decel_mps2[:, None]), np.inf)
        return np.where(
            miss.min(axis=1) < within_mps2, self.duration_s[miss.argmin(axis=1)], np.nan
        )


def late_weight(event: Event) -> float:
    """w: at the centre of the braking, the late polynomial's share is that of the time gone."""
    mean_mps = event.speed_mps - event.speed_drop_mps / 4  # until then, if the braking is even
    return min(event.distance_m / event.time_s / mean_mps, 1.0)


class Blend:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes, event = nodes, nodes.event
        self.w = late_weight(event)
        self._duration_s = duration_s = DURATIONS * event.time_s
        phi = (event.distance_m / duration_s - event.target_speed_mps) / event.speed_drop_mps
        p = polynomial.p_for_phi(phi.clip(LEAST_PHI, MOST_PHI))
        time_s = nodes.time_s[:, None]
        self._early = polynomial.deceleration(time_s / duration_s, p) / duration_s
        self._late = polynomial.deceleration((time_s[-1] - time_s) / duration_s, p) / duration_s

    def candidates(
        self, node: int, rules: Constraints, speed_mps: Floats, distance_m: Floats, beta: Floats
    ) -> Candidates:
        """The choices at a node, for these states at the next."""
        place_m = distance_m - speed_mps * self._nodes.stage_s[node]
        step, whole_m = self._nodes.step[node], self._nodes.event.distance_m
        # The first row is the reference's own state, where beta is 1.
        upper_mps, lower_mps = rules.speeds_mps(step, np.append(1.0, beta))
        shortest_s, longest_s = rules.durations_s(step, upper_mps, lower_mps)
        delta = np.append(rules.reference_m[step], place_m) * (self.w / whole_m)
        delta = np.minimum(np.maximum(delta, 0), 1)
        kept = self._distinct(node, delta[0], shortest_s[0], longest_s[0])
        weights = np.array([1 - delta[1:], delta[1:]]) * (upper_mps - lower_mps)[1:]
        decel_mps2 = weights.T @ np.array([self._early[node, kept], self._late[node, kept]])
        return Candidates(self._duration_s[kept], decel_mps2, shortest_s[1:], longest_s[1:])

    def _distinct(self, node: int, delta: float, shortest_s: float, longest_s: float) -> np.ndarray:
        """Several N_d can give one deceleration. The longest, and smoothest, stands for all."""
        (allowed,) = ((self._duration_s >= shortest_s) & (self._duration_s <= longest_s)).nonzero()
        shape = ((1 - delta) * self._early[node] + delta * self._late[node])[allowed]
        level = (np.sqrt(shape * self._nodes.event.time_s) * LEVELS).astype(np.int16)
        kept: np.ndarray = allowed[np.unique(level, return_index=True)[1]]
        return kept
