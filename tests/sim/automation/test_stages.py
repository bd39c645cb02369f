"""Each stage of the force's way, on figures that can be checked on paper."""

import math

import pytest

from sim.automation.arbitration import arbitrate
from sim.automation.jerk import JerkLimit, settling_mps2, slowing_m


@pytest.mark.parametrize(
    ("wanted_n", "pedals_n", "brake", "force_n"),
    [
        pytest.param(-2000, 3000, 0.0, -2000, id="a held accelerator"),
        pytest.param(1500, 1000, 0.0, 1000, id="no more traction than the pedal"),
        pytest.param(-2000, -1000, 0.1, -2000, id="the plan is stronger"),
        pytest.param(-2000, -5000, 0.5, -5000, id="the pedal is stronger"),
        pytest.param(-2000, -1500, 0.5, -5000, id="both pedals"),
        pytest.param(-200, 2600, 0.04, -400, id="a resting foot"),
        pytest.param(-10, 2600, 0.04, -40, id="a resting foot comes in with the plan"),
        pytest.param(500, 2600, 0.04, 500, id="a resting foot does not stop moving off"),
    ],
)
def test_arbitration(wanted_n, pedals_n, brake, force_n):
    assert arbitrate(wanted_n, pedals_n, brake, 10_000) == pytest.approx(force_n)


@pytest.mark.parametrize(
    ("pedals_mps2", "asked", "given"),
    [(0, 3, -0.952), (0, -3, -1.048), (0.2, 3, -0.952), (2, 3, 0.748), (-4, -4, -4)],
)
def test_only_the_feet_may_change_the_force_at_once(pedals_mps2, asked, given):
    jerk = JerkLimit()
    jerk.limit(0, -1.0, 0.0, -1.0)
    assert jerk.limit(1, -1.0, pedals_mps2, asked) == pytest.approx(given)


@pytest.mark.parametrize(
    ("speed", "accel", "target"), [(25, 0, 0), (10, 3, 8), (7.9, 2, 8), (1, -1, 0), (12, -4, 5)]
)
def test_the_slowing_distance_is_that_of_a_stepped_car(speed, accel, target):
    expected_m, covered_m, step_s = slowing_m(speed, accel, target, 4.0), 0.0, 1e-4
    while speed > target or accel > 0:
        accel = max(accel - 4.8 * step_s, -4.0)
        speed += accel * step_s
        covered_m += speed * step_s
    assert expected_m == pytest.approx(covered_m, abs=0.01)


def test_settling_never_asks_for_more_jerk_than_the_limit():
    rooms = [0.01 * n for n in range(-400, 400)]
    jerks = [(settling_mps2(r + 1e-6) - settling_mps2(r)) / 1e-6 * settling_mps2(r) for r in rooms]
    assert 3 < max(map(abs, jerks)) < 4
    assert math.copysign(1, settling_mps2(-1)) == -1
