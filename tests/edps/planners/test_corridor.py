import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from edps import Profile
from edps.event import distances_m
from edps.planners.answer import answer
from edps.request import CorridorRequest
from edps.road import Signal, Zone
from edps.vehicle.energy import forces_along
from tests.scenarios import IONIQ


def planned(speed, length_m, signals=(), price_w=10_000.0, zones=None):
    zones = zones or (Zone(0, length_m, 30, "limit"),)
    reply = answer(CorridorRequest(speed, 0, length_m, signals, zones, Profile(), price_w), IONIQ)
    time_s, speed_mps = np.array(reply.time_s), np.array(reply.speed_mps)
    return time_s, speed_mps, distances_m(time_s, speed_mps)


def green_from(position_m, time_s, green_s=12.0, red_s=100.0):
    return Signal(position_m, green_s + 3 + red_s - time_s, green_s, 3, red_s)


@pytest.mark.parametrize("price_w", [3000.0, 10_000.0])
def test_an_open_road_is_driven_at_the_cheapest_speed(price_w):
    def per_metre(speed):
        return IONIQ.load_n(speed, 0) / IONIQ.efficiency + price_w / speed

    best = minimize_scalar(per_metre, bounds=(5, 30)).x
    _, speed, place = planned(12, 2000, price_w=price_w)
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
