"""The corridor planner in `assist`, where the driver sets the speed."""

import math
from dataclasses import replace

from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import Log
from sim.automation.pilots.braking.pilot import BrakingPilot
from sim.automation.pilots.corridor.auto import CorridorPilot
from sim.automation.planning import PlanSource
from sim.settings import Settings

URGENT_MPS2 = 2.0


class AssistingCorridorPilot(CorridorPilot):
    """A driver can be going too fast for a smoothed plan. EDPS then brakes for that one event."""

    def __init__(
        self, outlook: Outlook, car: Ego, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        super().__init__(outlook, car, settings, plans, log)
        self._urgent = BrakingPilot(
            outlook, car, replace(settings, planner="edps"), plans, log, only_from_mps2=URGENT_MPS2
        )
        self._was_urgent = False

    def command(self, step: int) -> float | None:
        urgent = self._urgent
        accel = urgent.command(step)
        if accel is None:
            if self._was_urgent:
                self.rest()
            return super().command(step)
        self.keep_planning(step)
        self.reference, self.target_m = urgent.reference, urgent.target_m
        self.planned_speed_mps, self._was_urgent = urgent.planned_speed_mps, True
        return accel

    def most_accel_mps2(self) -> float:
        if (most := self._urgent.most_accel_mps2()) < math.inf:
            self.target_m = self._urgent.target_m
        return most

    def keep_planning(self, step: int, may_act: bool = False) -> None:
        if self._was_urgent:
            self.reference = None  # it is not this planner's own, so nothing joins on to it
        super().keep_planning(step, may_act)

    def rest(self) -> None:
        super().rest()
        if self._was_urgent:
            self._urgent.rest()
        self._was_urgent = False
