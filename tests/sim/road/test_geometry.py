import math

import numpy as np
import pytest

from sim.road.geometry import centre_line, curvatures
from sim.route_file import load_route, route_from_table


@pytest.mark.parametrize("step_m", [0.5, 7, 100])
def test_a_right_angle_on_a_slope_matches_paper_at_any_step(step_m):
    arc_m = 10 * math.pi
    table = {"format": 1, "name": "corner", "length_m": 700, "speed_limit_kph": 50}
    table["grade"] = {"distance_m": [0], "percent": [75]}  # a 3-4-5 triangle
    table["turns"] = [{"position_m": 101, "length_m": arc_m, "radius_m": 20, "speed_kph": 20}]
    line = centre_line(route_from_table(table, "test"), step_m).at(np.array([-10.0, 700, 900]))
    assert line.x_m == pytest.approx([0, 619 - arc_m, 819 - arc_m])
    assert line.y_m == pytest.approx([-10, 121, 121])
    assert line.elevation_m == pytest.approx([0, 420, 420])
    assert line.heading_rad == pytest.approx([0, math.pi / 2, math.pi / 2])


def test_the_drawn_road_bends_as_the_driven_one():
    route, places_m = load_route("practice"), np.arange(0.0, 1500)
    assert curvatures(route, places_m) == pytest.approx([route.curvature_at(at) for at in places_m])
