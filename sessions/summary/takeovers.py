"""Each request, silent failure and override: whether it was answered, when, how and how well."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from edps.units import Floats
from sessions.summary import motion
from sessions.summary.motion import Columns, greatest, least, rounded
from sim.car import GRIP_MPS2
from sim.road.route import Route
from sim.sample import LogEvent

AFTER_S = 5.0  # quality is watched for this long after the input, and on to any road works
TAKEOVER_MEASURES = (
    *("number", "source", "time_s", "distance_m", "speed_mps", "position_m"),
    *("answered", "takeover_time_s", "input", "urgent", "minimum_risk_stop"),
    *("min_ttc_s", "peak_along_mps2", "peak_across_mps2"),
)
REQUESTS = ("works", "operator", "emergency")
SILENT, OVERRIDE = "silent", "override"


@dataclass
class _Takeover:
    source: str
    time_s: float
    distance_m: float
    position_m: float | None  # of the road works
    input_s: float = math.inf
    input: str | None = None
    takeover_time_s: float | None = None
    next_s: float = math.inf  # when the next request came
    urgent: bool = False
    minimum_risk_stop: bool = False
    speed_mps: float | None = None
    min_ttc_s: float | None = None
    along_mps2: float = 0.0
    across_mps2: float = 0.0

    def watched(self, columns: Columns, wanted: np.ndarray) -> np.ndarray:
        """Its rows: while the driver is `wanted`, and then for a while after the input."""
        time_s = columns["time_s"]
        to_come = columns["distance_m"] <= (self.position_m or -math.inf)
        after = (time_s >= self.input_s) & ((time_s <= self.input_s + AFTER_S + 1e-6) | to_come)
        waiting = wanted & (time_s >= self.time_s) & (time_s < min(self.input_s, self.next_s))
        rows: np.ndarray = (waiting | after).nonzero()[0]
        return rows

    def row(self, number: int) -> dict[str, Any]:
        found = vars(self) | {
            "number": number,
            "speed_mps": rounded(self.speed_mps),
            "answered": None if self.source == OVERRIDE else self.input_s < math.inf,
            "min_ttc_s": rounded(self.min_ttc_s),
            "peak_along_mps2": rounded(self.along_mps2),
            "peak_across_mps2": rounded(self.across_mps2),
        }
        return {name: found[name] for name in TAKEOVER_MEASURES}


class TakeoverTally:
    """Give it the events of a stretch before its samples."""

    def __init__(self, route: Route) -> None:
        self._route = route
        self._all: list[_Takeover] = []
        self._open: list[_Takeover] = []
        self._request: _Takeover | None = None  # the latest, until it is answered

    def add_events(self, events: Iterable[LogEvent]) -> None:
        for event in events:
            kind = event["type"]
            if kind in ("takeover_request", "silent_failure"):
                if self._request:
                    self._request.next_s = event["time_s"]
                source = SILENT if kind == "silent_failure" else event.get("source", "emergency")
                self._request = self._begin(source, event["time_s"], event)
            elif kind == "takeover_urgent" and self._request:
                self._request.urgent = True
            elif kind == "minimum_risk_stop" and self._request:
                self._request.minimum_risk_stop = True
            elif event.get("takeover"):
                self._answer(event)

    def add(self, columns: Columns, accel_mps2: Floats, heading_radps: Floats) -> None:
        if not self._open:
            return
        wanted = (columns["takeover_request"] > 0) | np.isin(
            columns["assistance"], ("stopping", "failed")
        )
        for takeover in self._open:
            if len(rows := takeover.watched(columns, wanted)):
                own = {name: values[rows] for name, values in columns.items()}
                self._watch(takeover, own, accel_mps2[rows], heading_radps[rows])
        now_s, here_m = columns["time_s"][-1], columns["distance_m"][-1]
        self._open = [
            takeover
            for takeover in self._open
            if now_s <= min(takeover.input_s + AFTER_S, takeover.next_s)
            or here_m <= (takeover.position_m or -math.inf)
        ]

    def figures(self) -> dict[str, Any]:
        rows = [takeover.row(number) for number, takeover in enumerate(self._all, 1)]
        requests = [row for row in rows if row["source"] in REQUESTS]
        silent = [row for row in rows if row["source"] == SILENT]
        return {
            "takeovers": sum(row["answered"] is not False for row in rows),
            "overrides": sum(row["source"] == OVERRIDE for row in rows),
            "takeover_requests": len(requests),
            "takeover_time_s": _mean_time_s(requests),
            "unanswered_requests": sum(not row["answered"] for row in requests),
            "silent_failures": len(silent),
            "silent_time_s": _mean_time_s(silent),
            "unanswered_failures": sum(not row["answered"] for row in silent),
            "takeover_list": rows,
        }

    def _begin(self, source: str, time_s: float, event: LogEvent) -> _Takeover:
        position_m = None if source in ("emergency", OVERRIDE) else event.get("position_m")
        takeover = _Takeover(source, time_s, event["distance_m"], position_m)
        self._all.append(takeover)
        self._open.append(takeover)
        return takeover

    def _answer(self, event: LogEvent) -> None:
        if "reaction_s" not in event:
            takeover = self._begin(OVERRIDE, event["time_s"], event)
        else:  # in a stretch of a drive, the request may have come before it began
            asked_s = event["time_s"] - event["reaction_s"]
            takeover = self._request or self._begin(
                event.get("source", "emergency"), asked_s, event
            )
            self._request = None
        takeover.input_s, takeover.takeover_time_s = event["time_s"], event.get("reaction_s")
        # 1.0.0 logged only the cause.
        takeover.input = event.get("input") or event.get("cause", "").removesuffix("_pedal")

    def _watch(
        self, takeover: _Takeover, columns: Columns, accel_mps2: Floats, heading_radps: Floats
    ) -> None:
        distance_m, speed = columns["distance_m"], columns["speed_mps"]
        if takeover.speed_mps is None:
            takeover.speed_mps = float(speed[0])
        bend = np.array([self._route.curvature_at(place) for place in distance_m.tolist()])
        # Sliding along the road's edge turns the car faster than its tyres could.
        across = np.minimum(abs(speed * (heading_radps + speed * bend)), GRIP_MPS2)
        takeover.across_mps2 = greatest(takeover.across_mps2, across)
        takeover.along_mps2 = greatest(takeover.along_mps2, abs(accel_mps2))
        takeover.min_ttc_s = least(takeover.min_ttc_s, motion.ttc_s(columns))
        if takeover.position_m is not None:
            # The works leave the lane open, so they are a danger only until somebody drives.
            left_m = takeover.position_m - distance_m
            ahead = (columns["time_s"] <= takeover.input_s) & (left_m > 0)
            to_works_s = motion.time_to_cover_s(left_m, speed, motion.CLOSING_MPS)
            takeover.min_ttc_s = least(takeover.min_ttc_s, to_works_s[ahead])


def _mean_time_s(rows: list[dict[str, Any]]) -> float | None:
    times_s = [row["takeover_time_s"] for row in rows if row["answered"]]
    return round(fmean(times_s), 3) if times_s else None
