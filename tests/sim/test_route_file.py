import pytest

from edps.errors import InputError
from edps.vehicle.file import list_vehicles
from sim.road.schema import MAX_SIGNALS
from sim.route_file import load_route, route_from_table

ROUTE = """format = 1
name = "test"
length_m = 1000
speed_limit_kph = 50
[grade]
distance_m = [0, 400,
    600]
percent = [0, 2, -2]
[[signals]]
position_m = 700
offset_s = -3
green_s = 12
yellow_s = 0
red_s = 10
[[signals]]
position_m = 300
offset_s = 4
green_s = 20
yellow_s = 3
red_s = 30
[[turns]]
position_m = 130.3
length_m = 25
radius_m = -20
speed_kph = 25
[[turns]]
position_m = 100.1
length_m = 30.2
radius_m = 15
speed_kph = 20
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, encoding="utf-8"):
        (tmp_path / "r.toml").write_bytes(text.encode(encoding))
        return load_route(tmp_path / "r.toml")

    return write_and_load


def test_blocks_are_put_in_order_and_turns_may_touch(load):
    route = load(ROUTE)
    assert [signal.position_m for signal in route.signals] == [300, 700]
    assert [turn["position_m"] for turn in route.table["turns"]] == [100.1, 130.3]
    assert route_from_table(route.table, "a session") == route


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp949"])
def test_a_file_from_windows_loads_like_a_clean_one(load, encoding):
    text = ROUTE.replace("test", "강남대로")
    assert load(text.replace("\n", "\r\n"), encoding) == load(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("green_s = 20", "gren_s = 20", r"18: signals\[2\].gren_s: unknown key.*'green_s'\?$"),
        ("length_m = 1000", "Length_km = 1", r"3: Length_km: unknown key.*'length_m'\?$"),
        ("[grade]", "[grades]", r"5: grades: unknown key. Did you mean 'grade'"),
        ("red_s = 30", "red_s = 30\nname = 'x'", r"21: signals\[2\].name: .*top of the file"),
        ("red_s = 30", "", r"15: signals\[2\].red_s: missing"),
        ("red_s = 30", "red_s = -30", r"20: signals\[2\].red_s: must be at least 0, not -30"),
        ("offset_s = 4", "offset_s = nan", r"17: signals\[2\].offset_s: must be a finite"),
        ("[0, 2, -2]", "[0, true, -2]", r"8: grade.percent\[2\]: must be a number, not true"),
        ("[0, 2, -2]", "[0, 2,5, -2]", r"8: grade.percent: has 4 values and distance_m has 3"),
        ("    600]", "    400]", r"7: grade.distance_m\[3\]: 400 comes after 400"),
        ("= 700", "= 1000.5", r"10: signals\[1\].position_m: 1000.5 m is past the end"),
        ("= 700", "= 300", r"16: signals\[2\].position_m: .*also the place of signals\[1\]"),
        ("green_s = 12", "green_s = 1.5", r"12: signals\[1\].green_s: .*2 s or more"),
        ("= 130.3", "= 130", r"22: turns\[1\].position_m: 130 m is inside turns\[2\]"),
        ("= 130.3", "= 990", r"23: turns\[1\].length_m: 1015 m is past the end"),
        ("radius_m = 15", "radius_m = 0", r"29: turns\[2\].radius_m: must be 1 or more"),
        ("= 1000\n", "= 2e6\n", r"3: length_m: must be at most 1,000,000"),
        ("format = 1", "format = 2\nlanes = 3", r"1: format: 2 is newer.*Update EDPS Drive.$"),
    ],
)
def test_a_fault_is_refused_by_line_and_name(load, old, new, message):
    with pytest.raises(InputError, match=f"r.toml, line {message}"):
        load(ROUTE.replace(old, new))


def test_too_many_signals_are_refused(load):
    with pytest.raises(InputError, match="10,001 signals, over the limit of 10,000"):
        load(ROUTE + "[[signals]]\n" * (MAX_SIGNALS - 1))
    table = load(ROUTE).table
    with pytest.raises(InputError, match="signals: has 10,001 items, over the limit of 10,000"):
        route_from_table(table | {"signals": table["signals"][:1] * (MAX_SIGNALS + 1)}, "r")


def test_a_vehicle_given_as_the_route_is_called_that():
    with pytest.raises(InputError, match="a vehicle, not a route"):
        load_route(list_vehicles()["bolt-ev"])
