import pytest

from tests.sim.drivers.roads import CAR, SLUGGISH, red_until, road, trip


def braking_lead(at_s):
    """It cruises, stops at 6 m/s2, waits and goes on."""
    time_s = [0.0, 12.0, at_s, at_s + 3, at_s + 15, at_s + 25]
    return [{"position_m": 10.0, "time_s": time_s, "speed_mps": [0.0, 18.0, 18.0, 0.0, 0.0, 18.0]}]


@pytest.mark.parametrize("car", [CAR, SLUGGISH])
@pytest.mark.parametrize("seed", range(2))
def test_follows_stops_behind_a_car_that_brakes_hard_and_moves_off_after_it(car, seed):
    samples, _ = trip(road(600.0, cars=braking_lead(30.0)), seed, car)
    cruising, waiting = samples[3000], samples[4500]
    assert 1.4 < cruising.lead_gap_m / cruising.speed_mps < 3.5
    assert waiting.speed_mps == 0
    assert 1 < min(s.lead_gap_m for s in samples) <= waiting.lead_gap_m < 6
    assert 45.4 < next(s.time_s for s in samples[4500:] if s.speed_mps) < 48


def test_sees_the_lead_brake_only_after_a_reaction():
    early, late = (trip(road(cars=braking_lead(at_s)))[0] for at_s in (25.0, 60.0))
    pedals = [
        (a.throttle, a.brake) == (b.throttle, b.brake) for a, b in zip(early, late, strict=False)
    ]
    assert 2540 < pedals.index(False) < 2610


def test_queues_in_seeded_traffic():
    route = road(signals=red_until(40.0) + red_until(70.0, 450.0))
    samples, events = trip(route, traffic="heavy")
    assert any(s.speed_mps == 0 and s.signal_distance_m > 15 for s in samples[1000:])
    assert min(s.lead_gap_m for s in samples if s.lead_gap_m >= 0) > 2
    assert [e["phase"] for e in events if e["type"] == "crossing"] == ["green", "green"]
