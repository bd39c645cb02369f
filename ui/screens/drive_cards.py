"""What is drawn over the cockpit while the car is held."""

import math

from hardware.rig import Reading
from sim.sample import Controls
from ui.driving.live import LiveDrive, Phase
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.theme import Colour
from ui.words import MODE_HINTS, clock_time

CARD: Box = (340, 130, 600, 372)
LEFT: Box = (372, 426, 260, 46)
RIGHT: Box = (648, 426, 260, 46)
MIDDLE: Box = (510, 426, 260, 46)
PEDALS: Box = (372, 330, 536, 34)
NOT_AT_REST = "The pedals are not at rest. Let go of them; if they read wrongly, calibrate the kit."


def draw_waiting(canvas: Canvas, reading: Reading, ready: bool, left_s: float | None) -> None:
    if reading.fault:
        _draw_card(canvas, "Waiting for the controls", reading.fault.message, theme.WARNING, left_s)
        return
    if ready and not reading.at_rest:
        words = "The drive starts once they are at rest. If nothing happens, press each one fully."
        _draw_card(canvas, "Let go of the pedals", words, theme.TEXT, left_s)
    else:
        _draw_card(canvas, "Getting ready", "Keep your feet off the pedals.", theme.TEXT, None)
    draw_controls(canvas, PEDALS, reading.controls)


def draw_paused(canvas: Canvas, live: LiveDrive, left_s: float | None) -> None:
    if live.trouble:
        title = "Paused: check the controls" if live.reading.fault else "Paused: cannot save"
        then = "After that the drive resumes by itself." if live.phase is Phase.HELD else ""
        _draw_card(canvas, title, f"{live.trouble}\n{then}", theme.WARNING, left_s)
        return
    sample, length_m = live.drive.sample, live.drive.route.length_m
    done = f"{sample.distance_m / 1000:.2f} of {length_m / 1000:.2f} km"
    words = (
        f"{done} in {clock_time(sample.time_s)}. What you have driven is saved.\n"
        "P or the kit's button resumes. F1 shows the controls."
    )
    _draw_card(canvas, "Paused", words, theme.TEXT, None)
    draw_controls(canvas, PEDALS, live.reading.controls)


def draw_countdown(canvas: Canvas, share: float, live: LiveDrive) -> None:
    """Off to the side, so that a driver who resumes at speed sees the road and its signals."""
    starting = not live.drive.sample.time_s
    canvas.panel((24, 24, 430, 112))
    canvas.dot(80, 80, 38, theme.ACCENT)
    count = str(max(1, math.ceil(3 * (1 - share))))
    canvas.text(count, 80, 79, 46, theme.BACKGROUND, bold=True, anchor="center")
    canvas.text("Get ready", 136, 54, 22, bold=True)
    hint = MODE_HINTS[live.drive.settings.mode] if starting else "The car goes on as it was."
    canvas.paragraph(hint, (136, 74, 304, 50), 15, theme.MUTED)


def draw_controls(canvas: Canvas, box: Box, controls: Controls) -> None:
    x, y, width, height = box
    rows = (
        ("Accelerator", controls.throttle, 0.0, theme.ACCENT),
        ("Brake", controls.brake, 0.0, theme.FRICTION),
        ("Steering", (controls.steer + 1) / 2, 0.5, theme.MUTED),
    )
    pitch = (width + 12) / len(rows)
    for column, (label, share, start, colour) in enumerate(rows):
        canvas.text(label, x + column * pitch, y + 6, 13, theme.MUTED)
        canvas.bar((x + column * pitch, y + height - 10, pitch - 12, 6), share, colour, start)


def _draw_card(
    canvas: Canvas, title: str, words: str, colour: Colour, left_s: float | None
) -> None:
    canvas.dim()
    canvas.panel(CARD)
    canvas.text(title, 640, 182, 28, colour, bold=True, anchor="center")
    canvas.paragraph(words, (372, 218, 536, 176), 17, theme.TEXT, centred=True)
    if left_s is not None:
        ending = f"Giving up in {math.ceil(left_s)} s"
        canvas.text(ending, 640, 406, 14, theme.MUTED, anchor="center")
