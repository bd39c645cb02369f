from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from edps import Profile
from edps.event import distances_m
from edps.planners.answer import answer
from edps.request import CorridorRequest
from edps.road import Signal, Zone
from edps.vehicle.energy import forces_along
from tests.scenarios import BOLT, IONIQ


def planned(speed, length_m, signals=(), price_w=10_000.0, zones=None, car=IONIQ, **more):
    zones = zones or (Zone(0, length_m, 30, "limit"),)
    request = CorridorRequest(speed, 0, length_m, signals, zones, Profile(), price_w, **more)
    reply = answer(request, car)
    time_s, speed_mps = np.array(reply.time_s), np.array(reply.speed_mps)
    return time_s, speed_mps, distances_m(time_s, speed_mps)


def green_from(position_m, time_s, green_s=12.0, red_s=100.0):
    return Signal(position_m, green_s + 3 + red_s - time_s, green_s, 3, red_s)


@pytest.mark.parametrize(
    ("car", "price_w"), [(IONIQ, 3000.0), (IONIQ, 1e4), (BOLT, 0.0), (BOLT, 1e4)]
)
def test_an_open_road_is_driven_at_the_cheapest_speed(car, price_w):
    def per_metre(speed):
        return (car.battery_w(car.load_n(speed, 0), speed) + price_w) / speed

    best = minimize_scalar(per_metre, bounds=(5, 30)).x
    _, speed, place = planned(12, 2000, price_w=price_w, car=car)
    assert place[-1] == pytest.approx(2000, abs=0.01)
    assert np.interp(1200, place, speed) == pytest.approx(best, rel=0.06)


def test_it_eases_off_to_meet_a_green_instead_of_stopping():
    time_s, speed, place = planned(20, 800, (green_from(600, 36),))
    forces = forces_along(IONIQ, Profile(), time_s, speed)
    assert 36.5 <= np.interp(600, place, time_s) < 39
    assert speed.min() > 12
    assert forces.work_j(forces.friction_n) == 0


def test_it_meets_signals_with_different_cycles():
    signals = (Signal(300, 5, 8, 3, 20), Signal(560, 40, 4, 0, 45), Signal(900, 1, 20, 5, 9))
    time_s, _, place = planned(15, 1000, signals)
    assert all(s.may_cross(np.interp(s.position_m, place, time_s)) for s in signals)


def test_it_waits_at_a_long_red_and_does_not_crawl():
    time_s, speed, place = planned(15, 300, (green_from(150, 80),))
    assert place[speed == 0] == pytest.approx(148.8, abs=0.01)
    assert speed[speed > 0].min() >= 15 / 3.6 - 1e-4
    assert time_s[speed == 0][-1] >= 80


def test_knowing_the_losses_lowers_the_batterys_cost():
    def cost_j(car, signals):
        time_s, speed, _ = planned(5, 900, signals, car=car, route_ends=True)
        forces = forces_along(BOLT, Profile(), time_s, speed)
        drawn_w = BOLT.batteries_w(forces.traction_n - forces.regen_n, forces.speed_mps)
        return BOLT.net_draw_j(drawn_w.mean() * time_s[-1], 0, 5, speed[-1]) + 1e4 * time_s[-1]

    roads = [(green_from(300, at_s), Signal(600, at_s, 12, 3, 10)) for at_s in (15, 30, 60)]
    aware, unaware = (
        sum(cost_j(car, signals) for signals in roads) for car in (BOLT, replace(BOLT, losses=None))
    )
    assert aware < unaware


@pytest.mark.parametrize("cruise_mps2", [0.5, 2.0, 4.0])
def test_in_a_hurry_it_speeds_up_at_the_cruise_acceleration(cruise_mps2):
    time_s, speed, _ = planned(0, 300, price_w=1e6, car=BOLT, cruise_accel_mps2=cruise_mps2)
    assert (np.diff(speed) / np.diff(time_s)).max() == pytest.approx(0.95 * cruise_mps2, rel=1e-3)


@pytest.mark.parametrize("apart_m", [10, 150])
def test_it_waits_out_two_reds_of_minutes(apart_m):
    signals = (green_from(150, 200, 60, 1800), green_from(150 + apart_m, 500, 8, 1800))
    time_s, _, place = planned(15, 400, signals)
    first_s, second_s = (time_s[place < s.position_m][-1] for s in signals)
    assert (200 < first_s < 263, 499 < second_s < 503) == (True, True)


def test_it_keeps_a_turn_and_the_limits_on_acceleration():
    zones = (Zone(0, 300, 25, "limit"), Zone(300, 330, 7, "turn"), Zone(330, 500, 25, "limit"))
    time_s, speed, place = planned(22, 500, zones=zones)
    accel = np.diff(speed) / np.diff(time_s)
    assert np.interp(np.linspace(300, 330), place, speed).max() <= 7.001
    assert -3.5 <= accel.min() <= accel.max() <= 2


def test_a_red_that_cannot_be_kept_gets_a_reason():
    zones = (Zone(0, 100, 30, "limit"),)
    reply = answer(CorridorRequest(25, 0, 100, (green_from(20, 50),), zones, Profile(), 1e4), IONIQ)
    assert (reply.time_s, "No way through" in reply.reason) == ((), True)
