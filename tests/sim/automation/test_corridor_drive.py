import numpy as np
import pytest

from sim.sample import NONE, Controls
from tests.scenarios import IONIQ, Script, drive, holds, light, road

STREET = road(
    1500, signals=[light(300 * n, at_s, green_s=12) for n, at_s in enumerate([12, 6, 20, 9], 1)]
)


def energy_j(trip, column):
    return trip[column][1:] @ np.diff(trip["distance_m"])


def net_j(trip):
    return IONIQ.net_j(
        energy_j(trip, "traction_n"), energy_j(trip, "regen_n"), 0, trip["speed_mps"][-1]
    )


@pytest.fixture(scope="module")
def corridor():
    return drive(STREET, planner="corridor", preview_m=1000)


def test_it_draws_less_than_edps_and_meets_the_same_last_green(corridor):
    edps = drive(STREET, preview_m=200)
    corridor.assert_safe()
    assert net_j(corridor) < 0.8 * net_j(edps)
    assert corridor.events("crossing")[-1]["time_s"] < edps.events("crossing")[-1]["time_s"] + 5
    assert len(corridor.events("plan")) > 3


def test_the_ride_is_smooth(corridor):
    accel = corridor["accel_mps2"]
    push = np.sign(np.round(corridor["traction_n"] - corridor["regen_n"] - corridor["friction_n"]))
    assert -3.5 <= accel.min() <= accel.max() <= 2
    assert abs(np.diff(accel)).max() / 0.01 <= 2.5
    assert np.count_nonzero(np.diff(push[push != 0])) <= 2 * len(STREET.signals)
    assert not corridor.events("guard")


def test_a_higher_price_on_time_is_faster_and_dearer():
    slow, fast = (
        drive(road(1500), planner="corridor", preview_m=500, time_price_kw=kw) for kw in (2, 30)
    )
    assert fast["time_s"][-1] < 0.8 * slow["time_s"][-1]
    assert net_j(fast) > 1.2 * net_j(slow)


def test_in_assist_it_brakes_only_and_shows_the_band():
    trip = drive(STREET, holds(0.5), planner="corridor", preview_m=400)
    trip.assert_safe()
    assert (trip["traction_n"] <= 0.5 * IONIQ.drive_force_n).all()
    assert (trip["advice_high_mps"] > 0).mean() > 0.5


def test_following_the_advice_in_manual_meets_the_greens():
    def controls(sample):
        wanted = (
            15
            if sample.advice_low_mps == NONE
            else (sample.advice_low_mps + sample.advice_high_mps) / 2
        )
        short = wanted - sample.speed_mps
        return Controls(throttle=max(short, 0), brake=min(max(-short / 4, 0), 0.3))

    trip = drive(STREET, Script(controls), mode="manual", advice=True, preview_m=500)
    assert set(trip["control"]) == {"driver"}
    assert [event["phase"] for event in trip.events("crossing")] == ["green"] * 4


def test_manual_shows_no_band_unless_asked():
    assert set(drive(STREET, holds(0.5), mode="manual", planner="corridor")["advice_low_mps"]) == {
        NONE
    }
