from dataclasses import replace

import pytest

from edps import InputError
from sim.route_file import load_route
from sim.routes.check import works_concerns
from sim.routes.works import Works, move_works
from tests.scenarios import light, road, turn


@pytest.mark.parametrize("seed", range(5))
def test_works_keep_clear_of_a_streets_signals_and_turns(seed):
    street = road(1600, 40, signals=[light(450, 0), light(1500, 0)], turns=[turn(1100, 20, 60)])
    route = Works(2, 1).on(street, seed)
    assert replace(route, takeovers=()) == street and not works_concerns(route)
    first, second = route.takeovers
    assert (first.silent, second.silent) == (False, True)
    assert 600 <= first.position_m < 700 and 1310 <= second.position_m < 1390


def test_moved_works_are_the_same_trials_at_other_places():
    route = load_route("takeovers")
    first, second = move_works(route, 0), move_works(route, 1)
    for moved in (first, second):
        assert not works_concerns(moved) and not moved.takeovers[0].silent
        assert sorted(works.silent for works in moved.takeovers) == [False, False, False, True]
    pairs = zip(first.takeovers, second.takeovers, strict=True)
    assert all(abs(one.position_m - other.position_m) >= 50 for one, other in pairs)
    assert move_works(second, 0) == first


def test_works_with_no_room_are_refused():
    with pytest.raises(InputError, match="On 1,000 m, the number of take-overs"):
        Works(2).on(road(1000), 1)
    with pytest.raises(InputError, match="move_works = false"):
        move_works(road(1000, takeovers=[{"position_m": 300, "length_m": 600}]), 0)
