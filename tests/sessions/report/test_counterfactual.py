from dataclasses import replace

import numpy as np
import pytest

from edps.event import distances_m
from edps.vehicle.energy import split_n
from sessions.read import open_session
from sessions.report.trips.counterfactual import Trace, brakings
from sessions.report.trips.reading import read_trip
from sessions.simulate import simulate
from sim.sample import Controls
from sim.settings import Settings
from tests.scenarios import BOLT, IONIQ, road

TIME_S = np.arange(1500) / 100


def stop(decel_mps2, vehicle=IONIQ, soc=None):
    """From 20 m/s, at these decelerations from the second second on."""
    speed = np.clip(20 - np.cumsum(decel_mps2 * (TIME_S > 2)) / 100, 0, 20)
    distance_m = distances_m(TIME_S, speed)
    push_n = vehicle.effective_mass_kg * np.diff(speed, prepend=20) * 100
    push_n += vehicle.loads_n(speed, 0 * speed)
    forces = split_n(push_n, vehicle.at_soc(soc).regen_limits_n(speed))
    traction, regen, friction = (np.cumsum(n * np.diff(distance_m, prepend=0)) for n in forces)
    charge = np.full_like(speed, -1 if soc is None else soc)
    trace = Trace(TIME_S, distance_m, speed, charge, 0 * speed, regen, friction, traction)
    pumped = (TIME_S > 2) & ~((TIME_S > 5) & (TIME_S < 5.5))
    (found,) = brakings(trace, pumped, road(), vehicle)
    return found


def test_a_stop_is_planned_between_the_same_states_and_within_its_own_limits():
    even = stop(2.0)
    assert (even.start_mps, even.end_mps) == (20, 0)
    assert even.duration_s == pytest.approx(10, abs=0.02)
    assert even.limits == pytest.approx((2, 8), rel=0.03)
    # Its limits leave room for nothing but the same braking.
    assert even.optimal.gain_j(even.own) == pytest.approx(0, abs=0.01 * even.own.regen_j)


@pytest.mark.parametrize("peak_mps2", [3.0, 4.5, 7.0])
def test_the_optimum_is_no_worse_than_a_sharp_braking_with_one_peak(peak_mps2):
    sharp = stop(np.where(abs(TIME_S - 5) < 1, peak_mps2, 1.5))
    assert sharp.limits[0] == pytest.approx(peak_mps2, rel=0.01) and sharp.limits[1] > 5
    assert sharp.optimal.gain_j(sharp.own) > 0
    assert sharp.optimal.gain_j(sharp.edps) > -0.005 * sharp.own.regen_j


def test_a_full_battery_holds_the_plans_back_as_it_did_the_driver():
    decel = np.where(abs(TIME_S - 5) < 1, 3.0, 1.5)
    full, half = (stop(decel, BOLT, soc) for soc in (0.99, 0.5))
    assert full.optimal.regen_j < 0.6 * half.optimal.regen_j


def test_slowing_on_one_pedal_counts_as_braking(tmp_path):
    def lifts(sample):
        return Controls(throttle=1.0 if sample.time_s < 4 else 0.0)

    coasting = Settings(max_time_s=9.0)
    for settings, count in ((coasting, 0), (replace(coasting, lift_off_mps2=1.5), 1)):
        folder = simulate(road(), BOLT, settings, out=tmp_path / str(count), driver=lifts)
        assert len(read_trip(open_session(folder)).brakings) == count
