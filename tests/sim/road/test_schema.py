import pytest

from edps.errors import InputError
from edps.files.toml import toml_text
from sim.road.route import ScriptedCar, Takeover
from sim.route_file import load_route

ROUTE = """format = 1
name = "test"
length_m = 2000
speed_limit_kph = 50
[[signals]]
position_m = 300
offset_s = 0
green_s = [36.1, 22,
    51.4]
yellow_s = 4
red_s = [34.3, 46.2, 13]
[[takeovers]]
position_m = 1500
length_m = 150
lead_s = 7
silent = true
[[takeovers]]
position_m = 900
length_m = 100
[[cars]]
position_m = 40
time_s = [0, 10, 20]
speed_mps = [0, 15, 0]
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(text):
        (tmp_path / "r.toml").write_text(text, encoding="utf-8")
        return load_route(tmp_path / "r.toml")

    return write_and_load


def test_road_works_cars_and_actuated_signals_load_and_are_written_back(load):
    route = load(ROUTE)
    assert route.takeovers == (Takeover(900, 100, 10, False), Takeover(1500, 150, 7, True))
    assert route.cars == (ScriptedCar(40, (0, 10, 20), (0, 15, 0)),)
    assert (route.signals[0].green_range_s, route.signals[0].red_range_s) == (
        (22, 51.4),
        (13, 46.2),
    )
    assert load(toml_text(route.table)) == route


@pytest.mark.parametrize("red", ["20", "[20]", '"20"'])
def test_one_red_serves_every_cycle(load, red):
    assert load(ROUTE.replace("[34.3, 46.2, 13]", red)).signals[0].reds_s == (20, 20, 20)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("51.4]", "0]", r"9: signals\[1\].green_s\[3\]: must be more than 0, not 0"),
        ("51.4]", "true]", r"9: signals\[1\].green_s\[3\]: must be a number, not true"),
        ("46.2", "nan", r"11: signals\[1\].red_s\[2\]: must be a finite number"),
        ("46.2, ", "", r"11: signals\[1\].red_s: has 2 values and green_s has 3"),
        ("[34.3, 46.2, 13]", "[]", r"11: signals\[1\].red_s: is too short"),
        ("[34.3, 46.2, 13]", '"long"', r"11: signals\[1\].red_s: must be a number"),
        ("= 4\n", "= [4, 3]\n", r"10: signals\[1\].yellow_s: must be a number"),
        ("= 4\n", "= 4\nred_range_s = [9, 5]\n", r"11: .*red_range_s: give the shorter time first"),
        ("= 4\n", "= 4\ngreen_range_s = [30, 60]\n", r"11: .*promises more than the green of 22 s"),
        ("= 150\n", "= 600\n", r"14: takeovers\[1\].length_m: 2100 m is past the end"),
        ("= 1500\n", "= 950\n", r"13: takeovers\[1\].position_m: 950 m is inside takeovers\[2\]"),
        ("lead_s = 7", "lead_s = -1", r"15: takeovers\[1\].lead_s: must be at least 0"),
        ("lead_s = 7", "lead = 7", r"15: takeovers\[1\].lead: unknown key. Did you mean 'lead_s'"),
        ("= true", '= "quite"', r"16: takeovers\[1\].silent: must be true or false"),
        ("[0, 10, 20]", "[0, 10, 10]", r"22: cars\[1\].time_s\[3\]: 10 comes after 10"),
        ("[0, 15, 0]", "[0, 15]", r"23: cars\[1\].speed_mps: has 2 values and time_s has 3"),
        ("[0, 15, 0]", "[0, -1, 0]", r"23: cars\[1\].speed_mps\[2\]: must be at least 0"),
        (
            "speed_mps",
            "speed_kph",
            r"23: cars\[1\].speed_kph: unknown key. Did you mean 'speed_mps",
        ),
    ],
)
def test_a_fault_is_refused_by_line_and_name(load, old, new, message):
    with pytest.raises(InputError, match=f"r.toml, line {message}"):
        load(ROUTE.replace(old, new))
