import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from edps.errors import InputError
from edps.vehicle.file import load_vehicle
from sim.road.geometry import centre_line
from sim.routes.check import find_concerns

NORTH = np.arange(0, 1201, 12.0)


def scatter(count, deviation_m, seed=1):
    return np.random.default_rng(seed).normal(0, deviation_m, (count, 2)) @ [1, 1j]


def test_a_clean_climb_keeps_its_length_and_grade(convert, points):
    route = convert(points(NORTH, 50 + 0.04 * NORTH)).route
    assert route.length_m == pytest.approx(1200, abs=0.2)
    assert route.grade.values == pytest.approx([4] * len(route.grade.values), abs=0.02)
    assert not route.turns


@pytest.mark.parametrize("east_of", [127.0, 179.999])
@pytest.mark.parametrize("side", [1, -1])
def test_a_bend_becomes_a_turn_with_its_side_radius_and_speed(convert, points, side, east_of):
    arc = 300 + 40j * side * (1 - np.exp(1j * side * np.linspace(0, np.pi / 2, 13)))
    places = [*np.arange(0, 300, 10), *arc, *(arc[-1] + 1j * side * np.arange(10, 300, 10))]
    route = convert(points(places, east_of=east_of)).route
    [turn] = route.turns
    assert turn.radius_m == pytest.approx(40 * side, rel=0.15)
    assert turn.speed_mps == pytest.approx((2.5 * 40) ** 0.5, abs=1.4)
    line = centre_line(route).at(np.array([route.length_m]))
    assert abs(line.y_m[0] + 1j * line.x_m[0] - places[-1]) < 8


