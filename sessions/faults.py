"""What went wrong in a drive, worded for one session or for several."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sessions import versions
from sessions.read import Session


def faults(session: Session) -> tuple[str, ...]:
    """In words that follow "the drive" or "3 sessions"."""
    summary, logged = session.summary, {event["type"] for event in session.events}
    switched_on = session.settings.mode == "manual" and summary.get("assistance_share")
    checks = {
        "had a device fault": "device_fault" in logged or summary.get("device_faults"),
        "had device values out of range": (summary.get("input") or {}).get("out_of_range_lines"),
        "had a planner fault": "planner_fault" in logged,
        "had a disk fault": "disk_fault" in logged,
        "had a marker fault": "marker_fault" in logged,
        "began in manual, but had the assistance switched on": switched_on,
    }
    return tuple(words for words, so in checks.items() if so)


def own_warnings(session: Session) -> list[str]:
    """For a session that is shown alone."""
    incomplete = [] if session.complete else ["The drive is incomplete."]
    return incomplete + [f"The drive {fault}." for fault in faults(session)]


def fault_counts(sessions: Sequence[Session]) -> list[str]:
    hit = Counter(fault for session in sessions for fault in faults(session))
    return [f"{counted(count, 'session')} {fault}." for fault, count in hit.items()]


def mixed_versions(each: Iterable[str]) -> list[str]:
    """A warning, if the sessions were not all recorded by one version."""
    found = sorted(set(each))
    if len(found) < 2:
        return []
    words = f"The versions of EDPS Drive are mixed: {', '.join(found)}."
    if versions.FIRST in found:
        words += (
            f" {versions.FIRST} had other rules for assistance and take-overs, and its own"
            " summaries understate peak deceleration and jerk."
        )
    return [words]


def mixed_energy(bases: Iterable[str]) -> list[str]:
    """A warning, if net energy does not mean the same in every session."""
    found = sorted(set(bases))
    return [f"Net energy is not of one kind: {', '.join(found)}."] * (len(found) > 1)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
