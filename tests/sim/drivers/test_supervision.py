from random import Random

import numpy as np
import pytest

from sim.car import IN_LANE_M
from sim.drivers.supervision import takeover_s
from tests.sim.drivers.roads import red_until, road, trip


def works(silent=False):
    stretch = {"position_m": 250.0, "length_m": 120.0, "lead_s": 8.0, "silent": silent}
    return road(520.0, takeovers=[stretch], speed_limit_kph=50.0)


def takeovers(events):
    return [event for event in events if event.get("takeover")]


def test_takeover_times_have_the_published_mean_and_spread():
    chance = Random(0)
    times_s = [takeover_s(chance) for _ in range(20_000)]
    assert (np.mean(times_s), np.std(times_s)) == pytest.approx((2.72, 1.45), abs=0.05)


def test_answers_in_every_way_drives_through_the_works_and_hands_back():
    answers = []
    for seed in range(10):
        samples, events = trip(works(), seed, mode="auto")
        (answer,) = takeovers(events)
        answers.append(answer)
        assert not any(s.throttle or s.brake or s.steer for s in samples if s.distance_m < 130)
        assert {s.control for s in samples if 250 < s.distance_m < 370} == {"driver"}
        assert max(abs(s.lateral_m) for s in samples) < IN_LANE_M / 2
        assert samples[-1].assistance == "engaged"
    assert {answer["input"] for answer in answers} == {"brake", "accelerator", "wheel", "button"}
    assert np.std([answer["reaction_s"] for answer in answers]) > 0.5


@pytest.mark.parametrize(("mode", "again"), [("auto", "engaged"), ("assist", "armed")])
def test_notices_a_silent_failure(mode, again):
    samples, events = trip(works(silent=True), mode=mode)
    (answer,) = takeovers(events)
    assert answer["source"] == "silent"
    assert answer["reaction_s"] > 1
    assert samples[-1].assistance == again


def test_sometimes_covers_the_brake_in_assist_without_overriding():
    covered = []
    for seed in range(8):
        route = road(230.0, signals=red_until(25.0, 220.0))
        samples, events = trip(route, seed, mode="assist", planner="constant")
        assert not takeovers(events)
        covered.append(any(s.brake for s in samples))
    assert 0 < sum(covered) < 5
