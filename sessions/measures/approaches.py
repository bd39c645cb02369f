"""Measures for each signal and turn, and a trip's means of them. docs/sessions.md defines each."""

from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sessions.measures.moments import notes_text
from sessions.measures.pedals import onset_measures, yellow_measures
from sessions.questionnaires.scores import Score, session_scores
from sessions.questionnaires.tlx import SCALES
from sessions.read import Session
from sessions.summary.motion import STOPPED_MPS, Columns
from sessions.summary.tally import NEEDED, summarise
from sim.road.signals import RouteSignal
from sim.sample import LogEvent

MEASURED = (*NEEDED, "throttle", "brake")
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
    *("battery_out_j", "battery_in_j", "energy_basis"),
    *("collisions", "min_gap_m", "min_ttc_s", "min_headway_s", "mean_headway_s", "notes"),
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
        figures = summarise(stretch, events, route, session.vehicle, session.measured)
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
            "notes": notes_text(events),
        }
        if session.measured is None or "brake" in session.measured:
            found |= onset_measures(stretch, position_m)
        if signal:
            found |= _crossing(stretch, signal, events)
            found |= yellow_measures(stretch, signal, session.settings.sight_m)
        rows.append({name: found.get(name) for name in EVENT_MEASURES})
        first = last
    return rows


def trip_measures(session: Session, events: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The summary, flat, with the means of `event_measures`, the notes and what was answered."""
    figures = session.figures
    flat = {name: value for name, value in figures.items() if not isinstance(value, dict | list)}
    for nested in ("transitions", "takeover_list"):
        flat.pop(nested, None)  # None, for a real car's log
    flat |= {f"transition_{n}": (figures["transitions"] or {}).get(n) for n in "1234"}
    for name in AVERAGED:
        values = [row[name] for row in events if row[name] is not None]
        flat[name] = round(float(np.mean(values)), 3) if values else None
    flat["notes"] = notes_text(session.events)
    flat |= dict.fromkeys(f"tlx_{scale}" for scale in (*SCALES, "raw"))  # there even if not asked
    for column, score in scores_of_visit(session).items():
        # A questionnaire's own names must never replace a measure.
        flat[f"asked_{column}" if column in figures else column] = score.value
    return flat


def scores_of_visit(session: Session) -> dict[str, Score]:
    scores = session_scores(session.path)
    if begun_in := session.meta.get("rescued_from"):  # the rest of the visit's answers are there
        return session_scores(Path(begun_in)) | scores
    return scores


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
