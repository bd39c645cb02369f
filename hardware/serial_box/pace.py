"""Tell a box that is always slow from one that has fallen silent."""

from collections import deque
from statistics import median

BURST_S = 0.02  # readings closer than this were delivered together, and say nothing of the pace
GAPS = 3  # alike and in a row, before it is called prompt or slow: a port can open on a backlog


class Pace:
    def __init__(self, longest_gap_s: float) -> None:
        self._longest_gap_s = longest_gap_s
        self._heard_s: float | None = None
        self._is_late = False
        self._gaps_s = deque[float](maxlen=GAPS)

    @property
    def is_prompt(self) -> bool:
        return len(self._gaps_s) == GAPS and max(self._gaps_s) <= self._longest_gap_s

    def heard(self, now_s: float) -> None:
        if self._heard_s is not None:
            if (gap_s := now_s - self._heard_s) < BURST_S:
                return
            if self._is_late or gap_s <= self._longest_gap_s:
                self._gaps_s.append(gap_s)
        self._heard_s, self._is_late = now_s, False

    def heard_nothing(self, now_s: float) -> None:
        """Only an empty read shows lateness, so a stall of this program is never the box's."""
        self._is_late = self._heard_s is not None and now_s - self._heard_s > self._longest_gap_s

    def slow_period_s(self, now_s: float) -> float | None:
        """The time between readings, while they keep coming and are all late."""
        gaps_s = self._gaps_s
        if self._heard_s is None or len(gaps_s) < GAPS or min(gaps_s) <= self._longest_gap_s:
            return None
        return median(gaps_s) if now_s - self._heard_s < 2 * median(gaps_s) else None
