"""The card of controls that F1 shows over any screen."""

from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.phrases import phrase, say

CONTROLS = {
    phrase("Driving"): (
        ("↑  W", phrase("Accelerate; hold for more")),
        ("↓  S", phrase("Brake; hold for more")),
        ("←  →  A  D", phrase("Steer")),
        ("Shift", phrase("Keep a held pedal where it is")),
        (phrase("Space"), phrase("Assistance on or off")),
        ("P  Esc", phrase("Pause")),
    ),
    phrase("Replay"): (
        (phrase("Space"), phrase("Play or pause")),
        ("←  →", phrase("Back or on 5 s")),
        ("↑  ↓", phrase("Faster or slower")),
        ("PgUp  PgDn", phrase("Last or next note or event")),
        ("Home  End", phrase("First or last moment")),
    ),
    phrase("Everywhere"): (
        ("Tab  ↑  ↓", phrase("Next or previous control")),
        ("Enter  Esc", phrase("Confirm; go back")),
        ("F11", phrase("Full screen")),
    ),
    phrase("Wheel or pad"): (
        (phrase("Pause"), phrase("Start, pause and resume")),
        (phrase("Assist"), phrase("Assistance on or off; also starts")),
    ),
}


def draw_help(canvas: Canvas) -> None:
    canvas.dim()
    canvas.panel((170, 90, 940, 540))
    canvas.text(say("Controls"), 210, 138, 28, bold=True)
    canvas.text(say("Any key closes this"), 1070, 140, 15, theme.MUTED, anchor="midright")
    for index, (group, rows) in enumerate(CONTROLS.items()):
        x, y = 210 + 440 * (index % 2), 192 + 268 * (index // 2)
        canvas.text(say(group), x, y, 15, theme.ACCENT, bold=True)
        for row, (keys, meaning) in enumerate(rows, 1):
            left, middle = float(x), y + 36 * row
            for key in say(keys).split("  "):
                width = max(30, theme.text(key, 14).get_width() + 18)
                canvas.panel((left, middle - 15, width, 30), theme.RAISED, 6)
                canvas.text(key, left + width / 2, middle, 14, anchor="center")
                left += width + 5
            canvas.text(say(meaning), x + 156, middle, 16, width=276)
