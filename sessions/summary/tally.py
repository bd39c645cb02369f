"""The measures of a stretch of samples. docs/sessions.md defines each."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edps.vehicle.model import Vehicle
from sim.road.route import Route
from sim.sample import STEP_S, LogEvent

Columns = Mapping[str, NDArray[Any]]

NEEDED = (
    "time_s",
    "distance_m",
    "speed_mps",
    "accel_mps2",
    "lateral_m",
    "traction_n",
    "regen_n",
    "friction_n",
    "control",
    "assistance",
)
STOPPED_MPS, MOVING_MPS = 0.1, 1.0  # a stop is falling below the first after passing the second
TENTH = 10  # steps over which peaks are taken: one step alone would show a pedal's noise


class Tally:
    """Sums over samples that may come a chunk at a time, so a drive of any length fits."""

    def __init__(self, route: Route, vehicle: Vehicle) -> None:
        self._route, self._vehicle = route, vehicle
        self._sums: dict[str, float] = dict.fromkeys(
            ("traction", "regen", "friction", "decel", "jerk2", "lateral", "lateral2"), 0.0
        )
        self._counts: Counter[str] = Counter()
        self._peaks = {"decel": 0.0, "jerk": 0.0, "lateral": 0.0}
        self._first = self._last = (0.0, 0.0, 0.0)  # time, distance, speed
        self._rows, self._moving = 0, False
        self._tenths = np.empty(0)

    def add(self, columns: Columns) -> None:
        time_s, distance_m, speed = (columns[name] for name in NEEDED[:3])
        if not len(time_s):
            return
        if not self._rows:
            self._first = self._last = (float(time_s[0]), float(distance_m[0]), float(speed[0]))
        sums, counts = self._sums, self._counts
        step_m = np.diff(distance_m, prepend=self._last[1])
        for force in ("traction", "regen", "friction"):
            sums[force] += float((columns[f"{force}_n"] * step_m).sum())
        slowing = (columns["regen_n"] + columns["friction_n"] > 0) & (columns["accel_mps2"] < 0)
        sums["decel"] -= float(columns["accel_mps2"][slowing].sum())
        counts["slowing"] += int(slowing.sum())
        lateral = columns["lateral_m"][speed > MOVING_MPS]
        sums["lateral"] += float(lateral.sum())
        sums["lateral2"] += float((lateral**2).sum())
        counts["moving"] += len(lateral)
        self._peak("lateral", abs(lateral))
        counts["standing"] += int((speed[not self._rows :] < STOPPED_MPS).sum())
        counts["planner"] += int((columns["control"] == "planner").sum())
        counts["assisted"] += int((columns["assistance"] != "off").sum())
        self._add_stops(speed)
        self._add_tenths(speed[-self._rows % TENTH :: TENTH])
        for signal in self._route.signals_between(self._last[1], float(distance_m[-1])):
            row = distance_m.searchsorted(signal.position_m, side="right")
            counts["red"] += bool(row < len(time_s) and signal.phase(float(time_s[row])) == "red")
        self._rows += len(time_s)
        self._last = (float(time_s[-1]), float(distance_m[-1]), float(speed[-1]))

    def figures(self) -> dict[str, Any]:
        sums, counts, peaks = self._sums, self._counts, self._peaks
        braking_j, moving = sums["regen"] + sums["friction"], max(counts["moving"], 1)
        net_j = self._vehicle.net_j(sums["traction"], sums["regen"], self._first[2], self._last[2])
        variance = sums["lateral2"] / moving - (sums["lateral"] / moving) ** 2
        return {
            "trip_time_s": round(self._last[0] - self._first[0], 2),
            "distance_m": round(self._last[1] - self._first[1], 2),
            "regen_j": round(sums["regen"], 1),
            "friction_j": round(sums["friction"], 1),
            "traction_j": round(sums["traction"], 1),
            "net_j": round(net_j, 1),
            "recovered_share": round(sums["regen"] / braking_j, 4) if braking_j else None,
            "stops": counts["stops"],
            "standing_s": round(counts["standing"] * STEP_S, 2),
            "red_crossings": counts["red"],
            "mean_decel_mps2": round(sums["decel"] / max(counts["slowing"], 1), 3),
            "peak_decel_mps2": round(peaks["decel"], 3),
            "rms_jerk_mps3": round((sums["jerk2"] / max(counts["jerks"], 1)) ** 0.5, 3),
            "peak_jerk_mps3": round(peaks["jerk"], 3),
            "lane_sd_m": round(max(variance, 0) ** 0.5, 3),
            "lane_max_m": round(peaks["lateral"], 3),
            "planner_share": round(counts["planner"] / max(self._rows, 1), 4),
            "assistance_share": round(counts["assisted"] / max(self._rows, 1), 4),
        }

    def _add_stops(self, speed: NDArray[Any]) -> None:
        clear = speed[(speed < STOPPED_MPS) | (speed > MOVING_MPS)]
        moving = np.concatenate([[self._moving], clear > MOVING_MPS])
        self._counts["stops"] += int((moving[:-1] & ~moving[1:]).sum())
        self._moving = bool(moving[-1])

    def _add_tenths(self, speed: NDArray[Any]) -> None:
        speed = np.concatenate([self._tenths, speed])
        accel = np.diff(speed) / (TENTH * STEP_S)
        rolling = np.minimum(speed[2:], speed[:-2]) > MOVING_MPS  # coming to rest is no jolt
        jerk = np.diff(accel)[rolling] / (TENTH * STEP_S)
        self._peak("decel", -accel)
        self._peak("jerk", abs(jerk))
        self._sums["jerk2"] += float((jerk**2).sum())
        self._counts["jerks"] += len(jerk)
        self._tenths = speed[-2:]

    def _peak(self, name: str, values: NDArray[Any]) -> None:
        self._peaks[name] = max(self._peaks[name], float(values.max(initial=0)))


class EventTally:
    """Counts over a log's events."""

    def __init__(self, events: Iterable[LogEvent] = ()) -> None:
        self._counts: Counter[str] = Counter()
        self._reactions_s: list[float] = []
        self.add(events)

    def add(self, events: Iterable[LogEvent]) -> None:
        counts = self._counts
        for event in events:
            counts[event["type"]] += 1
            counts["takeovers"] += bool(event.get("takeover"))
            counts["departures"] += event.get("inside") is False
            counts[f"condition {event.get('condition')}"] += event["type"] == "crossing"
            if "reaction_s" in event:
                self._reactions_s.append(event["reaction_s"])

    def figures(self) -> dict[str, Any]:
        counts, reactions_s = self._counts, self._reactions_s
        return {
            "takeovers": counts["takeovers"],
            "overrides": counts["takeovers"] - len(reactions_s),
            "takeover_requests": counts["takeover_request"],
            "takeover_time_s": round(float(np.mean(reactions_s)), 3) if reactions_s else None,
            "transitions": {number: counts[f"condition {number}"] for number in "1234"},
            "lane_departures": counts["departures"],
            "pauses": counts["pause"],
            "stalls": counts["stall"],
            "device_faults": counts["device_fault"],
            "planner_faults": counts["planner_fault"],
        }


def summarise(
    columns: Columns, events: Iterable[LogEvent], route: Route, vehicle: Vehicle
) -> dict[str, Any]:
    tally = Tally(route, vehicle)
    tally.add(columns)
    return tally.figures() | EventTally(events).figures()
