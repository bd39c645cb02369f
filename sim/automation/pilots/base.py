"""What every pilot has."""

import math
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from edps.request import Reply
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.reference import Reference
from sim.automation.planning import PlanSource
from sim.sample import NONE, STEP_S
from sim.settings import Settings

STEPS_PER_THOUGHT = 10
CRUISE_DECEL_MPS2, CRUISE_JERK_MPS3 = 2.0, 2.4
CRUISE_GAIN_PER_S = 1.2
OVERRULED_MPS2 = 1.0  # braking this much harder than the pilot asked was not its own

NO_BAND = (NONE, NONE)  # of advised speeds

Log = Callable[..., None]


class Pilot:
    def __init__(
        self, outlook: Outlook, car: Ego, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        self.outlook, self.route, self.car, self.settings = outlook, outlook.map, car, settings
        self._plans, self._log = plans, log
        self._has_traction = settings.mode == "auto"
        self._eased_mps2 = 0.0
        self._ticket: int | None = None
        self.reference: Reference | None = None
        self.planned_speed_mps = NONE
        self.target_m = 0.0  # the place that it is braking for
        self.held_up = False  # by the car ahead

    def command(self, step: int) -> float | None:
        """The acceleration wanted in this step; None leaves it to the driver."""
        raise NotImplementedError

    @property
    def brakes(self) -> bool:
        """Whether it is slowing, or standing, for something ahead."""
        return self.reference is not None

    @property
    def braking_until_m(self) -> float:
        return self.target_m

    def most_accel_mps2(self) -> float:
        """A ceiling on the driver's accelerator while there is no command."""
        return math.inf

    def condition_at(self, position_m: float) -> int | None:
        """The paper's transition condition under which a signal was passed."""
        return None

    def rest(self) -> None:
        """Drop the plan: the driver has taken over."""
        if self._ticket is not None:
            self._plans.cancel(self._ticket)
        self._ticket, self.reference, self.planned_speed_mps = None, None, NONE

    def _collect(self) -> tuple[Reply, dict[str, Any]]:
        """The reply that is due, and what the log must hold for a replay to get it again."""
        assert self._ticket is not None
        ticket, self._ticket = self._ticket, None
        reply, source, fault = self._plans.collect(ticket)
        if fault:
            self._log("planner_fault", reason=fault, used=source)
        return reply, {"ticket": ticket, "source": source, "reply": asdict(reply)}

    def _cruise(self, target_mps: float) -> float:
        """Cruise control, with limited acceleration and jerk."""
        car = self.car
        wanted = CRUISE_GAIN_PER_S * (short_mps := target_mps - car.speed_mps)
        if wanted > 2:  # any brisker, and the jerk limit would carry the car past its target
            wanted = min(wanted, math.sqrt(1.6 * CRUISE_JERK_MPS3 * short_mps))
        if wanted > self.settings.cruise_accel_mps2:
            wanted = self.settings.cruise_accel_mps2
        elif wanted < -CRUISE_DECEL_MPS2:
            wanted = -CRUISE_DECEL_MPS2
        return self._ease(wanted, CRUISE_JERK_MPS3)

    def _ease(self, accel: float, jerk_mps3: float) -> float:
        now, most = self.car.accel_mps2, jerk_mps3 * STEP_S
        if now < self._eased_mps2 - OVERRULED_MPS2:
            now = max(now, min(self._eased_mps2, 0.0))  # easing out of it would stop the car
        if accel > now + most:  # min and max would take several times as long, in every step
            accel = now + most
        elif accel < now - most:
            accel = now - most
        self._eased_mps2 = accel
        return accel
