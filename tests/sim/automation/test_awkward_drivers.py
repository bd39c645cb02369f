"""What must hold whoever is at the pedals: no red light, and no jolt."""

import random

import numpy as np
import pytest

from tests.feet import AWKWARD, Holding
from tests.scenarios import BOLT, IONIQ, drive, holds, light, random_road, responding, road, turn

RESPONSES = [(0.0, 0.0), (0.05, 0.1), (0.25, 0.25), (0.4, 0.1), (0.1, 0.4)]
CHAINS = {
    "a bend, then two faster ones": (80, [(150, 55, 15), (190, 65, 5), (205, 65, 5)]),
    "each slower than the last": (70, [(200, 50, 20), (240, 35, 15), (275, 20, 15)]),
    "hairpins with short straights": (80, [(260, 25, 20), (320, 25, 20), (420, 25, 20)]),
    "a slow bend just after a fast one": (80, [(200, 70, 30), (245, 30, 20)]),
}


@pytest.mark.parametrize("seed", range(24))
def test_random_roads_cars_and_feet(seed):
    chance, feet = random.Random(seed), (*AWKWARD, None)[seed % 6]
    trip = drive(
        random_road(100 + seed, 700),
        feet and feet(seed),
        responding(chance.choice([IONIQ, BOLT]), *chance.choice(RESPONSES)),
        planner=chance.choice(["edps", "edps-fast", "constant", "corridor"]),
        lift_off_mps2=chance.choice([0.0, 0.0, 1.5]),
    )
    assert trip.drive.ended == "finish"
    assert "red" not in [event["phase"] for event in trip.events("crossing")]
    assert trip.worst_jerk_mps3() <= 5
    assert trip.overspeed_mps() < 0.15


@pytest.mark.parametrize("planner", ["edps", "corridor"])
@pytest.mark.parametrize("driver", [None, holds(1.0)], ids=["auto", "assist"])
@pytest.mark.parametrize("name", CHAINS)
def test_a_chain_of_bends_needs_little_braking(name, driver, planner):
    limit_kph, bends = CHAINS[name]
    trip = drive(road(500, limit_kph, turns=[turn(*b) for b in bends]), driver, planner=planner)
    trip.assert_safe()
    assert trip["accel_mps2"].min() >= -2.5
    assert trip.worst_jerk_mps3() <= 5


@pytest.mark.parametrize("planner", ["edps", "edps-fast", "optimal", "constant"])
def test_deceleration_in_a_plan_does_not_saw(planner):
    signals = [light(350 * n, 12 * n + 3 * (n % 3), 14, 12) for n in range(1, 8)]
    trip = drive(road(2600, 70, signals=signals), planner=planner)
    assert len(trip.events("plan")) >= 3
    assert trip.reversals() == 0


@pytest.mark.parametrize("response", RESPONSES[2:])
@pytest.mark.parametrize("driver", [None, Holding(0)], ids=["auto", "assist"])
def test_a_slow_car_does_not_hunt(response, driver):
    route = road(
        1200, 60, signals=[light(400, 15, 30)], limits=[{"position_m": 700, "speed_kph": 40}]
    )
    trip = drive(route, driver, responding(IONIQ, *response), planner="constant")
    trip.assert_safe()
    assert trip.reversals() == 0
    assert 0.5 < trip.stop_gaps_m()[0] < 2
    assert np.ptp(trip["speed_mps"][trip["distance_m"] > 850]) < 0.02
