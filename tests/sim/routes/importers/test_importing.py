import numpy as np
import pytest

from edps.errors import InputError
from edps.vehicle.file import list_vehicles, load_vehicle
from sim.route_file import list_routes, load_route
from sim.routes.importers.importing import convert_route, import_file
from sim.routes.importers.options import ImportOptions

LEVEL = "distance_m,grade_percent\n0,0\n2000,0\n"
TIMING = "offset_s,green_s,yellow_s,red_s"


@pytest.mark.parametrize(
    "text",
    [
        "distance_m,elevation_m\n0,10\n762,48.1\n762,48.1\n1000,\n1524,86.2\n",
        "Survey\n\nDistance (km);Altitude (m)\n0;10\n0,762;48,1\n1,524;86,2\n",
        "Distance [ft]\tElevation [ft]\n1000\t0\n6000\t250\n",
        "distance_m\televation_m\n0\t100.000\n1524\t176.200\n",
        "distance_m;elevation_m\n0;1.000\n1524;1.076,2\n",
        "distance,grade\n0,5%\n1524,5%\n",
        "distance_m,slope_deg\n0,2.8624\n1524,2.8624\n",
        "distance_m,Gradient (‰)\n0,50\n1524,50\n",
    ],
)
def test_a_profile_in_any_units_gives_the_same_hill(convert, text):
    route = convert(text).route
    assert route.length_m == 1524
    assert route.grade.along(np.linspace(0, 1524, 20)) == pytest.approx([5] * 20, abs=0.01)


def test_grades_are_kept_as_given_with_their_steps(convert):
    grade = convert("distance_m,percent\n0,2\n100,2\n100,-30\n200,-30\n").route.grade
    assert (grade.at(99.9), grade.at(100.1)) == (2, -30)


def test_a_table_of_coordinates_imports_as_the_same_gpx_does(convert, degrees, points):
    places, heights = [0, 300, 300 + 400j], [5, 11, 3]
    rows = "".join(
        f"{lon},{lat},{h}\n" for (lat, lon), h in zip(degrees(places), heights, strict=True)
    )
    route = convert("Longitude,Latitude,Altitude (m)\n" + rows).route
    assert route == convert(points(places, heights)).route
    assert len(route.turns) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("distance_m,elevation_m\n0,1\n200,2\n100,3\n", "line 4, column 'distance_m'.*Sort"),
        ("distance_m,elevation_m\n0,1\n200,NaN\n300,3\n", "line 3, column 'elevation_m': 'NaN'"),
        ("distance_m;elevation_m\n0;1.200\n900;1.250\n", "line 2.*could be 1.2 or 1200"),
        ("distance,grade\n0,0.05\n200,0.02\n", "'grade' does not say its unit"),
        ("distance_mi,elevation\n0,500\n2,600\n", "'elevation' does not say its unit"),
        ("distance,elevation\n0,5\n2.4,6\n", "2.4 m long.*unit"),
        ("distance_km,elevation_m\n0,5\n2400,6\n", "over the limit of 1,000 km"),
        ("lat,lon,elevaton\n1,1,1\n1.01,1,2\n", "Did you mean 'elevation_m'"),
        ("lat,lon\n127,37\n127.01,37\n", "line 2.*swapped"),
    ],
)
def test_a_doubtful_profile_is_refused(convert, text, message):
    with pytest.raises(InputError, match=f"road.csv.*{message}"):
        convert(text)


def test_signals_come_in_any_order_and_units(convert):
    signals = (
        "Junction;Position (km);Green;Amber;Red (min);Offset\nB;1,5;20;0;0,5;-2\nA;0,3;9;3;1;4"
    )
    assert convert(LEVEL, signals).route.table["signals"] == [
        {"position_m": 300, "offset_s": 4, "green_s": 9, "yellow_s": 3, "red_s": 60},
        {"position_m": 1500, "offset_s": -2, "green_s": 20, "yellow_s": 0, "red_s": 30},
    ]


def test_signals_share_a_profiles_chainage(convert):
    made = convert("km,grade_pct\n12,1\n13,1\n", f"position_km,{TIMING}\n12.4,0,12,3,10\n")
    assert made.route.signals[0].position_m == 400


def test_signals_are_placed_by_coordinates_beside_the_road(convert, degrees, points):
    rows = [f",{lat},{lon},0,12,3,10" for lat, lon in degrees([508 + 302j, 123 - 9j])]
    signals = "\n".join([f"position_m,lat,lon,{TIMING}", *rows, "50,,,0,12,3,10"])
    route = convert(points([0, 500, 500 + 500j]), signals).route
    assert [s.position_m for s in route.signals] == pytest.approx([50, 123, 802], abs=0.3)


@pytest.mark.parametrize(("place", "message"), [(200 + 90j, "90 m from"), (100, "more than once")])
def test_a_signal_off_the_road_or_passed_twice_is_refused(convert, degrees, points, place, message):
    [(lat, lon)] = degrees([place])
    with pytest.raises(InputError, match=f"signals.csv, line 2: .*{message}"):
        convert(points([0, 500, 0]), f"lat,lon,{TIMING}\n{lat},{lon},0,12,3,10")


@pytest.mark.parametrize(
    ("signals", "message"),
    [
        (f"position_m,{TIMING}\n2001,0,12,3,10", "line 2, column 'position_m'.*past the end"),
        (f"position_m,{TIMING}\n5,0,12,3,-1", "line 2, column 'red_s'.*negative"),
        (f"position_m,{TIMING}\n5,0,1,0,9", "line 2, column 'green_s'.*too short"),
        (f"position_m,{TIMING}\n5,0,9,3,9\n8,0,9,3,9\n5,1,9,3,9", "lines 2 and 4: two signals"),
        ("position_m,ofset_s,green_s,yellow_s,red_s\n5,0,12,3,10", "Did you mean 'offset_s'"),
        (f"lat,lon,{TIMING}\n37,127,0,12,3,10", "only on a road imported from coordinates"),
        (f"position_m,{TIMING}\n" + "5,0,12,3,10\n" * 10_001, "limit of 10,000 signals"),
    ],
    ids=["past", "negative", "short", "twice", "misspelt", "no map", "too many"],
)
def test_a_faulty_signal_list_is_refused(convert, signals, message):
    with pytest.raises(InputError, match=f"signals.csv.*{message}"):
        convert(LEVEL, signals)


def test_a_route_file_can_be_given_other_signals(tmp_path):
    (tmp_path / "s.csv").write_text(f"position_m,{TIMING}\n90,0,12,3,10", encoding="utf-8")
    route = convert_route(
        list_routes()["practice"], ImportOptions(signals=tmp_path / "s.csv")
    ).route
    assert (len(route.signals), route.turns) == (1, load_route("practice").turns)


def test_dropped_files_can_be_loaded_by_the_name_returned(tmp_path):
    (tmp_path / "my hill.csv").write_text(LEVEL, encoding="utf-16")
    hill = import_file(tmp_path / "my hill.csv")
    assert (hill.kind, load_route(hill.name).length_m) == ("route", 2000)
    car = import_file(list_vehicles()["bolt-ev"])
    assert (car.kind, car.name) == ("vehicle", "bolt-ev-2")
    assert load_vehicle(car.name) == load_vehicle("bolt-ev")


@pytest.mark.parametrize("text", ["format = 1\nlength_m = -5", "format = 1\nport = 'COM3'"])
def test_a_bad_dropped_file_leaves_nothing_behind(tmp_path, home, text):
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"bad\.toml"):
        import_file(tmp_path / "bad.toml")
    assert not home.exists()
