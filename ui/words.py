"""Names and figures as the window words them."""

from sessions.read import Session
from sim.settings import MAX_PREVIEW_M, MODES, PLANNER_LABELS, Settings
from ui.toolkit.phrases import phrase

MODE_HINTS = {
    "manual": phrase("You accelerate and brake. Stop at red lights."),
    "assist": phrase("You accelerate. The planner brakes for lights and turns."),
    "auto": phrase("The car drives. A pedal or the wheel takes over."),
}


def preview(preview_m: float) -> str:
    return "Whole route" if preview_m >= MAX_PREVIEW_M else f"{preview_m:,g} m"


def condition(settings: Settings) -> str:
    mode = MODES[settings.mode] + (" with advice" if settings.advice else "")
    if settings.mode == "manual":
        return mode
    return f"{mode}, {PLANNER_LABELS[settings.planner]}, {preview(settings.preview_m).lower()}"


def driver(session: Session) -> str:
    """A modelled driver is never shown as a person."""
    if session.driver == "human":
        return session.participant or "Driver"
    seed = session.meta.get("driver_seed", "")
    return f"Modelled {seed}".strip() if session.driver == "modelled" else "No driver"


def clock_time(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02d}"
