import numpy as np
import pytest

from edps.vehicle.file import vehicle_from_table
from sim.battery import Battery
from sim.sample import NONE, STEPS_PER_S
from tests.scenarios import IONIQ

LOSSES = {"auxiliary_w": 500, "torque_w_per_nm2": 0.1, "speed_w_per_radps": 1, "power_share": 0.05}
PACK = {"capacity_kwh": 1.0, "soc": [0.0, 0.8, 1.0], "charge_kw": [60.0, 60.0, 0.0]}
FIXED = vehicle_from_table(IONIQ.table | {"battery": PACK}, "test")
LOSSY = vehicle_from_table(FIXED.table | {"losses": LOSSES}, "test")


def test_battery_power_on_paper():
    per_m = 5.742 / 0.307  # third gear
    lost_w = 500 + 0.1 * (1000 / per_m) ** 2 + 10 * per_m + 0.05 * 10_000
    assert LOSSY.battery_w(1000, 10) == pytest.approx(10_000 + lost_w)
    assert LOSSY.battery_w(-1000, 10) == pytest.approx(-10_000 + lost_w)
    assert LOSSY.battery_w(1000, 0) == 500
    assert FIXED.battery_w(1000, 10) == pytest.approx(10_000 / 0.88)
    assert FIXED.battery_w(-1000, 10) == pytest.approx(-8800)


@pytest.mark.parametrize("car", [FIXED, LOSSY])
def test_planner_and_car_draw_the_same_power(car):
    forces, speeds = np.linspace(3000, -3000, 61), np.linspace(0, 40, 61)
    assert car.batteries_w(forces, speeds) == pytest.approx([*map(car.battery_w, forces, speeds)])


def test_without_a_battery_table_there_is_no_charge():
    battery = Battery(IONIQ, 1.0)
    assert battery.draw(1000, 10) == IONIQ.battery_w(1000, 10)
    assert (battery.soc, battery.empty) == (NONE, False)
    assert battery.regen_limit_n(20) == IONIQ.regen_limit_n(20)
    assert IONIQ.at_soc(1.0) is IONIQ


def test_the_charge_falls_by_what_is_drawn_and_stops_at_empty():
    battery = Battery(FIXED, 0.15)
    for _ in range(10 * STEPS_PER_S):
        battery.draw(3600 * 0.88, 10)  # 36 kW, so a tenth of a kWh in all
    assert (battery.soc, battery.empty) == (pytest.approx(0.05), False)
    for _ in range(10 * STEPS_PER_S):
        battery.draw(3600, 10)
    assert (battery.soc, battery.empty) == (0, True)
    battery.draw(-1000, 10)
    assert battery.soc > 0
    assert not battery.empty


@pytest.mark.parametrize("car", [FIXED, LOSSY])
@pytest.mark.parametrize(("soc", "charge_w"), [(0.9, 30_000), (0.95, 15_000), (1.0, 0)])
def test_a_nearly_full_battery_limits_people_and_planners_alike(car, soc, charge_w):
    speeds = np.linspace(0, 40, 81)
    limits = car.at_soc(soc).regen_limits_n(speeds)
    assert limits == pytest.approx([Battery(car, soc).regen_limit_n(v) for v in speeds])
    taken_w = max(0, -car.batteries_w(-limits, speeds).min())
    assert 0.9 * charge_w <= taken_w <= charge_w + 1e-6
    assert car.at_soc(0.5) is car


def test_every_key_is_optional():
    plain = {key: value for key, value in IONIQ.table.items() if key != "response"}
    car = vehicle_from_table(plain | {"losses": {}, "battery": {}, "response": {}}, "test")
    assert car == vehicle_from_table(plain, "test")
    assert (car.response_delay_s, car.response_lag_s, car.losses, car.battery) == (0, 0, None, None)
    tables = {"losses": {"auxiliary_w": 300}, "battery": {"charge_kw": [10]}}
    car = vehicle_from_table(IONIQ.table | tables, "test")
    battery = Battery(car, 0.4)
    assert (battery.draw(1000, 10), battery.soc) == (10_300, 0.4)
    assert battery.regen_limit_n(20) == 500
