"""How a box with no kit is read, and when that would be a guess too far."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from hardware.devices.base import NoGuessError
from hardware.devices.table import DeviceTable
from hardware.serial_box.lines import ALIASES

OFF_CENTRE, AT_AN_END = 0.25, 0.9  # shares of full lock
_FILLER = "[ _]?(?:pedal|wheel|angle|position|pos|value|val|raw)"
# In order of trust: the bare name, the name with words that add nothing, the key's last word.
_KEY_FORMS = ("{}", f"{{}}(?:{_FILLER}){{{{1,2}}}}", ".* {}")


class Range(NamedTuple):
    channel: str
    low: float
    high: float


def usual_channels(channels: Collection[str]) -> dict[str, str]:
    """The channel of each control. Empty without both pedals."""
    if "column 2" in channels:
        order = ("steer", "throttle", "brake") if "column 3" in channels else ("throttle", "brake")
        return {control: f"column {number}" for number, control in enumerate(order, 1)}
    found = {control: key for control in ALIASES if (key := _key_of(control, channels))}
    return found if found.keys() >= {"throttle", "brake"} else {}


def usual_ranges(
    device: DeviceTable, values: Mapping[str, float], written: Mapping[str, str]
) -> dict[str, Range]:
    """By control. `written` shows every channel as it was sent, and `values` are the latest."""
    if "column 4" in written:
        raise NoGuessError(
            f"{device.label} sends {len(written)} columns, and with more than three there is no "
            "telling which is which. Calibrate it.",
            final=True,
        )
    ranges = {
        control: Range(channel, 0, 100)
        if written.get(channel, "").endswith("%")
        else Range(channel, *device.scale)
        for control, channel in usual_channels(values).items()
    }
    if wheel := ranges.get("steer"):
        ranges["steer"] = _centred(device, wheel, values[wheel.channel], written)
    for channel, _, _ in ranges.values():
        # Whole numbers are a converter's, as are others beside a wheel that rests at its middle.
        counts = r"[-+\d.]+" if wheel and ranges["steer"].high > 100 else r"[-+\d]+"
        if not re.fullmatch(rf"{counts}|.*%", cell := written.get(channel, "0")):
            raise NoGuessError(
                f"{device.label} sends {cell} as {channel}, which does not show how far the "
                "control goes. Calibrate it.",
                final=True,
            )
    return ranges


def _key_of(control: str, channels: Collection[str]) -> str | None:
    patterns = (form.format(alias) for form in _KEY_FORMS for alias in ALIASES[control])
    return next((key for each in patterns for key in channels if re.fullmatch(each, key)), None)


def _centred(device: DeviceTable, wheel: Range, value: float, written: Mapping[str, str]) -> Range:
    if written.get(wheel.channel, "").endswith("%") and value < 25:
        wheel = wheel._replace(low=-100)  # per cent of lock either way, not of the whole turn
    middle = (wheel.low + wheel.high) / 2
    lock = abs(value - middle) / (wheel.high - middle)
    if lock > OFF_CENTRE:
        raise NoGuessError(
            f"{device.label} sends {value:g} as {wheel.channel}, where a wheel at its centre would "
            f"send {middle:.0f}. Calibrate it, or if that is the wheel, centre it and try again.",
            final=lock > AT_AN_END,  # most likely a pedal, which must not pass once half pressed
        )
    return wheel
