"""One channel, followed from its rest out to where it is held, and back."""

from collections.abc import Sequence
from statistics import median

SCALES = (1, 100, 255, 1023, 4095, 32_767, 65_535, 2**24)  # the tops of the usual converters
WIDEST_SPAN = 65_535  # a load cell uses a sliver of its 24 bits, so they are no measure of it
ABOVE_NOISE = 4
# Shares of the movement. A foot that holds still trembles, but goes nowhere.
TREMBLE, DRIFT = 0.25, 0.01
RETURNED, HOME = 0.15, 0.02
SHIFTED = 0.3  # of the span: any more is a control being worked, and not a new rest


class Axis:
    """An untouched pedal can read 0, and jump to its real value at the first touch of anything.

    So for a channel that is `asleep`, the first other value stands in for its rest.
    """

    def __init__(self, at_rest: Sequence[float], span: float | None, may_guess: bool) -> None:
        self.value = self.rest = median(at_rest)
        self.noise = max(at_rest) - min(at_rest)
        self.asleep = may_guess and not any(at_rest)
        self._known_span = span
        self._largest = max(map(abs, at_rest))
        self._has_fractions = any(value % 1 for value in at_rest)
        self.forget()

    @property
    def span(self) -> float:
        """The width of its range: its own, whatever the channels beside it send."""
        usual = scale_of(self._largest if self._has_fractions else max(self._largest, 100))
        return self._known_span or max(self.reach, min(usual, WIDEST_SPAN))

    @property
    def share(self) -> float:
        return abs(self.value - self.rest) / self.span

    @property
    def level(self) -> float:
        """Where it stands in its range, from 0 to 1."""
        level = self.value / self.span + 0.5 if self._known_span else abs(self.value) / self.span
        return min(max(level, 0.0), 1.0)

    @property
    def travel(self) -> float:
        """To the far end, in a measure that ranks a pedal above its echo on the next pin."""
        return 0.0 if self.far is None else abs(self.far - self.rest) / (self._known_span or 1)

    @property
    def is_switch(self) -> bool:
        return len(self._levels) == 2

    def least(self, share: float) -> float:
        """The smallest movement that counts."""
        return max(share * self.span, ABOVE_NOISE * self.noise)

    def forget(self) -> None:
        self.far: float | None = None  # the furthest that it has been held
        self.reach = 0.0  # the furthest that it has gone
        self.is_back = False
        self._levels = {self.rest}  # up to three
        self._may_be_down = False

    def begin(self, recent: Sequence[float]) -> None:
        """For a new step. A foot may have been lifted, or the wheel nudged."""
        if recent and max(recent) - min(recent) <= self.noise + DRIFT * self.span:
            level = median(recent)
            self.rest = level if abs(level - self.rest) < SHIFTED * self.span else self.rest
        self.forget()

    def see(self, value: float, is_alone: bool) -> None:
        """`is_alone`: no other axis of the device has this value, as pedals at rest would."""
        self.value, self._largest = value, max(self._largest, abs(value))
        self._has_fractions |= bool(value % 1)
        if self.asleep and value:
            self.asleep, self.rest, self._levels = False, value, set()
            self._may_be_down = is_alone
        self.reach = max(self.reach, abs(value - self.rest))
        if len(self._levels) < 3:
            self._levels.add(value)

    def held_at(self, recent: Sequence[float]) -> float | None:
        """Its level, if it has been held still."""
        half = len(recent) // 2
        if not half:
            return None
        level = median(recent[half:])
        size = max(abs(level - self.rest), 0 if self.far is None else abs(self.far - self.rest))
        trembles = max(recent) - min(recent) > TREMBLE * size + 2 * self.noise
        drifts = abs(level - median(recent[:half])) > DRIFT * size + self.noise / 2
        return None if trembles or drifts else level

    def follow_pedal(self, recent: Sequence[float], least_share: float) -> None:
        """Sets `far` once it has been held down, and `is_back` once it has then been let go."""
        if self.is_back or (level := self.held_at(recent)) is None:
            return
        if self.far is None:
            if abs(level - self.rest) < self.least(least_share):
                return
            if self._may_be_down and self.is_switch:  # no foot is so quick: it woke fully pressed
                self.rest, self.far, self.is_back = level, self.rest, True
            else:
                self.far = level
            return
        along = (level - self.rest) / (self.far - self.rest)
        if along > 1:
            self.far = level  # it had only paused on the way
        elif along < -1:
            self.rest, self.far = self.far, level  # that was a foot being lifted; this is the press
        elif along <= RETURNED:
            self.is_back = True
            if along <= HOME:  # otherwise the foot is still resting on it
                latest = recent[len(recent) // 2 :]
                self.rest, self.noise = level, self.noise or max(latest) - min(latest)


def scale_of(largest: float) -> float:
    """The top of the usual converter range that holds a value."""
    return float(next((top for top in SCALES if largest <= top + (top > 1)), largest))
