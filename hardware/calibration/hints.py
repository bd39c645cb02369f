"""What a step has seen, for when none of it was of use."""

from collections.abc import Collection, Mapping

from hardware.calibration.axis import ABOVE_NOISE, Axis
from hardware.calibration.steps import BUTTONS, PEDALS, PRESSED, TURNED, Step
from hardware.calibration.survey import Channel, Survey

SLOW_HZ = 20


def what_is_seen(
    step: Step, survey: Survey, axes: Mapping[Channel, Axis], buttons: Collection[str]
) -> str:
    """`axes` are those that could be this step's control, and `buttons` those pressed in it."""
    moved = {c: axis for c, axis in axes.items() if axis.reach > 1.5 * axis.noise}
    switches = [c.name for c, axis in moved.items() if axis.is_switch and axis.reach == 1]
    moved = {channel: axis for channel, axis in moved.items() if channel.name not in switches}
    most = max(moved, key=lambda c: moved[c].reach / moved[c].span, default=None)
    pressed = ", ".join([*buttons, *switches][:4])
    seen = []
    if step in BUTTONS:
        seen.append("No button has gone down." + (f" Only {most.name} has moved." if most else ""))
    elif most and (not pressed or moved[most].reach > 0.02 * moved[most].span):
        seen.append(_of_axis(step, most.name, moved[most]))
    elif pressed:
        seen.append(f"Only buttons were pressed ({pressed}). This control must be an axis.")
    elif not survey.devices:
        seen.append("No device is being read.")
    elif not survey.faults:
        seen.append("Nothing has moved. Is this control on one of the devices below?")
    seen += survey.faults.values()
    for device in survey.devices:
        rate_hz = survey.rate_hz(device)
        if device.table.port and device not in survey.faults and rate_hz < SLOW_HZ:
            seen.append(f"{device.label} is slow: {rate_hz:.0f} readings a second.")
    return " ".join(seen[:2])


def _of_axis(step: Step, name: str, axis: Axis) -> str:
    least = PRESSED if step in PEDALS else TURNED
    if axis.far is not None:
        return f"{name} was held down, but has not come back to its rest."
    if axis.reach < least * axis.span:
        share = axis.reach / axis.span
        return f"Too little travel: {name} moved {share:.0%} of its range, and needs {least:.0%}."
    if axis.reach < (ABOVE_NOISE + 1) * axis.noise:  # the reach holds noise too
        return f"{name} moved too little beside its noise. Let go of it, and choose Start again."
    if step is Step.RIGHT:
        return f"{name} has not been held about as far to the right as it was to the left."
    return f"{name} moved, but was not held still. Hold it for a second."
