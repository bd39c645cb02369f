import math

import numpy as np
import pytest

from sim.car import FULL_LOCK_RAD, RIGHTMOST_M, UNDERSTEER_SPEED_MPS, WHEELBASE_M, Car
from sim.sample import Controls
from sim.settings import Settings
from tests.scenarios import BOLT, Script, drive, holds, responding, road, turn
from tests.scenarios import IONIQ as BUNDLED

IONIQ = responding(BUNDLED, 0.0, 0.0)
MASS = IONIQ.effective_mass_kg


def manual(route, driver, vehicle=IONIQ, **settings):
    return drive(route, driver, vehicle, mode="manual", **settings)


def brakes_at_10_s(pedal):
    return Script(lambda s: Controls(throttle=1) if s.time_s < 10 else Controls(brake=pedal))


def test_light_braking_is_all_regeneration():
    sample = manual(road(), brakes_at_10_s(0.08), max_time_s=11).samples[-1]
    assert (sample.regen_n, sample.friction_n) == (pytest.approx(0.08 * 8 * MASS), 0)


def test_hard_braking_is_the_limit_and_friction():
    sample = manual(road(), brakes_at_10_s(0.7), max_time_s=11).samples[-1]
    assert (
        sample.regen_n
        == sample.regen_limit_n
        == pytest.approx(IONIQ.regen_limit_n(sample.speed_mps))
    )
    assert sample.regen_n + sample.friction_n == pytest.approx(0.7 * 8 * MASS)


@pytest.mark.parametrize("mode", ["manual", "assist"])
def test_pressing_both_pedals_recovers_nothing_that_the_motor_gave(mode):
    both = Script(lambda s: Controls(throttle=1, brake=0.1 if s.time_s < 8 else 0.6))
    trip = drive(road(), both, mode=mode, max_time_s=12)
    pulling, braking = trip["traction_n"] > 0, trip["regen_n"] + trip["friction_n"] > 0
    assert (pulling.any(), braking.any(), (pulling & braking).any()) == (True, True, False)


def test_work_done_is_the_kinetic_energy_gained():
    trip = manual(road(percent=3.0), brakes_at_10_s(0.1), max_time_s=15)
    load = IONIQ.loads_n(trip["speed_mps"][:-1], np.array(math.atan(0.03)))
    net_n = (trip["traction_n"] - trip["regen_n"] - trip["friction_n"])[1:] - load
    assert net_n @ np.diff(trip["distance_m"]) == pytest.approx(
        MASS * trip["speed_mps"][-1] ** 2 / 2
    )


@pytest.mark.parametrize("percent", [-20.0, 20.0])
def test_a_stopped_car_holds_on_a_hill(percent):
    assert manual(road(percent=percent), holds(0), max_time_s=2).samples[-1].distance_m == 0


def test_a_car_that_coasts_to_rest_uphill_never_rolls_back():
    trip = manual(road(percent=20.0), brakes_at_10_s(0), max_time_s=25)
    assert (trip["speed_mps"][-1], np.diff(trip["distance_m"]).min()) == (0, 0)


def test_traction_fades_out_at_the_top_speed():
    assert 24.9 < manual(road(), holds(1))["speed_mps"].max() <= 25


def test_the_wheel_angle_for_a_turn_keeps_the_car_in_it():
    car = Car(IONIQ, road(turns=[turn(0.0)]), Settings())
    car.speed_mps = 7
    angle = math.atan(WHEELBASE_M / 20 * (1 + (7 / UNDERSTEER_SPEED_MPS) ** 2))
    for _ in range(300):
        car.steer(angle / FULL_LOCK_RAD)
    assert car.lateral_m == pytest.approx(0, abs=1e-9)


def test_leaving_the_lane_is_logged_and_never_ends_a_drive():
    trip = manual(road(300), Script(lambda s: Controls(0.3, 0.5)), lane_keeping=False)
    assert (trip.drive.ended, trip["lateral_m"].max()) == ("finish", RIGHTMOST_M)
    assert [event["inside"] for event in trip.events("lane")] == [False]


def test_auto_steers_back_and_ignores_the_wheel():
    driver = Script(lambda s: Controls(0.05, 0.5 * (s.time_s < 4), 0, s.time_s in (0, 4)))
    lateral = drive(road(300), driver, mode="auto", lane_keeping=False)["lateral_m"]
    assert lateral.max() > 0.5
    assert abs(lateral[-1]) < 0.01


def test_wild_controls_never_reach_the_car():
    sample = manual(road(), Script(lambda s: Controls(-9, 7, math.nan)), max_time_s=1).samples[-1]
    assert (sample.steer, sample.throttle, sample.brake) == (-1, 1, 0)


def test_a_force_arrives_after_its_delay_and_by_its_lag():
    trip = manual(road(), brakes_at_10_s(0.5), vehicle=responding(IONIQ, 0.2, 0.3), max_time_s=12)
    force_n = trip["traction_n"] - trip["regen_n"] - trip["friction_n"]
    before_n, asked_n = force_n[1020], -0.5 * IONIQ.full_brake_n
    assert force_n[1021] < before_n - 200 < before_n == pytest.approx(force_n[1000], abs=20)
    assert (force_n[1050] - asked_n) / (before_n - asked_n) == pytest.approx(1 / math.e, rel=0.03)


def test_a_slow_car_settles_at_the_top_speed_without_hunting():
    trip = manual(road(1500), holds(1), vehicle=responding(IONIQ, 0.3, 0.2))
    assert trip["speed_mps"].max() <= 25.02
    assert np.ptp(trip["speed_mps"][2000:]) < 0.005


def test_the_cap_can_be_turned_off():
    assert manual(road(), holds(1), speed_cap=False)["speed_mps"].max() > 35


@pytest.mark.parametrize(("throttle", "share"), [(0, 1), (0.075, 0.5), (0.15, 0)])
def test_lift_off_slowing_grows_as_the_accelerator_comes_up(throttle, share):
    lifts = Script(lambda s: Controls(throttle=1 if s.time_s < 8 else throttle))
    sample = manual(road(), lifts, lift_off_mps2=0.8, max_time_s=9).samples[-1]
    assert (sample.regen_n, sample.traction_n) == (pytest.approx(share * 0.8 * MASS), 0)


@pytest.mark.parametrize("response", [(0.0, 0.0), (0.2, 0.2)])
def test_lift_off_slowing_never_uses_the_friction_brakes(response):
    vehicle = responding(IONIQ, *response)
    trip = manual(road(), brakes_at_10_s(0), vehicle=vehicle, lift_off_mps2=3, max_time_s=30)
    assert trip["friction_n"].max() < 1e-6
    assert trip["regen_n"][1300] == pytest.approx(trip["regen_limit_n"][1300], rel=0.1)


def test_a_full_battery_takes_nothing_and_an_empty_one_warns_but_drives_on():
    full = manual(road(percent=-8.0), brakes_at_10_s(0.3), vehicle=BOLT, soc=1.0, max_time_s=12)
    assert full["regen_n"].max() < 0.1 * full["friction_n"].max()
    empty = manual(road(300), holds(1), vehicle=BOLT, soc=0.0002)
    assert [event["reason"] for event in empty.events("warning")] == ["battery_empty"]
    assert (empty.drive.ended, empty.samples[-1].soc) == ("finish", 0)
