"""First guesses for a device with no kit. They come from public sources: none was tried."""

import re
import sys
from collections.abc import Mapping
from typing import NamedTuple

from hardware.devices import sdl
from hardware.devices.base import NoGuessError
from hardware.devices.inputs_device import InputsDevice
from hardware.devices.table import DeviceTable
from hardware.kit import Kit, Pedal, Wheel
from hardware.serial_box.usual import usual_ranges

DEVICE = "controls"
STICK_DEAD_ZONE, STICK_CURVE = 0.1, 2.0
AT_AN_END = 0.9

Axes = tuple[int, int]  # SDL's accelerator and brake; steering is axis 0 on all of them


class Preset(NamedTuple):
    name: str
    vendor: str
    products: str
    linux: Axes
    elsewhere: Axes  # the same as on Linux where no source gives them
    rest: float = 1.0
    is_pad: bool = False
    evdev: tuple[str, str, int, int] | None = None  # accelerator, brake, their top, steering's top


XBOX_PADS = (
    "028e 028f 0291 02a1 02a9 0719 "  # 360
    "02d1 02dd 02e0 02e3 02ea 02fd 02ff 0b00 0b05 0b0a 0b0c 0b12 0b13 0b20 0b21 0b22"
)
PRESETS = (
    Preset("Logitech G27", "046d", "c29b", (2, 3), (1, 2), evdev=("z", "rz", 255, 16383)),
    Preset("Logitech G29", "046d", "c24f c260", (2, 3), (1, 2), evdev=("z", "rz", 255, 65535)),
    Preset("Logitech G920", "046d", "c262", (1, 2), (1, 2), evdev=("y", "z", 255, 65535)),
    Preset("Logitech G923", "046d", "c266 c267", (2, 3), (1, 2), evdev=("z", "rz", 255, 65535)),
    Preset("Logitech G923", "046d", "c26e c26d", (1, 2), (1, 2), evdev=("y", "z", 255, 65535)),
    Preset(
        "Thrustmaster",
        "044f",
        "b66e b66f b66d b677 b67f",
        (2, 1),
        (2, 1),
        evdev=("rz", "y", 1023, 65535),
    ),
    Preset(
        "Fanatec",
        "0eb7",
        "0020 0e03 0005 0001 0004 0006 0007",
        (2, 5),
        (2, 5),
        evdev=("z", "rz", 65535, 65535),
    ),
    Preset(
        "Moza", "346e", "0000 0002 0004 0005 0006 0010 0012 0014 0015 0016", (2, 5), (2, 5), -1.0
    ),
    # Only for a pad to which SDL has no mapping of its own.
    Preset("Xbox pad", "045e", XBOX_PADS, (5, 2), (5, 4), -1.0, is_pad=True),
    Preset(
        "PlayStation pad", "054c", "05c4 09cc 0ba0 0ce6 0df2", (5, 4), (5, 4), -1.0, is_pad=True
    ),
)


def preset_kit(device: DeviceTable, system: str = sys.platform) -> Kit | None:
    is_sdl, is_inputs = (device.backend == kind.backend for kind in (sdl.SdlDevice, InputsDevice))
    stick = sdl.sticks.matching(device) if is_sdl else None
    if stick and (mapped := _mapped_kit(device, stick.pad_mapping)):
        return mapped
    if is_inputs and "x-box 360" in device.name.lower():
        steer = _wheel("abs_x", -32768, 32767, is_pad=True)
        pedals = _pedal("abs_rz", 0, 255), _pedal("abs_z", 0, 255)
        return _kit("Xbox pad", device, *pedals, steer, _pedal("btn_south", 0, 1))
    vendor, _, product = (device.usb_id or "").lower().partition(":")
    preset = next(
        (p for p in PRESETS if p.vendor == vendor and product in p.products.split()), None
    )
    if preset and is_sdl:
        axes = preset.linux if system == "linux" else preset.elsewhere
        return _sdl_kit(preset.name, device, axes, (preset.rest, preset.rest), preset.is_pad)
    if preset and preset.evdev and is_inputs:
        throttle, brake, top, steer_top = preset.evdev
        pedals = _pedal(f"abs_{throttle}", top, 0), _pedal(f"abs_{brake}", top, 0)
        return _kit(preset.name, device, *pedals, _wheel("abs_x", 0, steer_top))
    return None


