"""Take-over requests: when they come, how they grow, and the stop when nobody answers."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.handover import FAILED, OVERRIDDEN, WATCHING, Cause, State
from sim.automation.jerk import slowing_m
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import needed_decel
from sim.car import Car
from sim.road.route import Takeover

URGENT_STEPS, STOP_STEPS = 400, 1000
EMERGENCY_STEPS = 400  # a request stands this long after its emergency
# A minimum-risk stop: its usual, planned and greatest deceleration, and where it ends.
STOP_MPS2, LATEST_STOP_MPS2, MOST_STOP_MPS2, STOP_SHORT_M = 2.0, 3.5, 3.9, 3.0
REASONS = {"works": "Road works ahead.", "operator": "The automation cannot go on."}


class Request(NamedTuple):
    source: str  # "works", "operator", "emergency", or "silent" for one that was never shown
    step: int  # of the first sample that shows it
    position_m: float | None = None


class Requests:
    """`closed` is true from a request for road works, or the start of silent ones, to their end."""

    def __init__(
        self, works: tuple[Takeover, ...], car: Car, ego: Ego, auto: bool, log: Callable[..., None]
    ) -> None:
        self._car, self._ego, self._auto, self._log = car, ego, auto, log
        self._later = iter(works)
        self.works = next(self._later, None)
        self.closed = False
        self.standing: Request | None = None
        self.level = 0  # as a sample shows it: 1 for a request, 2 once it is urgent
        self._emergency_step = -EMERGENCY_STEPS - 1

    def update(self, step: int, state: State) -> Cause | None:
        """Call in each step while there are works to come or a request stands."""
        cause = self._pass_works(step, state) if self.works else None
        if not (request := self.standing) or request.source == "silent":
            return cause
        if request.source == "emergency":
            if step - self._emergency_step > EMERGENCY_STEPS:
                self.withdraw()
            return cause
        waited = step + 1 - request.step
        stop = self._auto and (waited >= STOP_STEPS or (self.closed and self._must_stop()))
        if self.level == 1 and (waited >= URGENT_STEPS or stop):
            self.level = 2
            self._log("takeover_urgent")
        return cause or (Cause.NO_ANSWER if stop else None)

    def ask(self, step: int, source: str, reason: str = "", place_m: float | None = None) -> None:
        """A request that already stands keeps its time, unless it was only for an emergency."""
        if source == "emergency":
            last_step, self._emergency_step = self._emergency_step, step
            if self.standing or step - last_step <= EMERGENCY_STEPS:
                return  # the same emergency, answered or not
        elif self.standing and self.standing.source != "emergency":
            return
        self.standing, self.level = Request(source, step + 1, place_m), 1
        place = {} if place_m is None else {"position_m": place_m}
        self._log("takeover_request", reason=reason or REASONS[source], source=source, **place)

    def withdraw(self) -> None:
        self.standing, self.level = None, 0

    def stopping_mps2(self) -> float:
        """The acceleration of a minimum-risk stop."""
        ego = self._ego
        if ego.speed_mps == 0:
            return HOLD_MPS2
        needed = needed_decel(ego.speed_mps, 0, self._stop_m() - ego.distance_m)
        return -min(max(needed, STOP_MPS2), MOST_STOP_MPS2)

    def _pass_works(self, step: int, state: State) -> Cause | None:
        works, here_m = self.works, self._car.distance_m
        assert works
        if here_m > works.end_m:
            self.works = next(self._later, None)
            # `auto` is not offered for a moment between works that are close together.
            self.closed = self._auto and self.works is not None and self._due(self.works)
            if self._auto and state is FAILED:
                return None  # an offer would tell the driver, and so cut the trial short
            if self.standing and self.standing.source in ("works", "silent"):
                self.withdraw()
            return Cause.ROAD_WORKS if self.closed else Cause.WORKS_PASSED
        if not self.closed:
            self.closed = self._due(works)
            on = state in WATCHING or (state is OVERRIDDEN and not self._auto)
            if self.closed and on and works.silent and not self.level:
                self.standing, self.level = Request("silent", step + 1, works.position_m), 0
                self._log("silent_failure", position_m=works.position_m)
                return Cause.SILENT_FAILURE
            if self.closed and on and not works.silent:
                self.ask(step, "works", place_m=works.position_m)
        handed_over = self._auto and self.closed and state not in WATCHING
        return Cause.ROAD_WORKS if handed_over or here_m >= works.position_m else None

    def _due(self, works: Takeover) -> bool:
        """A request comes sooner than `lead_s` only if the car could not otherwise stop."""
        left_m = works.position_m - self._car.distance_m
        if works.silent:
            return left_m <= 0
        return left_m <= works.lead_s * self._car.speed_mps or (self._auto and self._must_stop())

    def _stop_m(self) -> float:
        return self.works.position_m - STOP_SHORT_M if self.works else math.inf

    def _must_stop(self) -> bool:
        ego = self._ego
        stopping_m = slowing_m(ego.speed_mps, ego.accel_mps2, 0.0, LATEST_STOP_MPS2)
        return ego.distance_m + stopping_m >= self._stop_m()
