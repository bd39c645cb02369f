"""The pilot that finds each braking event, asks for its plan and follows it."""

import math
from dataclasses import dataclass
from typing import Any

from edps.event import COMFORT, FIRM
from edps.paper.envelope import envelope_of
from edps.request import BrakingRequest
from edps.road import STOP_SHORT_M, Signal, Zone
from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import Motion, View
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import (
    STEPS_PER_THOUGHT,
    Log,
    Pilot,
)
from sim.automation.pilots.braking import demands, lead_in, near_zones, options
from sim.automation.pilots.braking.demands import EARLY_S, LATE_S, Demand
from sim.automation.pilots.braking.lead_in import RUN_UP_S
from sim.automation.pilots.braking.table import NO_PLAN, Row, Table
from sim.automation.pilots.reference import Reference
from sim.automation.planning import PlanSource
from sim.sample import NONE, STEP_S
from sim.settings import Settings

AT_LINE_M = 4.0
MOVING_OFF_S = 2.7  # from release to the line, plus the margin before red


@dataclass(frozen=True)
class _Asked:
    due_step: int
    start: Motion
    demand: Demand
    row: Row | None
    offer: options.Options
    view: View


class BrakingPilot(Pilot):
    def __init__(
        self,
        outlook: Outlook,
        car: Ego,
        settings: Settings,
        plans: PlanSource,
        log: Log,
        only_from_mps2: float = 0.0,
    ) -> None:
        super().__init__(outlook, car, settings, plans, log)
        self._only_from_mps2 = only_from_mps2  # above zero, it only backs another pilot up
        self._table = Table(outlook, envelope_of(car.vehicle), log)
        self._asked: _Asked | None = None
        self._hold_until_s = 0.0
        self._cruise_mps = 0.0
        self._near_zone: Zone | None = None  # the slowest of the slower zones just ahead
        self._jerk_mps3, self._early_s = FIRM.max_jerk_mps3, 0.0
        self._farthest_m = -1.0  # of the events that the plan in hand was checked against
        self._signal: Signal | None = None  # that the plan is for
        self._news = 0  # of the outlook, when the plan was last checked

    def command(self, step: int) -> float | None:
        time_s, car = step * STEP_S, self.car
        if self._asked and step >= self._asked.due_step:
            self._adopt(self._asked)
        reference = self.reference
        over = reference and time_s >= reference.end.time_s - 1e-6 and time_s >= self._hold_until_s
        if over:
            self.rest()
            self._eased_mps2 = 0.0  # braking with no ramps ends at once too
        if not self._asked and (over or step % STEPS_PER_THOUGHT == 0):
            self._think(step)
        if not (reference := self.reference):
            return self._cruise(self._cruise_mps) if self._has_traction else None
        accel, self.planned_speed_mps = reference.follow(
            time_s, car.distance_m, car.speed_mps, self._early_s
        )
        if self.planned_speed_mps < 0.01 and not self._asked:
            self.planned_speed_mps = 0.0
            return min(accel, -0.2) if car.speed_mps else HOLD_MPS2
        return self._ease(accel, self._jerk_mps3)

    def most_accel_mps2(self) -> float:
        zone = self._near_zone
        if not zone or zone.start_m < self.car.distance_m:
            return math.inf
        self.target_m = zone.start_m
        return near_zones.most_accel_mps2(zone, self.car)

    def condition_at(self, position_m: float) -> int | None:
        return self._table.passed(position_m)

    def rest(self) -> None:
        super().rest()
        self._asked, self._hold_until_s = None, 0.0

    def _think(self, step: int) -> None:
        car = self.car
        view = self.outlook.expected(car.distance_m, self.settings.preview_m)
        self._near_zone = near = near_zones.slowest(view, car.distance_m)
        self._cruise_mps = view.zones[0].speed_mps
        if near:
            self._cruise_mps = min(self._cruise_mps, max(near.speed_mps, car.speed_mps))
        if not view.signals and len(view.zones) == 1 and not self.reference:
            return
        if self.reference and self._still_holds(self.reference, step * STEP_S, view):
            return
        if car.speed_mps == 0 and view.signals and self._wait_at_line(step * STEP_S, view):
            return
        if self.held_up and not self.reference and car.accel_mps2 < -demands.STEADY_MPS2:
            return  # it is slowing with the car ahead, and a plan would be left behind at once
        lead_steps, start = lead_in.plan_start(car, step)
        view = view.beyond(start.distance_m)
        steady = abs(car.accel_mps2) < demands.STEADY_MPS2 and not self.reference
        if not self._only_from_mps2:
            self._table.read(start, view, steady)
        for _ in range(len(view.signals) + 1):
            due = demands.due_demands(start, self._free_accel(), view, self._table.waits, steady)
            due = [demand for demand in due if demand.decel_mps2 >= self._only_from_mps2]
            if not self._meet(due, step, lead_steps, start, view):
                return

    def _meet(self, due: list[Demand], step: int, lead: int, start: Motion, view: View) -> bool:
        """Start on the first demand that can be met. True if the demands need working out again."""
        for demand in due:
            row = self._table.row(demand, start)
            table_mps = row.target_mps if row else demand.speed_mps
            offer = options.options_for(demand, table_mps, start, view, self.route.grade)
            if not offer.found and offer.blocker and self._table.wait_for(*offer.blocker, start):
                return True
            direct = None if offer.found else options.direct_braking(demand, start)
            if offer.found or (direct and options.check(direct, view, demand.position_m)[0]):
                if row:
                    self._table.count(demand.position_m, row)
                self._ask(_Asked(step + lead, start, demand, row, offer, view), step)
                return False
            self._cruise_mps = min(self._cruise_mps, self.car.speed_mps)
        return False

    def _wait_at_line(self, time_s: float, view: View) -> bool:
        """A car that has come to rest at a line by any other way stays there until it opens."""
        car, signal = self.car, view.signals[0]
        left_m = signal.position_m - car.distance_m
        reach_s = 0.5 + math.sqrt(2 * left_m / min(self.settings.cruise_accel_mps2, 1.5))
        open_s = signal.green_s + signal.yellow_s + _short_green_s(signal)
        if left_m > AT_LINE_M or reach_s + LATE_S > open_s:
            return False  # it has to roll up first
        now_open = signal.phase(time_s) != "red" or _short_green_s(signal)
        if now_open and signal.may_cross(time_s + reach_s):
            return False
        self.reference = Reference(Motion(time_s, car.distance_m, 0.0), [0, STEP_S], [0, 0])
        self.target_m, self._signal = signal.position_m, signal
        self._hold_for(signal, signal.next_opening_s(time_s + EARLY_S, EARLY_S))
        return True

    def _hold_for(self, signal: Signal, opening_s: float) -> None:
        self._hold_until_s = opening_s - EARLY_S - _short_green_s(signal)

    def _ask(self, asked: _Asked, step: int) -> None:
        events = tuple(option.event for option in asked.offer.found)
        if events:
            self._ticket = self._plans.ask(
                BrakingRequest(self.settings.planner, events, self.car.soc)
            )
        self._asked, self.target_m = asked, asked.demand.position_m
        self._signal = asked.demand.signal
        self._jerk_mps3, self._early_s = FIRM.max_jerk_mps3, 0.0
        self.reference = lead_in.reference(self.car, step, asked.due_step - step)

    def _adopt(self, asked: _Asked) -> None:
        demand, self._asked = asked.demand, None
        details: dict[str, Any] = {"planner": "direct", "tier": FIRM.name}
        if asked.offer.found:
            reply, details = self._collect()
            option = asked.offer.found[reply.choice]
            reference, planner = option.even, "constant"
            if reply.time_s:
                planned = Reference(asked.start, reply.time_s, reply.speed_mps)
                if options.check(planned, asked.view, demand.position_m)[0]:
                    reference, planner = planned, self.settings.planner
            details = {"planner": planner, "tier": option.tier} | details
            self._jerk_mps3, self._early_s = option.event.max_jerk_mps3, RUN_UP_S
        else:
            direct = options.direct_braking(demand, asked.start)
            assert direct
            reference, self._jerk_mps3, self._early_s = direct, FIRM.max_jerk_mps3, RUN_UP_S
        self.reference, self._farthest_m = reference.with_run_up(RUN_UP_S), _farthest_m(asked.view)
        if (signal := demand.signal) and reference.end.speed_mps < 0.01:
            self._hold_for(signal, demand.opening_s)
        if row := asked.row:
            taken = abs(reference.end.speed_mps - row.target_mps) < 0.01
            details |= row.logged(None if taken else asked.offer.refusal or NO_PLAN)
        self._log(
            "plan",
            position_m=demand.position_m,
            target_speed_mps=round(reference.end.speed_mps, 3),
            duration_s=round(reference.end.time_s - asked.start.time_s, 3),
            **details,
        )

    def _still_holds(self, reference: Reference, time_s: float, view: View) -> bool:
        car = self.car
        planned_m = reference.at(time_s)[0]
        if abs(planned_m - car.distance_m) > 1 + 0.05 * max(
            reference.end.distance_m - planned_m, 0
        ):
            self.rest()  # a lifted accelerator or a steep climb has left the car behind
            return False
        if self._hold_until_s and time_s >= self._hold_until_s:
            self.rest()  # the light turned green before the stop was over
            return False
        news, self._news = self.outlook.news != self._news, self.outlook.news
        if news and self._signal and self._signal not in view.signals:
            if not self._move_stop(reference, self._signal, time_s, view):
                self.rest()  # its phase or its queue has changed
            return self.reference is not None
        if not news and _farthest_m(view) <= self._farthest_m:
            return True
        self._farthest_m = _farthest_m(view)
        return options.check(reference, view, self.target_m)[0]

    def _move_stop(self, reference: Reference, old: Signal, time_s: float, view: View) -> bool:
        """A queue's end has moved. A new plan would let go of the brakes, so scale this one."""
        car, line_m = self.car, self.outlook.next_line_m(old.position_m)
        new = next(
            (s for s in view.signals if self.outlook.next_line_m(s.position_m) == line_m), None
        )
        if not (new and self._hold_until_s) or new.may_cross(reference.end.time_s - MOVING_OFF_S):
            return False
        now = Motion(time_s, car.distance_m, car.speed_mps)
        moved = reference.stopping_at(now, new.position_m - STOP_SHORT_M)
        if not moved or moved.peak_decel_mps2 > max(
            reference.peak_decel_mps2, COMFORT.max_decel_mps2
        ):
            return False
        if not options.check(moved, view, new.position_m)[0]:
            return False
        self.reference, self._signal, self.target_m = moved, new, new.position_m
        self._hold_for(new, new.next_opening_s(time_s, EARLY_S))
        return True

    def _free_accel(self) -> float:
        """What the car will do if the planner does nothing."""
        car = self.car
        if not self._has_traction:
            return 0.0 if self.reference else max(car.accel_mps2, 0.0)
        able = (
            car.vehicle.traction_limit_n(car.speed_mps) - car.load_n
        ) / car.vehicle.effective_mass_kg
        return min(self.settings.cruise_accel_mps2, max(able, 0.1))


def _short_green_s(signal: Signal) -> float:
    """How long before a very short green the car must be released."""
    return max(MOVING_OFF_S - signal.green_s - signal.yellow_s, 0)


def _farthest_m(view: View) -> float:
    return max(view.zones[-1].start_m, view.signals[-1].position_m if view.signals else NONE)
