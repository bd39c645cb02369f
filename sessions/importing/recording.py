"""A log or a session as a trace: cleaned, evenly spaced, on its road and with its power in step."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from edps.errors import InputError
from edps.event import distances_m
from edps.files.quantities import GRADE, SPEED
from edps.profile import Profile, slope_rad
from edps.traces.cleaning import clean_speed, spikes_in
from edps.traces.power import LEAST_LIKENESS, in_step
from edps.traces.trace import STEP_S, Trace
from edps.units import KPH, Floats
from edps.vehicle.model import Vehicle
from sessions.importing import road
from sessions.importing.columns import POWER, SOC
from sessions.importing.log import Channel, Log, read_log
from sessions.importing.odometer import by_position
from sessions.read import Session

TOLD_NOISE_MPS, TOLD_LAG_S, SLOW_STEP_S = 0.03, 0.25, 1.5
TYRE_MPS2 = 12.0
TOLD_EXCESS = 0.02  # of the traction energy
WILD_POWER = 2.0  # times the drive's rating
SPIKE_W_PER_KG, SPIKE_W_PER_KG_S = 15.0, 50.0  # more than a stab at a pedal makes
# At this quantile, measured power is within this factor of the model's, or is something else.
HIGH, LIKE_IN_SIZE, IDLE_W = 0.9, 3.0, 1000.0


@dataclass(frozen=True, eq=False)
class Recording:
    log: Log
    trace: Trace
    route: dict[str, Any]  # a route file's tables

    @property
    def step_s(self) -> float:
        """Of the log's own speeds."""
        return self.log.channels[SPEED].step_s

    @property
    def has_grade(self) -> bool:
        return GRADE in self.log.channels or "grade" in self.route


def read_recording(path: Path, vehicle: Vehicle, *, need_power: bool = False) -> Recording:
    """`log.notes` says what was changed. The vehicle shows the power's sign and its lag."""
    log = read_log(path, need_power=need_power)
    time_s, speed_mps = _speeds(log)
    middles_s = time_s[1:] - STEP_S / 2
    driven = Channel(time_s, distances_m(time_s, speed_mps))
    grade = road.grade_table(log, driven)
    profile = Profile(tuple(grade["distance_m"]), tuple(grade["percent"])) if grade else Profile()
    trace = Trace(
        name=path.name,
        time_s=time_s,
        speed_mps=speed_mps,
        slope_rad=slope_rad(profile, driven.at(middles_s)),
        logged=log.channels[SPEED].covers(middles_s),
        soc=log.channels[SOC].at(middles_s) if SOC in log.channels else None,
    )
    if bridged_s := (~trace.logged).sum() * STEP_S:
        log.notes.append(f"Speed is missing for {bridged_s:,.0f} s, and was bridged.")
    _note_excess(trace, vehicle, log.notes)
    if POWER in log.channels:
        try:
            trace = _with_power(trace, log, vehicle)
        except InputError as error:
            if need_power:
                raise
            log.notes.append(f"The battery power was left out. {error}")
    return Recording(log, trace, road.route_table(log, driven, float(speed_mps.max()), grade))


def session_trace(session: Session, vehicle: Vehicle) -> Trace:
    """The charge counts only for the vehicle that was driven."""
    charged = vehicle.battery is not None and vehicle == session.vehicle
    measured = "battery_w" in (session.measured or ())
    columns = session.columns(
        "speed_mps", "grade_rad", *["soc"] * charged, *["battery_w"] * measured
    )
    if len(columns["time_s"]) < 2:
        raise InputError(f"{session.path}: this drive ended before its first step. Choose another.")
    slope = columns["grade_rad"]
    return Trace(
        name=session.path.name,
        time_s=columns["time_s"],
        speed_mps=columns["speed_mps"],
        slope_rad=(slope[1:] + slope[:-1]) / 2,
        logged=np.ones(len(slope) - 1, bool),
        battery_w=columns["battery_w"][1:] if measured else None,
        soc=columns["soc"][:-1] if charged and columns["soc"][0] >= 0 else None,
    )


