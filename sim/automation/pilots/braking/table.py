"""The paper's decision table on the road: its answer, and whether that could be taken."""

from typing import Any, NamedTuple

from edps.paper.decision import Transition, decide
from edps.paper.envelope import Envelope
from edps.road import Signal
from sim.automation.knowledge.forecast import Motion, View, needed_decel
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import Log
from sim.automation.pilots.braking.demands import DUE_FOR_STOP_MPS2, EARLY_S, EASY_MPS2, Demand

# Why the table's target speed was not taken.
CROSSES_ON_RED = "crosses_on_red"
BEYOND_LIMITS = "beyond_limits"  # of deceleration and jerk, in the firm tier too
CONFLICTS = "conflicts"  # with another signal or a turn in view
NO_PLAN = "no_plan"  # the planner found none for it, and met another event


class Row(NamedTuple):
    """The table's target speed, and the condition that the signal is counted under."""

    condition: int
    target_mps: float

    def logged(self, refusal: str | None) -> dict[str, Any]:
        return {
            "condition": self.condition,
            "table_speed_mps": round(self.target_mps, 3),
            "table_followed": refusal is None,
            **({"table_refused": refusal} if refusal else {}),
        }


class Table:
    """`waits` holds the signals given up on, each with the time at which it next opens."""

    def __init__(self, outlook: Outlook, envelope: Envelope, log: Log) -> None:
        self._outlook, self._envelope, self._log = outlook, envelope, log
        self._decided_m = -1.0
        self._conditions: dict[float, int] = {}
        self.waits: dict[Signal, float] = {}

    def read(self, start: Motion, view: View, steady: bool) -> None:
        """Take the paper's decision for each signal as it comes within braking range."""
        for signal in view.signals:
            line_m = signal.position_m
            left_m = line_m - start.distance_m
            due = needed_decel(start.speed_mps, 0, left_m) >= DUE_FOR_STOP_MPS2
            if not due or line_m <= self._decided_m or self._outlook.next_line_m(line_m) != line_m:
                continue  # the last is the end of a queue
            self._decided_m = line_m
            row = decide(signal, start.time_s, left_m, start.speed_mps, self._envelope)
            self._log(
                "decision",
                position_m=line_m,
                phase=signal.phase(start.time_s),
                table_condition=int(row.condition),
                table_speed_mps=round(row.target_speed_mps, 3),
                table_time_s=round(row.time_s, 3),
            )
            # The table assumes a cruising car. It may brake for a light that speed would beat.
            if steady and row.condition is not Transition.GREEN_TO_GREEN:
                self.wait_for(signal, start.time_s + row.time_s, start)

    def wait_for(self, signal: Signal, after_s: float, start: Motion) -> bool:
        """Give up on a signal until it next opens, if that is news and stopping is still easy."""
        opening_s = signal.next_opening_s(after_s, EARLY_S)
        stopping = needed_decel(start.speed_mps, 0, signal.position_m - start.distance_m)
        if stopping > EASY_MPS2 or opening_s <= self.waits.get(signal, 0):
            return False
        self.waits[signal] = opening_s
        return True

    def row(self, demand: Demand, start: Motion) -> Row | None:
        """Where the table sees no need to brake but there is one, the condition is corrected."""
        if not (signal := demand.signal):
            return None
        left_m = signal.position_m - start.distance_m
        row = decide(signal, start.time_s, left_m, start.speed_mps, self._envelope)
        condition = row.condition
        if condition is Transition.GREEN_TO_GREEN:
            if signal.phase(start.time_s) == "green":
                condition = Transition.GREEN_TO_RED
            elif demand.opening_s - start.time_s < signal.red_s + signal.yellow_s + EARLY_S:
                condition = Transition.RED_TO_GREEN  # it only misses the margin
            else:
                condition = Transition.RED_TO_RED
        return Row(int(condition), row.target_speed_mps)

    def count(self, position_m: float, row: Row) -> None:
        """A signal counts under the first condition that it, or its queue, was braked for."""
        self._conditions.setdefault(self._outlook.next_line_m(position_m), row.condition)

    def passed(self, line_m: float) -> int:
        self.waits = {s: at_s for s, at_s in self.waits.items() if s.position_m > line_m}
        return self._conditions.pop(line_m, int(Transition.GREEN_TO_GREEN))
