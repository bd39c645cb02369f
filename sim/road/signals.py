"""Signals as they really run. Only the scene, traffic and measures may see an actuated future."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, cycle

from edps.road import Broadcast, Phase, Signal

PHASES: tuple[Phase, ...] = ("green", "yellow", "red")


@dataclass(frozen=True)
class ActuatedSignal:
    """A green and a red for each cycle, and then round again.

    The ranges are what it announces. A red may outlast its range, as real ones do.
    """

    position_m: float
    offset_s: float  # into the whole sequence
    greens_s: tuple[float, ...]
    yellow_s: float
    reds_s: tuple[float, ...]
    green_range_s: tuple[float, float]
    red_range_s: tuple[float, float]

    @cached_property
    def lengths_s(self) -> tuple[float, ...]:
        """Of every phase in the sequence."""
        cycles = zip(self.greens_s, self.reds_s, strict=True)
        return tuple(length for green, red in cycles for length in (green, self.yellow_s, red))

    @cached_property
    def cycle_s(self) -> float:
        """The longest."""
        return max(map(sum, zip(self.greens_s, self.reds_s, strict=True))) + self.yellow_s

    def phase(self, time_s: float) -> Phase:
        starts = self._starts_s
        return PHASES[(bisect_right(starts, (time_s + self.offset_s) % starts[-1]) - 1) % 3]

    def broadcast(self, time_s: float) -> Broadcast:
        starts = self._starts_s
        into_s = (time_s + self.offset_s) % starts[-1]
        index = bisect_right(starts, into_s) - 1
        # Rounded, so that the length of the whole sequence leaves no trace in the last digits.
        began_s = round(time_s - into_s + starts[index], 6)
        yellow = self.yellow_s, self.yellow_s
        shortest_s, longest_s = (self.green_range_s, yellow, self.red_range_s)[index % 3]
        return Broadcast(
            PHASES[index % 3], max(began_s + shortest_s, time_s), max(began_s + longest_s, time_s)
        )

    @cached_property
    def _starts_s(self) -> list[float]:
        return list(accumulate(self.lengths_s, initial=0.0))


RouteSignal = Signal | ActuatedSignal


def phase_spans(signal: RouteSignal, until_s: float) -> Iterator[tuple[Phase, float, float]]:
    """Each phase with its start and end, from the one shown at time 0 to the one at `until_s`."""
    if isinstance(signal, Signal):
        lengths_s: tuple[float, ...] = (signal.green_s, signal.yellow_s, signal.red_s)
    else:
        lengths_s = signal.lengths_s
    start_s = -(signal.offset_s % sum(lengths_s))
    for phase, length_s in zip(cycle(PHASES), cycle(lengths_s)):
        if start_s > until_s:
            return
        if length_s and start_s + length_s > 0:
            yield phase, start_s, start_s + length_s
        start_s += length_s
