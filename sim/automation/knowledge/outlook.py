"""The road ahead as pilots expect it, and as the guard can be sure of it."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace

from edps.road import CROSSING_MARGIN_S, Signal, Zone
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.feed import Announcement, Feed
from sim.automation.knowledge.forecast import View
from sim.automation.knowledge.queues import queue_end
from sim.automation.knowledge.windows import LONG_S, closed_until, narrowed, open_between
from sim.sample import STEP_S

HEARD_WITHIN_M = 1200.0  # beyond this, a broadcast says nothing of the time of arrival
NEAR_MPS2, NEAR_M = 0.8, 60.0  # once a stop would take this, only the phase shown counts
RED_FOR_S = 120.0  # how long a near red is taken to last; renewed half way
LAG_MARGIN = 0.3  # of the lag: the car passes a line this much off the time that `Ego` does
YELLOW_MPS2, YELLOW_RAMP_S = 4.4, 0.7  # the stop that a sudden yellow may call for
SLOWEST_APPROACH_MPS = 3.0


@dataclass(slots=True)
class _Line:
    """What is believed of one stop line."""

    signal: Signal | None  # None while nothing useful is known
    seen: tuple[str, bool] | None = None  # the phase, and whether the line was near
    renew_s: float = math.inf
    approach: Zone | None = None  # slow enough to stop or pass, should a yellow come
    queue: Signal | None = None
    green_from_s: float = -10.0  # when the present green was first seen


class Outlook:
    """`news` counts the times that something already in view has changed."""

    def __init__(self, feed: Feed, ego: Ego, preview_m: float) -> None:
        self._feed, self._ego, self._preview_m = feed, ego, preview_m
        self.map = feed.map
        self._lines_m = feed.lines_m
        self._pad_s = LAG_MARGIN * ego.vehicle.response_lag_s
        self._lines = [_Line(s and narrowed(s, self._pad_s)) for s in feed.timetables]
        self.changes = feed.has_traffic or None in feed.timetables
        self.news = 0

    def next_line_m(self, distance_m: float) -> float:
        """The first stop line not yet crossed; infinite past the last."""
        crossed = bisect_left(self._lines_m, distance_m)
        return self._lines_m[crossed] if crossed < len(self._lines_m) else math.inf

    def expected(self, start_m: float, reach_m: float) -> View:
        """The best guess, with the ends of queues as signals of their own."""
        end_m, zones = self._within_preview(start_m, reach_m)
        lines = [self._lines[number] for number in self._between(start_m, end_m)]
        if not self.changes:
            return View([line.signal for line in lines if line.signal], zones)
        signals = [s for line in lines for s in (line.queue, line.signal) if s]
        for line in lines:
            if line.approach and line.approach.end_m > start_m:
                zones = _with_zone(zones, line.approach, start_m)
        signals = sorted((s for s in signals if s.position_m >= start_m), key=_place_m)
        return View(signals, zones)

    def certain(self, start_m: float, reach_m: float) -> View:
        """A red lasts until a green is shown, and a green ends as early as it may."""
        end_m, zones = self._within_preview(start_m, reach_m)
        return View([self._worst(number) for number in self._between(start_m, end_m)], zones)

    def listen(self) -> None:
        """Take in the broadcasts. Ten times a second is enough, and only if anything `changes`."""
        here_m = self._ego.distance_m
        end_m, _ = self._within_preview(here_m, HEARD_WITHIN_M)
        lead = self._feed.lead
        for number in self._between(here_m, end_m):
            line = self._lines[number]
            before = line.signal, line.approach, line.queue
            if not self._feed.timetables[number]:
                self._hear(line, self._lines_m[number], self._feed.announcement(number))
            if self._feed.has_traffic and line.signal:
                queue, now_s = self._feed.queue(number), self._feed.time_s
                line.queue = queue_end(line.signal, queue, lead, self._ego, now_s, line.queue)
                lead = None  # it joins the first queue that it comes to
            self.news += before != (line.signal, line.approach, line.queue)

    def _hear(self, line: _Line, position_m: float, announcement: Announcement) -> None:
        (phase, earliest_s, latest_s), yellow_s = announcement
        now_s, left_m = self._feed.time_s, position_m - self._ego.distance_m
        top_mps = self.map.zone_at(position_m).speed_mps
        near = left_m < max(NEAR_M, top_mps**2 / (2 * NEAR_MPS2))
        self._note_phase(line, phase)
        if line.seen != (phase, near) or now_s >= line.renew_s:
            line.seen, line.renew_s, line.approach = (phase, near), math.inf, None
            if phase == "green":
                hopeful = self._approach(position_m, yellow_s) is not None
                until_s = (latest_s if hopeful else earliest_s) + yellow_s
                line.signal = open_between(position_m, line.green_from_s, until_s, yellow_s)
                line.signal = narrowed(line.signal, self._pad_s) if near else None
                line.renew_s = max(until_s - yellow_s, now_s + 1)
            elif phase == "yellow":
                line.signal = self._window(line, position_m, announcement) if near else None
            else:
                line.renew_s = now_s + RED_FOR_S / 2
                opens_s = now_s + RED_FOR_S if near else (earliest_s + latest_s) / 2
                line.signal = closed_until(position_m, opens_s)
        late_s = now_s + 1 + 1.2 * left_m / max(self._ego.speed_mps, 5.0)
        if not line.approach and (not near or (phase == "green" and late_s > earliest_s)):
            line.approach = self._approach(position_m, yellow_s)

    def _approach(self, position_m: float, yellow_s: float) -> Zone | None:
        """Where stopping for a yellow and passing in it meet, and the highest speed at which."""
        passing_s = yellow_s - CROSSING_MARGIN_S - 0.2 - self._pad_s
        passing_s -= self._ego.steps_ahead * STEP_S
        speed_mps = 2 * YELLOW_MPS2 * (passing_s - YELLOW_RAMP_S)
        if speed_mps < SLOWEST_APPROACH_MPS:
            return None
        end_m = position_m - speed_mps * passing_s
        return Zone(end_m - speed_mps / 2, end_m + speed_mps / 2, speed_mps, "limit")

    def _worst(self, number: int) -> Signal:
        line = self._lines[number]
        if line.signal and self._feed.timetables[number]:
            return line.signal
        return self._window(line, self._lines_m[number], self._feed.announcement(number))

    def _window(self, line: _Line, position_m: float, announcement: Announcement) -> Signal:
        (phase, earliest_s, _), yellow_s = announcement
        self._note_phase(line, phase)
        if phase == "red":
            return closed_until(position_m, self._feed.time_s + LONG_S / 2)
        until_s = earliest_s + yellow_s * (phase == "green")
        from_s = min(line.green_from_s, until_s - yellow_s - 0.01)
        return narrowed(open_between(position_m, from_s, until_s, yellow_s), self._pad_s)

    def _note_phase(self, line: _Line, phase: str) -> None:
        if phase == "red":
            line.green_from_s = math.inf
        elif not self._feed.time_s - LONG_S / 2 < line.green_from_s < math.inf:
            long_ago = line.green_from_s < math.inf
            line.green_from_s = self._feed.time_s - 10.0 * long_ago

    def _within_preview(self, start_m: float, reach_m: float) -> tuple[float, tuple[Zone, ...]]:
        ego = self._ego
        end_m = min(start_m + reach_m, ego.distance_m - ego.ahead_m + self._preview_m)
        return end_m, self.map.zones_between(start_m, max(end_m, start_m))

    def _between(self, start_m: float, end_m: float) -> range:
        """A car exactly on a stop line has not crossed it, so both ends count."""
        return range(bisect_left(self._lines_m, start_m), bisect_right(self._lines_m, end_m))


def _place_m(signal: Signal) -> float:
    return signal.position_m


def _with_zone(zones: tuple[Zone, ...], slow: Zone, from_m: float) -> tuple[Zone, ...]:
    cut = []
    for zone in zones:
        start_m, end_m = max(zone.start_m, slow.start_m), min(zone.end_m, slow.end_m)
        if start_m < end_m and slow.speed_mps < zone.speed_mps:
            inside = replace(slow, start_m=start_m, end_m=end_m)
            cut += [replace(zone, end_m=start_m), inside, replace(zone, start_m=end_m)]
        else:
            cut.append(zone)
    return tuple(zone for zone in cut if zone.end_m > max(zone.start_m, from_m))