def guess_kit(
    device: DeviceTable, values: Mapping[str, float], written: Mapping[str, str] | None = None
) -> Kit:
    """From what a device sends. `written` is as for `Device`."""
    if device.port and (ranges := usual_ranges(device, values, written or {})):
        steer = _wheel(*ranges["steer"]) if "steer" in ranges else None
        throttle, brake = _pedal(*ranges["throttle"]), _pedal(*ranges["brake"])
        return _kit("Serial box", device, throttle, brake, steer)
    if kit := preset_kit(device):
        return kit
    # Axes that rest at an end are pedals. Pads have the brake's first, and wheels last.
    ends = [n for n in range(1, 8) if abs(values.get(f"axis {n}", 0)) > AT_AN_END]
    if len(ends) < 2:
        raise NoGuessError(f"The pedals of {device.label} are not known. Calibrate it.")
    is_pad = ends[1] == 5 and values["axis 5"] < 0
    axes = (ends[1], ends[0]) if is_pad else (ends[0], ends[1])
    rests = round(values[f"axis {axes[0]}"]), round(values[f"axis {axes[1]}"])
    return _sdl_kit(device.name, device, axes, rests, is_pad, "button 0" in values)


def _mapped_kit(device: DeviceTable, mapping: Mapping[str, str]) -> Kit | None:
    """The triggers, the left stick, and the A and Start buttons, where SDL says that they are."""
    throttle, brake, stick, assist, pause = (
        _mapped(mapping.get(part, ""))
        for part in ("righttrigger", "lefttrigger", "leftx", "a", "start")
    )
    if not (throttle and brake and stick and stick.rest) or throttle == brake:
        return None
    steer = _wheel(stick.channel, stick.rest, stick.full, is_pad=True)
    kit = _kit(device.name[:60].strip() or "Gamepad", device, throttle, brake, steer, assist)
    return kit.model_copy(update={"pause_button": pause})


def _mapped(place: str) -> Pedal | None:
    """SDL writes b3 for a button, a2 for an axis, +a2 and -a2 for its halves, and a2~ inverted."""
    if not (found := re.fullmatch(r"([-+]?[ab])(\d+)(~?)", place)):
        return None
    kind, number, inverted = found.groups()
    ends = {"a": (-1, 1), "-a": (0, -1)}.get(kind, (0, 1))
    channel = f"button {number}" if kind == "b" else f"axis {number}"
    return _pedal(channel, *(ends[::-1] if inverted else ends))


def _sdl_kit(
    name: str,
    device: DeviceTable,
    axes: Axes,
    rests: tuple[float, float],
    is_pad: bool,
    button: bool = True,
) -> Kit:
    throttle, brake = (
        _pedal(f"axis {axis}", rest, -rest) for axis, rest in zip(axes, rests, strict=True)
    )
    steer = _wheel("axis 0", -1, 1, is_pad)
    return _kit(name, device, throttle, brake, steer, _pedal("button 0", 0, 1) if button else None)


def _pedal(channel: str, rest: float, full: float) -> Pedal:
    return Pedal(device=DEVICE, channel=channel, rest=rest, full=full, dead_zone=0.01)


def _wheel(channel: str, left: float, right: float, is_pad: bool = False) -> Wheel:
    centre = (left + right + (right - left > 200)) / 2  # 512 of 0 to 1023
    feel = {"dead_zone": STICK_DEAD_ZONE, "curve": STICK_CURVE} if is_pad else {}
    return Wheel(device=DEVICE, channel=channel, left=left, centre=centre, right=right, **feel)


def _kit(
    name: str,
    device: DeviceTable,
    throttle: Pedal,
    brake: Pedal,
    steer: Wheel | None,
    button: Pedal | None = None,
) -> Kit:
    return Kit(
        format=1,
        name=name,
        devices={DEVICE: device},
        throttle=throttle,
        brake=brake,
        steer=steer,
        assist_button=button,
    )
