"""Measures for each signal and turn, and a trip's means of them. docs/sessions.md defines each."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np

from sessions.questionnaires.tlx import SCALES, raw_tlx
from sessions.read import Session
from sessions.summary.tally import MOVING_MPS, NEEDED, STOPPED_MPS, Columns, summarise
from sim.automation.handover import BRAKE_THRESHOLD
from sim.road.signals import RouteSignal, phase_spans
from sim.sample import STEP_S, LogEvent

MEASURED = (*NEEDED, "throttle", "brake")
RELEASED = 0.05  # the accelerator counts as released below this share of its travel
ONSET_DROP_MPS = 1.0  # a touch of the brakes that loses less speed is no onset
AVERAGED = ("brake_onset_m", "release_to_brake_s", "yellow_reaction_s")
_STRETCH_FIGURES = (
    "regen_j",
    "friction_j",
    "traction_j",
    "net_j",
    "recovered_share",
    "stops",
    "standing_s",
    "mean_decel_mps2",
    "peak_decel_mps2",
    "rms_jerk_mps3",
    "peak_jerk_mps3",
    "lane_sd_m",
    "lane_max_m",
    "takeovers",
    "takeover_time_s",
)
_PEDAL_FIGURES = ("braked_by", "release_m", "yellow_onset_m", "stop_gap_m", *AVERAGED)
EVENT_MEASURES = (
    *("kind", "number", "position_m", "time_s", "approach_m", "approach_s", "speed_mps"),
    *("lowest_speed_mps", "phase", "red_crossing", "transition"),
    *_STRETCH_FIGURES,
    *_PEDAL_FIGURES,
)


def event_measures(session: Session) -> list[dict[str, Any]]:
    """A row for each signal and turn that was passed, over the road since the one before."""
    columns, route, log = session.columns(*MEASURED), session.route, session.events
    marks: list[tuple[float, int, RouteSignal | None]] = [
        *((signal.position_m, number, signal) for number, signal in enumerate(route.signals, 1)),
        *((turn.position_m, number, None) for number, turn in enumerate(route.turns, 1)),
    ]
    logged_s = [event["time_s"] for event in log]
    rows, first = [], 0
    for position_m, number, signal in sorted(marks, key=lambda mark: mark[0]):
        last = int(columns["distance_m"].searchsorted(position_m, side="right"))
        if last == len(columns["distance_m"]):
            break
        stretch = {name: values[first : last + 1] for name, values in columns.items()}
        from_s, time_s = float(stretch["time_s"][0]), float(stretch["time_s"][-1])
        events = log[bisect_right(logged_s, from_s) : bisect_right(logged_s, time_s)]
        figures = summarise(stretch, events, route, session.vehicle)
        found = {
            "kind": "signal" if signal else "turn",
            "number": number,
            "position_m": position_m,
            "time_s": time_s,
            "approach_m": figures["distance_m"],
            "approach_s": figures["trip_time_s"],
            "speed_mps": float(stretch["speed_mps"][-1]),
            "lowest_speed_mps": float(stretch["speed_mps"].min()),
            **figures,
            **_pedals(stretch, position_m, signal, session.settings.sight_m),
            **(_crossing(stretch, signal, events) if signal else {}),
        }
        rows.append({name: found.get(name) for name in EVENT_MEASURES})
        first = last
    return rows


def trip_measures(session: Session, events: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The summary, flat, with the means of `event_measures` and any workload ratings."""
    summary, tlx = session.summary, session.tlx
    flat = {name: value for name, value in summary.items() if not isinstance(value, dict | list)}
    flat |= {f"transition_{n}": count for n, count in summary["transitions"].items()}
    for name in AVERAGED:
        values = [row[name] for row in events if row[name] is not None]
        flat[name] = round(float(np.mean(values)), 3) if values else None
    flat |= {f"tlx_{scale}": tlx[scale] if tlx else None for scale in SCALES}
    return flat | {"tlx_raw": round(raw_tlx(tlx), 2) if tlx else None}


def _crossing(stretch: Columns, signal: RouteSignal, events: Sequence[LogEvent]) -> dict[str, Any]:
    phase, speed = signal.phase(float(stretch["time_s"][-1])), stretch["speed_mps"]
    own = (e for e in events if e["type"] == "crossing" and e["position_m"] == signal.position_m)
    (halts,) = ((speed[1:] < STOPPED_MPS) & (speed[:-1] >= STOPPED_MPS)).nonzero()
    gap_m = signal.position_m - float(stretch["distance_m"][halts[-1] + 1]) if len(halts) else None
    return {
        "phase": phase,
        "red_crossing": int(phase == "red"),
        "transition": next((event.get("condition") for event in own), None),
        "stop_gap_m": None if gap_m is None else round(gap_m, 2),
    }


def _pedals(
    stretch: Columns, position_m: float, signal: RouteSignal | None, sight_m: float
) -> dict[str, Any]:
    left_m, speed = position_m - stretch["distance_m"], stretch["speed_mps"]
    by_driver = (stretch["brake"] > BRAKE_THRESHOLD) & (stretch["control"] == "driver")
    by_planner = (stretch["regen_n"] + stretch["friction_n"] > 0) & (
        stretch["control"] == "planner"
    )
    found: dict[str, Any] = {}
    onset = _onset(by_driver | by_planner, speed)
    if onset is not None:
        found["brake_onset_m"] = round(float(left_m[onset]), 2)
        found["braked_by"] = str(stretch["control"][onset])
        (pressed,) = (stretch["throttle"][: onset + 1] >= RELEASED).nonzero()
        if by_driver[onset] and len(pressed) and (release := pressed[-1] + 1) <= onset:
            found["release_m"] = round(float(left_m[release]), 2)
            found["release_to_brake_s"] = round(float(onset - release) * STEP_S, 2)
    if signal and signal.yellow_s > 0:
        time_s = stretch["time_s"]
        spans = phase_spans(signal, float(time_s[-1]))
        yellows_s = np.array([start_s for phase, start_s, _ in spans if phase == "yellow"])
        changed = np.diff(yellows_s.searchsorted(time_s + 1e-9, side="right")) > 0
        (seen,) = (changed & (left_m[1:] <= sight_m) & (speed[1:] > MOVING_MPS)).nonzero()
        if len(seen):
            yellow = seen[0] + 1
            found["yellow_onset_m"] = round(float(left_m[yellow]), 2)
            # A press after the yellow has ended may answer the red instead.
            (presses,) = by_driver[yellow : yellow + round(signal.yellow_s / STEP_S)].nonzero()
            if len(presses) and presses[0] > 0:
                found["yellow_reaction_s"] = round(float(presses[0]) * STEP_S, 2)
    return found


def _onset(braking: np.ndarray, speed: np.ndarray) -> int | None:
    """The first row of the first braking that begins in the stretch and really slows the car."""
    (starts,) = (braking[1:] & ~braking[:-1]).nonzero()
    (ends,) = np.append(braking[:-1] & ~braking[1:], True).nonzero()
    slowed = speed[starts] - speed[ends[ends.searchsorted(starts, side="right")]] >= ONSET_DROP_MPS
    return int(starts[slowed.argmax()]) + 1 if slowed.any() else None
