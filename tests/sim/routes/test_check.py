import pytest

from edps.vehicle.file import load_vehicle
from sim.route_file import route_from_table
from sim.routes.check import find_concerns, summarise


def road(yellow_s=9, percent=0, **more):
    signal = {"position_m": 800, "offset_s": 0, "green_s": 12, "yellow_s": yellow_s, "red_s": 10}
    table = {"format": 1, "name": "r", "length_m": 1000, "speed_limit_kph": 90, "signals": [signal]}
    grade = {"distance_m": [0], "percent": [percent]}
    return route_from_table(table | {"grade": grade} | more, "test")


def kinds(route, vehicle="ioniq-phev"):
    return [concern.kind for concern in find_concerns(route, load_vehicle(vehicle))]


def test_a_dilemma_zone_runs_from_the_stopping_distance_to_the_yellows_reach():
    [zone] = find_concerns(road(yellow_s=3), load_vehicle())
    assert (zone.start_m, zone.end_m) == pytest.approx((800 - 25 - 25**2 / 6, 800 - 75))


def test_a_longer_yellow_a_lower_limit_or_a_turn_closes_it_and_a_descent_opens_it():
    turn = {"position_m": 810, "length_m": 30, "radius_m": 20, "speed_kph": 25}
    assert kinds(road(yellow_s=5.2)) == []
    assert kinds(road(yellow_s=3, limits=[{"position_m": 500, "speed_kph": 40}])) == []
    assert kinds(road(yellow_s=3, turns=[turn])) == []
    assert kinds(road(yellow_s=5.2, percent=-6)) == ["dilemma"]


def test_a_slope_is_too_steep_for_one_car_and_not_another():
    # The Ioniq's 5,500 N, less 85 N of rolling, lifts its 16,125 N up 35.7 %.
    assert kinds(road(percent=35.5)) == []
    assert kinds(road(percent=35.9)) == ["climb"]
    assert kinds(road(percent=35.9), "bolt-ev") == []


def test_a_bend_past_the_tyres_grip_is_found():
    turn = {"position_m": 300, "length_m": 30, "radius_m": -20, "speed_kph": 60}
    assert kinds(road(turns=[turn])) == ["bend"]


def test_the_summary_adds_up_the_height():
    facts = summarise(road(percent=-75))
    assert (facts["climb_m"], facts["descent_m"], facts["min_grade_percent"]) == (0, 600, -75)


@pytest.mark.parametrize("options", [{}, {"max_grade_percent": 10}])
def test_a_long_stretch_at_the_imports_cap_is_found_and_a_steady_hill_is_not(convert, options):
    cliff = "distance_m,elevation_m\n0,0\n900,0\n920,-80\n2000,-80\n"
    [concern] = find_concerns(convert(cliff, **options).route, load_vehicle())
    assert concern.kind == "cap"
    assert concern.start_m < 800 < 1000 < concern.end_m
    assert kinds(convert("distance_m,elevation_m\n0,0\n1000,90\n", **options).route) == []


@pytest.mark.parametrize(
    ("works", "expected"),
    [
        ({"position_m": 500}, []),
        ({"position_m": 100}, ["before the automation"]),
        ({"position_m": 500, "lead_s": 3}, ["lead_s of 3.6 s or more"]),
        ({"position_m": 500, "lead_s": 0, "silent": True}, []),
        ({"position_m": 900}, ["have a signal"]),
    ],
)
def test_road_works_that_would_spoil_a_trial_are_found(works, expected):
    found = find_concerns(road(takeovers=[works | {"length_m": 50}]), load_vehicle())
    assert all(words in concern.message for words, concern in zip(expected, found, strict=True))


def test_scripted_cars_that_block_the_lane_or_collide_are_found():
    stops = {"position_m": 200, "time_s": [0, 10], "speed_mps": [20, 0]}
    steady = {"position_m": 45.6, "time_s": [0], "speed_mps": [10]}
    assert kinds(road(cars=[steady])) == []
    hit, blocked = find_concerns(road(cars=[stops, steady]), load_vehicle())
    assert "runs into the next one after 25 s" in hit.message
    assert (blocked.start_m, "stops for good" in blocked.message) == (300, True)


def test_the_summary_spans_an_actuated_signals_cycles():
    signal = {"position_m": 9, "offset_s": 0, "green_s": [10, 30], "yellow_s": 3, "red_s": [20, 9]}
    facts = summarise(road(signals=[signal]))
    assert (facts["actuated_signals"], facts["min_cycle_s"], facts["max_cycle_s"]) == (1, 33, 42)
