"""From the movements that were found to a kit."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from hardware.calibration.axis import SCALES, scale_of
from hardware.calibration.steps import Step
from hardware.calibration.survey import Channel
from hardware.devices.base import Device
from hardware.devices.table import DeviceTable
from hardware.kit import Kit, Pedal, Wheel

LEAST_DEAD_ZONE, MOST_DEAD_ZONE, NOISE_MARGIN = 0.01, 0.3, 1.5
ON_BOARD_TOP = 4095  # a board's own converter; anything wider is a chip for one channel


class Movement(NamedTuple):
    channel: Channel
    rest: float
    far: float
    noise: float = 0.0

    def along(self, value: float) -> float:
        return (value - self.rest) / (self.far - self.rest)


def make_kit(name: str, found: Mapping[Step, Movement]) -> Kit:
    used = dict.fromkeys(movement.channel.device for movement in found.values())
    names = {device: f"device-{number}" for number, device in enumerate(used, 1)}

    def binding(step: Step, **ends: float) -> dict[str, Any]:
        channel, rest, far, noise = found[step]
        dead_zone = min(LEAST_DEAD_ZONE + NOISE_MARGIN * noise / abs(far - rest), MOST_DEAD_ZONE)
        place = {"device": names[channel.device], "channel": channel.name}
        feel = {"dead_zone": round(dead_zone, 3), "curve": 1.0}
        return place | {end: round(value, 5) for end, value in ends.items()} | feel

    def pedal(step: Step) -> Pedal:
        return Pedal(**binding(step, rest=found[step].rest, full=found[step].far))

    steer = None
    if right := found.get(Step.RIGHT):
        ends = {"left": found[Step.LEFT].far, "centre": right.rest, "right": right.far}
        steer = Wheel(**binding(Step.RIGHT, **ends))
    return Kit(
        format=1,
        name=name,
        devices={names[device]: _device_table(device, found.values()) for device in used},
        throttle=pedal(Step.THROTTLE),
        brake=pedal(Step.BRAKE),
        steer=steer,
        assist_button=pedal(Step.ASSIST) if Step.ASSIST in found else None,
        pause_button=pedal(Step.PAUSE) if Step.PAUSE in found else None,
    )


def _device_table(device: Device, found: Iterable[Movement]) -> DeviceTable:
    table = device.table
    if not table.port:
        return table
    extremes: dict[str, list[float]] = {}
    for channel, rest, far, _ in found:
        if channel.device is device:
            extremes.setdefault(channel.name, []).extend((rest, far))
    # A load cell has no end stop, and drifts below its zero.
    wide = {
        name: [-(top := max(float(SCALES[-1]), 2 * largest)), top]
        for name, ends in extremes.items()
        if (largest := max(map(abs, ends))) > ON_BOARD_TOP + 1
    }
    ends = [end for name in extremes.keys() - wide for end in extremes[name]] or table.scale
    top = max(scale_of(largest := max(map(abs, ends))), largest)
    scale = [-top - 1 if min(ends) < 0 else 0.0, top]
    line = {"baud": table.baud, "dtr": table.dtr, "rts": table.rts}  # spelt out, for editing
    return table.model_copy(update=line | {"scale": scale} | ({"scales": wide} if wide else {}))