def _speeds(log: Log) -> tuple[Floats, Floats]:
    raw = log.channels[SPEED]
    steps = int(raw.time_s[-1] / STEP_S + 1e-6)
    if steps < 1:
        raise InputError(f"{log.path}: it lasts under {STEP_S:g} s. Check the unit of its times.")
    cleaned = clean_speed(*raw)
    if cleaned.spikes:
        log.notes.append(f"Spikes in the speed were dropped: {cleaned.spikes:,}.")
    if cleaned.noise_mps > TOLD_NOISE_MPS:
        log.notes.append(f"Speed was smoothed, for noise of {cleaned.noise_mps / KPH:.1f} km/h.")
    if raw.step_s > SLOW_STEP_S:
        log.notes.append(f"Speeds are {raw.step_s:.3g} s apart, so brief braking is missed.")
    time_s = np.arange(steps + 1, dtype=np.float64) * STEP_S
    speed_mps = np.interp(time_s, cleaned.time_s, cleaned.speed_mps)
    if (sudden := abs(np.diff(speed_mps)) > TYRE_MPS2 * STEP_S).any():
        log.notes.append(
            f"At {time_s[sudden.argmax()]:.1f} s the speed changes faster than tyres allow. "
            "Check the log there, and the units of time and speed."
        )
    return time_s, by_position(log, time_s, speed_mps)


def _note_excess(trace: Trace, vehicle: Vehicle, notes: list[str]) -> None:
    traction_n = trace.push_n(vehicle).clip(0)
    excess_n = (traction_n - vehicle.traction_limits_n(trace.mean_mps)).clip(0)
    share = (excess_n * trace.mean_mps).sum() / max((traction_n * trace.mean_mps).sum(), 1)
    if share > TOLD_EXCESS:
        notes.append(
            f"{share:.0%} of the traction is more than {vehicle.name} can give. It is counted."
        )


def _with_power(trace: Trace, log: Log, vehicle: Vehicle) -> Trace:
    power, kg = log.channels[POWER], vehicle.mass_kg
    spikes = spikes_in(*power, SPIKE_W_PER_KG * kg, SPIKE_W_PER_KG_S * kg)
    measured_w = Channel(power.time_s[~spikes], power.values[~spikes]).in_steps(trace.time_s)
    known = np.isfinite(measured_w) & trace.logged
    if not known.any():
        raise InputError(f"{log.path}: power and speed are never logged together. Log both.")
    high_w, needed_w = np.quantile(
        np.abs([measured_w, trace.modelled_w(vehicle)])[:, known], HIGH, axis=1
    )
    if needed_w > IDLE_W and not 1 / LIKE_IN_SIZE < high_w / needed_w < LIKE_IN_SIZE:
        raise InputError(
            f"{log.path}: its battery power runs to {high_w / 1e3:,.3g} kW where "
            f"{vehicle.name} needs {needed_w / 1e3:.3g} kW. Check the units and the vehicle, and "
            "that it is the traction battery."
        )
    measured_w[abs(measured_w) > WILD_POWER * vehicle.drive_power_w] = np.nan
    trace, match = in_step(replace(trace, battery_w=measured_w), vehicle)
    if spikes.any():
        log.notes.append(f"Spikes in the battery power were dropped: {spikes.sum():,}.")
    if match.sign < 0:
        log.notes.append(
            "The log counts a draw on the battery as negative, so it was turned round."
        )
    if abs(match.lag_s) > TOLD_LAG_S:
        order = "lags" if match.lag_s > 0 else "leads"
        log.notes.append(f"Power {order} speed by {abs(match.lag_s):.1f} s, and was put in step.")
    if match.likeness < LEAST_LIKENESS:
        log.notes.append("Power hardly follows speed. Check that both are of the same drive.")
    if missing_s := np.isnan(measured_w).sum() * STEP_S:
        log.notes.append(f"Battery power is missing or impossible for {missing_s:,.1f} s.")
    return trace
