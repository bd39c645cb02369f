import math

import numpy as np
import pytest

from edps.vehicle.file import vehicle_from_table
from tests.scenarios import BOLT, IONIQ


def with_map(vehicle, rpm, torque_nm):
    motor = {"fade_kph": [0.0, 0.0], "map": {"rpm": rpm, "torque_nm": torque_nm}}
    return vehicle_from_table(vehicle.table | {"motor": motor}, "test")


@pytest.mark.parametrize(
    ("kph", "gear", "limit_n"),
    [
        (2, 1, 0),  # below the fade
        (6, 1, 170 * 16.195 / 0.307 / 2),  # half way up it
        (40, 3, 170 * 5.742 / 0.307),  # by torque
        (70, 4, 170 * 3.895 / 0.307),
        (31, 2, 170 * 9.285 / 0.307),
        (99.9, 5, 44_500 / (99.9 / 3.6)),  # by power
    ],
)
def test_regeneration_limit_on_paper(kph, gear, limit_n):
    assert IONIQ.gear(kph / 3.6) == gear
    assert IONIQ.regen_limit_n(kph / 3.6) == pytest.approx(limit_n)


def test_gravity_acts_on_the_real_mass():
    slope = math.atan(0.1)
    expected = 89.69 * math.cos(slope) + 31.096 + 33.888 + 1644.3 * 9.80665 * math.sin(slope)
    assert IONIQ.load_n(10, slope) == pytest.approx(expected)


def test_a_torque_map_is_read_at_the_motor_speed():
    mapped = with_map(BOLT, [0.0, 2000.0, 6000.0], [300.0, 300.0, 100.0])
    speed = 4000 * 2 * math.pi / 60 * 0.3135 / 7.05
    assert mapped.regen_limit_n(speed) == pytest.approx(200 * 7.05 / 0.3135)


@pytest.mark.parametrize("car", [IONIQ, BOLT, with_map(IONIQ, [0.0, 3000.0], [170.0, 90.0])])
def test_planner_and_car_feel_the_same_forces(car):
    speeds, slopes = np.linspace(0, 45, 301), np.linspace(-0.3, 0.4, 301)
    assert car.regen_limits_n(speeds) == pytest.approx([car.regen_limit_n(v) for v in speeds])
    assert car.traction_limits_n(speeds) == pytest.approx([car.traction_limit_n(v) for v in speeds])
    assert car.loads_n(speeds, slopes) == pytest.approx(list(map(car.load_n, speeds, slopes)))


def test_the_load_is_the_same_from_a_grade_as_from_its_angle():
    speeds, percent = np.linspace(0, 40, 9), np.linspace(-40, 40, 9)
    by_angle = IONIQ.loads_n(speeds, np.arctan(percent / 100))
    assert IONIQ.loads_on_grade_n(speeds, percent) == pytest.approx(by_angle)
