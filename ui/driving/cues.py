"""What the driver is told of a drive, and the one thing that they are not: a silent failure."""

from collections.abc import Iterable, Iterator

from sim.sample import LogEvent, Sample
from ui.scene.moment import Cue, News

SILENT_FAILURE = "failed"
RECENT_NEWS = 8  # the cockpit needs no more than these
WARNINGS = {"red_light_ahead": Cue.RED_LIGHT, "battery_empty": Cue.BATTERY_EMPTY}


def control_cue(before: str, now: str, mode: str) -> Cue | None:
    """For a change of `Sample.assistance`. Leave a silent failure out of the sequence."""
    if now == before or now == "stopping":  # a minimum-risk stop has an alarm of its own
        return None
    if now == "unavailable":
        return Cue.UNAVAILABLE if before in ("armed", "engaged", "stopping") else None
    if now in ("off", "overridden"):
        return Cue.AVAILABLE if before == "unavailable" else Cue.DRIVER_DRIVES
    if mode == "auto":
        return Cue.AUTOMATION_ON
    if now == "engaged":
        return Cue.PLANNER_BRAKES
    return Cue.PLANNER_LETS_GO if before == "engaged" else Cue.ASSISTANCE_ON


def news_of(events: Iterable[LogEvent]) -> Iterator[News]:
    for event in events:
        kind, time_s = event["type"], event["time_s"]
        if kind == "collision":
            yield News(time_s, Cue.COLLISION)
        elif kind == "warning" and event.get("reason") in WARNINGS:
            yield News(time_s, WARNINGS[event["reason"]])
        elif kind == "takeover_request":
            # Release 1.0.0 had requests only for emergencies, and named no source.
            cue = Cue.EMERGENCY if event.get("source") in ("emergency", None) else Cue.REQUEST
            yield News(time_s, cue, event.get("position_m"))


def disguised(sample: Sample, last_sound: Sample) -> Sample:
    """Through a silent failure the instruments stay as they were just before it."""
    if sample.assistance != SILENT_FAILURE:
        return sample
    return sample._replace(
        control=last_sound.control,
        assistance=last_sound.assistance,
        planned_speed_mps=last_sound.planned_speed_mps,
        advice_low_mps=last_sound.advice_low_mps,
        advice_high_mps=last_sound.advice_high_mps,
    )
