"""Tell a box that is always slow from one that has fallen silent."""

from collections import deque
from statistics import median

BURST_S = 0.02  # readings closer than this were delivered together, and say nothing of the pace
LATE_GAPS = 3  # in a row


class Pace:
    def __init__(self, longest_gap_s: float) -> None:
        self._longest_gap_s = longest_gap_s
        self._heard_s: float | None = None
        self._is_late = False
        self._late_gaps_s = deque[float](maxlen=LATE_GAPS)
        self.is_prompt = False  # the latest reading followed the one before in good time

    def heard(self, now_s: float) -> None:
        if self._heard_s is not None:
            if now_s - self._heard_s < BURST_S:
                return
            self.is_prompt = not self._is_late
            if self._is_late:
                self._late_gaps_s.append(now_s - self._heard_s)
            else:
                self._late_gaps_s.clear()
        self._heard_s, self._is_late = now_s, False

    def heard_nothing(self, now_s: float) -> None:
        """Only an empty read shows lateness, so a stall of this program is never the box's."""
        self._is_late = self._heard_s is not None and now_s - self._heard_s > self._longest_gap_s

    def slow_period_s(self, now_s: float) -> float | None:
        """The time between readings, while they keep coming and are all late."""
        if self._heard_s is None or len(self._late_gaps_s) < LATE_GAPS:
            return None
        period_s = median(self._late_gaps_s)
        return period_s if now_s - self._heard_s < 2 * period_s else None
