"""First guesses for a device with no kit. They come from public sources: none was tried."""

import sys
from collections.abc import Mapping
from typing import NamedTuple

from hardware.kit import DeviceTable, Kit, Pedal, Wheel
from hardware.serial_box.lines import usual_channels

DEVICE = "controls"
STICK_DEAD_ZONE, STICK_CURVE = 0.1, 2.0
AT_AN_END = 0.9

Axes = tuple[int, int]  # SDL's accelerator and brake; steering is axis 0 on all of them


class Preset(NamedTuple):
    name: str
    vendor: str
    products: str  # empty for any
    linux: Axes
    elsewhere: Axes  # the same as on Linux where no source gives them
    rest: float = 1.0
    is_pad: bool = False
    evdev: tuple[str, str, int, int] | None = None  # accelerator, brake, their top, steering's top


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
    Preset("Xbox pad", "045e", "028e 02ea 0b12 0b13", (5, 2), (5, 4), -1.0, is_pad=True),
    Preset("PlayStation pad", "054c", "05c4 09cc 0ce6 0df2", (5, 4), (5, 4), -1.0, is_pad=True),
)


def preset_kit(device: DeviceTable, system: str = sys.platform) -> Kit | None:
    if device.backend == "inputs" and "x-box 360" in device.name.lower():
        steer = _wheel("abs_x", -32768, 32767, is_pad=True)
        pedals = _pedal("abs_rz", 0, 255), _pedal("abs_z", 0, 255)
        return _kit("Xbox pad", device, *pedals, steer, _pedal("btn_south", 0, 1))
    vendor, _, product = (device.usb_id or "").lower().partition(":")
    preset = next(
        (p for p in PRESETS if p.vendor == vendor and product in p.products.split()), None
    )
    if preset and device.backend == "sdl":
        axes = preset.linux if system == "linux" else preset.elsewhere
        return _sdl_kit(preset.name, device, axes, (preset.rest, preset.rest), preset.is_pad)
    if preset and preset.evdev and device.backend == "inputs":
        throttle, brake, top, steer_top = preset.evdev
        pedals = _pedal(f"abs_{throttle}", top, 0), _pedal(f"abs_{brake}", top, 0)
        return _kit(preset.name, device, *pedals, _wheel("abs_x", 0, steer_top))
    return None


def guess_kit(device: DeviceTable, values: Mapping[str, float]) -> Kit | None:
    """From what a device sends; None until that is enough to go on."""
    if device.backend == "serial":
        if not (channels := usual_channels(values)):
            return None
        low, high = device.scale
        steer = _wheel(channels["steer"], low, high) if "steer" in channels else None
        pedals = (_pedal(channels[control], low, high) for control in ("throttle", "brake"))
        return _kit("Serial box", device, next(pedals), next(pedals), steer)
    if kit := preset_kit(device):
        return kit
    # Axes that rest at an end are pedals. Pads have the brake's first, and wheels last.
    ends = [n for n in range(1, 8) if abs(values.get(f"axis {n}", 0)) > AT_AN_END]
    if len(ends) < 2:
        return None
    is_pad = ends[1] == 5 and values["axis 5"] < 0
    axes = (ends[1], ends[0]) if is_pad else (ends[0], ends[1])
    rests = round(values[f"axis {axes[0]}"]), round(values[f"axis {axes[1]}"])
    return _sdl_kit(device.name, device, axes, rests, is_pad, "button 0" in values)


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
    centre = (left + right + (right - left > 2)) / 2  # 512 of 0 to 1023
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
