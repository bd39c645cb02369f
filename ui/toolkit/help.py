"""The card of controls that F1 shows over any screen."""

from ui.toolkit import theme
from ui.toolkit.canvas import Canvas

CONTROLS = {
    "Driving": (
        ("↑  W", "Accelerate; hold for more"),
        ("↓  S", "Brake; hold for more"),
        ("←  →  A  D", "Steer"),
        ("Shift", "Keep a held pedal where it is"),
        ("Space", "Assistance on or off"),
        ("P  Esc", "Pause"),
    ),
    "Replay": (
        ("Space", "Play or pause"),
        ("←  →", "Back or on 5 s"),
        ("↑  ↓", "Faster or slower"),
        ("Home  End", "First or last moment"),
    ),
    "Everywhere": (
        ("Tab  ↑  ↓", "Next or previous control"),
        ("Enter  Esc", "Confirm; go back"),
        ("F11", "Full screen"),
    ),
    "Wheel or pad": (
        ("Pause", "Start, pause and resume"),
        ("Assist", "Assistance on or off; also starts"),
    ),
}


def draw_help(canvas: Canvas) -> None:
    canvas.dim()
    canvas.panel((170, 90, 940, 540))
    canvas.text("Controls", 210, 138, 28, bold=True)
    canvas.text("Any key closes this", 1070, 140, 15, theme.MUTED, anchor="midright")
    for index, (group, rows) in enumerate(CONTROLS.items()):
        x, y = 210 + 440 * (index % 2), 192 + 268 * (index // 2)
        canvas.text(group, x, y, 15, theme.ACCENT, bold=True)
        for row, (keys, meaning) in enumerate(rows, 1):
            left, middle = float(x), y + 36 * row
            for key in keys.split("  "):
                width = max(30, theme.text(key, 14).get_width() + 18)
                canvas.panel((left, middle - 15, width, 30), theme.RAISED, 6)
                canvas.text(key, left + width / 2, middle, 14, anchor="center")
                left += width + 5
            canvas.text(meaning, x + 156, middle, 16)
