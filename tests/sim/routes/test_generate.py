import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edps.errors import InputError
from edps.vehicle.file import load_vehicle
from sim.road.geometry import centre_line
from sim.route_file import list_routes, load_route
from sim.routes.check import find_concerns
from sim.routes.generate import generate_route


def test_the_default_route_is_the_generators_and_is_called_a_stand_in():
    assert load_route().table == generate_route(0, name="seoul-urban").table
    assert "stand-in" in list_routes()["seoul-urban"].read_text(encoding="utf-8")


def test_the_defaults_are_the_papers_figures():
    route = generate_route(5)
    assert (route.length_m, len(route.signals), route.speed_limit_mps) == (12_400, 46, 25)
    assert {(s.green_s, s.yellow_s, s.red_s) for s in route.signals} == {(12, 3, 10)}
    assert route.signals != generate_route(6).signals
    assert abs(centre_line(route).elevation_m[-1]) < 0.5


def test_hills_and_timing_change_without_moving_a_signal():
    usual, flat = generate_route(3), generate_route(3, hilliness_percent=0, cycle_s=91)
    assert [s.position_m for s in usual.signals] == [s.position_m for s in flat.signals]
    assert set(flat.grade.values) == {0}
    assert (flat.signals[0].green_s, flat.signals[0].red_s) == (48, 40)


def test_a_car_at_the_waves_speed_meets_only_greens():
    route = generate_route(2, green_wave_kph=54)
    assert {s.phase(s.position_m / 15 + 3.75) for s in route.signals} == {"green"}


@given(st.integers(), st.floats(100, 3000), st.floats(0, 1), st.floats(6, 600), st.floats(0, 45))
def test_any_allowed_choice_gives_what_was_asked(seed, length_m, fullness, cycle_s, steepest):
    count = int(fullness * (int(length_m / 40) - 1))
    route = generate_route(
        seed, length_m=length_m, signals=count, cycle_s=cycle_s, hilliness_percent=steepest
    )
    assert [s.cycle_s for s in route.signals] == pytest.approx([cycle_s] * count)
    assert np.diff([0, *(s.position_m for s in route.signals), length_m]).min() >= 19
    assert max(map(abs, route.grade.values)) == pytest.approx(steepest, abs=0.006)


@pytest.mark.parametrize(
    "choice",
    [
        {"length_m": math.nan},
        {"signals": 400},
        {"green_s": 23},
        {"green_wave_kph": 95},
        {"takeovers": 21},
        {"takeovers": 1, "silent": 2},
    ],
)
def test_an_impossible_choice_is_refused_with_its_range(choice):
    with pytest.raises(InputError, match=r"Give [\d,]+ to [\d,]+"):
        generate_route(1, **choice)


@given(st.integers(), st.floats(6, 600), st.sampled_from([0, 3]))
def test_an_actuated_layout_differs_from_the_fixed_one_only_about_the_means(seed, cycle_s, yellow):
    choices = {"length_m": 900, "cycle_s": cycle_s, "yellow_s": yellow}
    fixed, actuated = (
        generate_route(seed, **choices),
        generate_route(seed, actuated=True, **choices),
    )
    assert (actuated.grade, actuated.curvature) == (fixed.grade, fixed.curvature)
    for one, other in zip(fixed.signals, actuated.signals, strict=True):
        assert (other.position_m, other.yellow_s) == (one.position_m, one.yellow_s)
        assert np.mean([other.greens_s, other.reds_s], 1) == pytest.approx([one.green_s, one.red_s])
        assert len(set(other.reds_s)) > 2


@given(st.integers(), st.integers(1, 6), st.floats(0, 1))
def test_road_works_are_spaced_clear_of_stop_lines_and_move_nothing(seed, count, share):
    silent = round(share * count)
    route = generate_route(seed, length_m=3600, signals=8, takeovers=count, silent=silent, lead_s=7)
    assert route.signals == generate_route(seed, length_m=3600, signals=8).signals
    assert (len(route.takeovers), sum(w.silent for w in route.takeovers)) == (count, silent)
    assert route.takeovers[0].silent == (silent == count)
    assert np.diff([0, *(works.position_m for works in route.takeovers)]).min() >= 300
    assert not any(route.signals_between(w.position_m, w.end_m + 30) for w in route.takeovers)
    assert {works.lead_s for works in route.takeovers} == {7}


def test_the_routes_for_studies_are_short_and_trouble_no_driver():
    routes = [load_route(name) for name in ("short-1", "short-2", "short-3", "takeovers")]
    assert [route.length_m for route in routes] == [2500, 2500, 2500, 4000]
    assert [works.silent for works in routes[-1].takeovers] == [False, False, True, False]
    assert not any(find_concerns(route, load_vehicle()) for route in routes)
