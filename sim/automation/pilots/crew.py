"""The pilots of one drive, and the one wish that comes of them."""

import math
from typing import TYPE_CHECKING

from sim.automation.inputs import HARDER_MPS2
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import NO_BAND, STEPS_PER_THOUGHT, Log, Pilot
from sim.automation.pilots.braking.pilot import BrakingPilot
from sim.automation.pilots.following import STANDING_MPS, Following
from sim.automation.planning import PlanSource
from sim.settings import Settings
from sim.traffic.seen import Lead

if TYPE_CHECKING:
    from sim.automation.pilots.corridor.auto import CorridorPilot

LIFTED_TRAVEL = 0.05
BEHIND_LEAD_M = 2.0  # a plan that stops this far behind a standing car needs no help


class Crew:
    def __init__(
        self, outlook: Outlook, ego: Ego, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        self._outlook, self._ego, self._auto = outlook, ego, settings.mode == "auto"
        self.advises = settings.advice
        self._adviser: CorridorPilot | None = None
        if settings.planner == "corridor" or settings.advice:
            from sim.automation.pilots.corridor import assist, auto  # most drives need neither

            kind = auto.CorridorPilot if self._auto else assist.AssistingCorridorPilot
            self._adviser = kind(outlook, ego, settings, plans, log)
        self.pilot: Pilot = (
            self._adviser
            if self._adviser and settings.planner == "corridor"
            else BrakingPilot(outlook, ego, settings, plans, log)
        )
        self._following = Following(ego)
        self._outbraked_at = 0.0  # the brake pedal, when it last asked for more than the plan
        self._wish = math.inf
        self.advice = NO_BAND
        self.has_plan = False
        self.follows = False  # the car ahead, not the pilot, sets the wish

    @property
    def target_m(self) -> float:
        return self.pilot.target_m

    @property
    def brakes(self) -> bool:
        """Whether braking for something is under way, however gently just now."""
        return self.pilot.brakes or (self.follows and self._wish < 0)

    @property
    def braking_until_m(self) -> float:
        return self.pilot.braking_until_m if self.pilot.brakes else math.inf

    def wish(self, lead: Lead | None, acting: bool) -> float:
        """The most acceleration wanted; infinite leaves it all to the driver."""
        step, pilot = self._ego.step, self.pilot
        if self._outlook.changes and step % STEPS_PER_THOUGHT == 0:
            self._outlook.listen()
        command = pilot.command(step) if acting else None
        if self._adviser:
            self._advise(self._adviser, step, acting)
        if not acting:
            return math.inf
        self.has_plan = command is not None
        wish = pilot.most_accel_mps2() if command is None else command
        self.follows = False
        if lead and (most := self._following.most_mps2(lead)) < wish:
            self.follows = not self._plan_stops_behind(lead)
            wish = most if self.follows else wish
        pilot.held_up, self._wish = self.follows, wish
        return wish

    def yield_to_brake(self, brake: float, harder_mps2: float) -> None:
        """A plan that the driver has outbraked is stale once the foot comes up."""
        if harder_mps2 >= HARDER_MPS2:
            self._outbraked_at = brake
        elif harder_mps2 <= 0 and brake < self._outbraked_at - LIFTED_TRAVEL:
            self.rest()

    def rest(self) -> None:
        self.pilot.rest()
        self._outbraked_at, self.has_plan, self.follows = 0.0, False, False
        if not self.advises:
            self.advice = NO_BAND

    def _plan_stops_behind(self, lead: Lead) -> bool:
        ego, plan = self._ego, self.pilot.reference
        if not plan or lead.speed_mps > STANDING_MPS or plan.end.speed_mps > 0.01:
            return False
        return plan.end.distance_m <= ego.distance_m - ego.ahead_m + lead.gap_m - BEHIND_LEAD_M

    def _advise(self, adviser: "CorridorPilot", step: int, acting: bool) -> None:
        own = adviser is self.pilot and acting
        if self.advises or (own and not self._auto):
            if not own:
                adviser.keep_planning(step)
            self.advice = adviser.band(step)
        else:
            self.advice = NO_BAND