def test_a_planners_sparse_points_give_curves_and_corners_not_kinks(convert, points):
    sweep = 500j * (1 - np.exp(1j * np.linspace(0, 1, 6)))
    assert convert(points(sweep), speed_limit_kph=90).route.turns == ()
    there_and_back = convert(points([0, 400, 400 + 300j, 400])).route
    assert [turn.position_m // 100 for turn in there_and_back.turns] == [3, 6]
    assert find_concerns(there_and_back, load_vehicle()) == []


@pytest.mark.parametrize("deviation_m", [0, 0.5, 2, 5])
def test_standing_still_adds_no_road_turn_or_hill(convert, points, deviation_m):
    def stand(at_m):
        return at_m + scatter(120, deviation_m, at_m)

    places = np.concatenate([stand(0), NORTH[1:50], stand(600), NORTH[51:-1], stand(1200)])
    heights = 30 + (places - NORTH[(places.real / 600).round().astype(int) * 50]).imag
    route = convert(points(places, heights)).route
    assert route.length_m == pytest.approx(1200, rel=0.01)
    assert not route.turns
    assert max(map(abs, route.grade.values)) < 3


@pytest.mark.parametrize("spacing_m", [1, 5, 14])
def test_scatter_while_moving_adds_no_road_or_turn(convert, points, spacing_m):
    along = np.arange(0, 1500, spacing_m)
    route = convert(points(along + scatter(len(along), 3))).route
    assert route.length_m == pytest.approx(1500, rel=0.03)
    assert not route.turns


def test_stray_fixes_and_heights_are_dropped(convert, points):
    places, heights = NORTH.astype(complex), np.full(len(NORTH), 80.0)
    places[[0, 30]] += [40_000j, 300j]
    heights[[10, 60, 80, -1]] = 0, 400, -9999, 0
    text = points(places, heights, range(len(places)))
    route = convert(text.replace("\n", '\n<trkpt lat="0" lon="0"/>', 1)).route
    assert route.length_m == pytest.approx(1188, abs=1)
    assert set(route.grade.values) == {0}


def test_a_cliff_is_stretched_into_a_slope_of_the_same_height(convert, points):
    made = convert(points(NORTH, np.where(NORTH < 600, 100, 150)))
    assert max(made.route.grade.values) == 18
    assert centre_line(made.route).elevation_m[-1] == pytest.approx(50, abs=1)
    assert "stretched out; the height was kept" in " ".join(made.notes)


def test_tracks_win_over_routes_and_what_is_missing_is_said(convert, points):
    stub = f"<rte>{points([0, 700], tag='rtept')}</rte>"
    both = convert(f"{stub}<trk><trkseg/></trk><trk>{points(NORTH)}</trk>")
    assert both.route.length_m == pytest.approx(1200, abs=1)
    assert convert(stub).route.length_m == pytest.approx(700, abs=1)
    for said in ("the tracks were used", "no elevation", "50 km/h was assumed", "no signals"):
        assert said in " ".join(both.notes)
        assert said.split()[-1] in both.text


def test_times_set_the_speed_limit_unless_one_is_given(convert, points):
    text = points(NORTH * 2, times=range(len(NORTH)))
    assert convert(text).route.table["speed_limit_kph"] == 90
    assert convert(text, speed_limit_kph=60).route.table["speed_limit_kph"] == 60
    assert convert(text.replace("2024-", "May ")).route.table["speed_limit_kph"] == 90
    assert convert(text.replace(":", "h")).route.table["speed_limit_kph"] == 50


def test_near_segments_and_tunnels_are_bridged_and_far_ones_closed_up(convert, points):
    seconds = np.arange(len(NORTH))

    def length_m(gap_m, later_s):
        first = points(NORTH, times=seconds)
        return convert(first + points(NORTH + 1200 + gap_m, times=seconds + later_s)).route.length_m

    assert length_m(100, 5000) == pytest.approx(2500, abs=1)
    assert length_m(900, 160) == pytest.approx(3300, abs=1)
    assert length_m(900, 5000) == pytest.approx(2400, abs=1)


def test_far_tracks_meet_at_one_height_and_one_can_be_chosen(convert, points):
    far = points(NORTH[:51] + 9000j, NORTH * 0 + 700)
    text = f"<trk>{points(NORTH, NORTH * 0)}</trk><trk>{far}</trk>"
    assert set(convert(text).route.grade.values) == {0}
    assert convert(text, track=2).route.length_m == pytest.approx(600, abs=1)
    with pytest.raises(InputError, match=r"no track 3.*1, 2"):
        convert(text, track=3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE gpx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>', "XML entities"),
        ("<OpenDRIVE></OpenDRIVE>", "is an OpenDRIVE road"),
        ('<gpx><wpt lat="1" lon="1"/></gpx>', "no track or route"),
        ('\n<gpx><trk><trkseg>\n<trkpt lat="1" lo', "line 3: .*cut short"),
        ('<trkseg>\n<trkpt lat="127" lon="37"/></trkseg>', "line 2: lat is '127'"),
        ('<trkseg><trkpt lat="NaN" lon="37"/></trkseg>', "lat is 'NaN'"),
        ('<trkseg><trkpt lat="1"/></trkseg>', "has no lon"),
        ('<trkseg><trkpt lat="1" lon="1"/><trkpt lat="1" lon="1"/></trkseg>', "is 0 m long"),
        ('<trkseg><trkpt lat="20" lon="1"/><trkpt lat="40" lon="1"/></trkseg>', "of 1,000 km"),
        ("<gpx>" + "<a>" * 200, "nested"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(convert, text, message):
    with pytest.raises(InputError, match=f"road.gpx.*{message}"):
        convert(text)


STEPS = st.sampled_from([0, 0.5, 3, -3, 8j, 25, -25, 60j, 300, -300j])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(STEPS, st.floats(0, 900)), min_size=2, max_size=60), st.integers(0, 60))
def test_any_scribble_gives_a_drivable_road_or_is_too_short(convert, points, steps, cut):
    places, heights = np.cumsum([step for step, _ in steps]), [height for _, height in steps]
    try:
        route = convert(points(places[:cut], heights) + points(places[cut:], heights[cut:])).route
    except InputError as error:
        assert "a route needs 20 m" in str(error)
    else:
        assert max(map(abs, route.grade.values)) <= 18
        assert {concern.kind for concern in find_concerns(route, load_vehicle())} <= {"cap"}
