import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edps.errors import InputError
from sim.road.geometry import centre_line
from sim.route_file import list_routes, load_route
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
    "choice", [{"length_m": math.nan}, {"signals": 400}, {"green_s": 23}, {"green_wave_kph": 95}]
)
def test_an_impossible_choice_is_refused_with_its_range(choice):
    with pytest.raises(InputError, match=r"Give [\d,]+ to [\d,]+"):
        generate_route(1, **choice)
