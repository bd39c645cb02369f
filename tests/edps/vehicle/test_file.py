import re
import tomllib
from pathlib import Path

import pytest

from edps.errors import InputError
from edps.vehicle.file import BUNDLED, list_vehicles, load_vehicle, vehicle_from_table

IONIQ = (BUNDLED / "ioniq-phev.toml").read_text(encoding="utf-8")


def test_a_vehicles_table_is_its_file():
    for name, path in list_vehicles().items():
        assert load_vehicle(name).table == tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("mass_kg", "1.644", "line 3: mass_kg: must be at least 100, not 1.644"),
        ("mass_kg", "nan", "mass_kg: must be a finite number"),
        ("wheel_radius_m", "307", "wheel_radius_m: must be at most 1.5"),
        ("wheel_radius_m", "true", "wheel_radius_m: must be a number, not true"),
        ("power_kw", "44500", "motor.power_kw: must be at most 3,000"),
        ("efficiency", "88", "drive.efficiency: must be at most 1"),
        ("c1_n_per_mps", "-30", "c1_n_per_mps: makes the road load negative"),
        ("c0_n", "6000", "drive.force_n: must exceed"),
        ("fade_kph", "[9, 3]", "fade_kph: give the lower speed first"),
        ("shift_kph", "[15, 32]", "one speed fewer than gears"),
        ("shift_kph", "[15, 32, 72, 50, 100]", r"shift_kph\[4\]: 50 comes after 72"),
    ],
)
def test_an_impossible_figure_is_refused_by_name(tmp_path, key, value, message):
    text = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", IONIQ, count=1)
    (tmp_path / "car.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_vehicle(tmp_path / "car.toml")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"response": {"delay_s": 50}}, "response.delay_s: must be at most 1"),
        ({"losses": {"power_share": 5}}, "losses.power_share: must be at most 0.9"),
        ({"losses": {"auxilary_w": 5}}, "Did you mean 'auxiliary_w'"),
        ({"battery": {"capacity_kwh": 60_000}}, "capacity_kwh: must be at most 5,000"),
        ({"battery": {"soc": [0, 85], "charge_kw": [70, 0]}}, r"soc\[2\]: must be at most 1"),
        ({"battery": {"soc": [0, 1], "charge_kw": [70]}}, "Give one for each"),
        ({"battery": {"soc": [1, 0], "charge_kw": [0, 70]}}, "0 comes after 1"),
    ],
)
def test_the_optional_tables_are_checked_too(tables, message):
    with pytest.raises(InputError, match=message):
        vehicle_from_table(tomllib.loads(IONIQ) | tables, "car")


def test_a_torque_map_replaces_the_ratings():
    table = tomllib.loads(IONIQ)
    curve = {"rpm": [0, 10_000], "torque_nm": [100, 100]}
    with pytest.raises(InputError, match="not both"):
        vehicle_from_table(table | {"motor": table["motor"] | {"map": curve}}, "car")
    car = vehicle_from_table(table | {"motor": {"map": curve, "fade_kph": [0, 1]}}, "car")
    assert car.regen_limit_n(30) == pytest.approx(100 * 2.336 / 0.307)


def test_the_manuals_factors_turn_the_epas_figures_into_the_bundled_bolt():
    page = (Path(__file__).parents[3] / "docs" / "vehicles.md").read_text(encoding="utf-8")
    rows = re.findall(r"\|([\d.]+)\|`(\w+)`\|([\d.]+)\|", page)
    table = load_vehicle("bolt-ev").table
    assert len(rows) == 4
    for factor, key, epa in rows:
        bundled = (table | table["road_load"])[key]
        assert float(factor) * float(epa) == pytest.approx(bundled, rel=1e-3)
