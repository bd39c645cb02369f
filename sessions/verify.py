"""Drive a session again from its logged controls and plans, and compare every step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sessions.read import Session
from sessions.store.layout import SIMULATED
from sessions.summary.tally import NEEDED, summarise
from sim.automation.planning import RecordedPlans
from sim.drive import Drive
from sim.sample import Controls

# Only the window knows these, so a replay has none.
_NOT_SIMULATED = ("pauses", "stalls", "device_faults", "planner_faults")


@dataclass(frozen=True)
class Verification:
    steps: int
    difference: str | None  # the first one, in words; None if the replay is the same

    @property
    def same(self) -> bool:
        return self.difference is None


def verify(session: Session) -> Verification:
    logged = session.columns(*SIMULATED)
    drive = Drive(session.route, session.vehicle, session.settings, RecordedPlans(session.events))
    inputs = [logged[name][1:].tolist() for name in ("steer", "throttle", "brake", "assist_button")]
    rows = [drive.sample, *(drive.step(Controls(*given)) for given in zip(*inputs, strict=True))]
    rows = rows[: len(logged["time_s"])]
    if not rows:
        return Verification(0, None)

    firsts = []
    for (name, column), values in zip(SIMULATED.items(), zip(*rows, strict=True), strict=True):
        if column.decimals is None:
            differs = np.array(values, dtype=object) != logged[name]
        else:
            differs = abs(np.array(values) - logged[name]) > 0.501 * 10.0**-column.decimals
        if differs.any():
            row = int(differs.argmax())
            firsts.append(
                (row, f"{name} is logged as {logged[name][row]}", column.pattern % values[row])
            )
    if firsts:
        row, what, replayed = min(firsts, key=lambda first: first[0])
        return Verification(
            len(rows), f"At {rows[row].time_s:.2f} s, {what}, but replays as {replayed}."
        )

    columns = {name: logged[name] for name in NEEDED}
    summary = summarise(columns, drive.take_events(), session.route, session.vehicle)
    for name, value in summary.items() if session.complete else ():
        recorded = session.summary.get(name)
        if name not in _NOT_SIMULATED and not _agree(name, recorded, value):
            return Verification(
                len(rows), f"The summary has {name} {recorded}, but it replays as {value}."
            )
    return Verification(len(rows), None)


def _agree(name: str, recorded: Any, replayed: Any) -> bool:
    if isinstance(recorded, float) and isinstance(replayed, float):
        # Sums taken in other chunks can round the other way in their last digit.
        return abs(recorded - replayed) <= (0.11 if name.endswith("_j") else 0.0011)
    return bool(recorded == replayed)
