"""Whatever opens and closes the road, put as an ordinary fixed signal that planners can take."""

from edps.road import Signal

LONG_S = 1800.0  # stands for ever: no plan looks this far


def open_between(position_m: float, from_s: float, until_s: float, yellow_s: float = 0.0) -> Signal:
    """Open once, and then closed for long. `until_s` includes the yellow."""
    return Signal(position_m, -from_s, max(until_s - from_s - yellow_s, 0.01), yellow_s, LONG_S)


def closed_until(position_m: float, until_s: float) -> Signal:
    return Signal(position_m, -until_s, LONG_S, 0.0, LONG_S)


def narrowed(signal: Signal, by_s: float) -> Signal:
    """It opens this much later, and closes this much sooner."""
    if not (by_s and signal.red_s):
        return signal
    yellow_s = max(signal.yellow_s - by_s, 0.0)
    green_s = max(signal.green_s + signal.yellow_s - 2 * by_s - yellow_s, 0.01)
    red_s = signal.cycle_s - green_s - yellow_s
    return Signal(signal.position_m, signal.offset_s - by_s, green_s, yellow_s, red_s)
