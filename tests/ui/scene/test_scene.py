"""What the driver sees, checked on the pixels."""

import math

import numpy as np
import pygame
import pytest

from edps import InputError
from sim.drive import Drive
from sim.route_file import load_route
from sim.settings import Settings
from tests.scenarios import IONIQ, light, random_road, road
from ui.scene.city.world import World
from ui.scene.cockpit import Cockpit, Display, fov_from_screen
from ui.scene.moment import Energy, Moment
from ui.scene.render import painter
from ui.scene.render.camera import EYE_BEHIND_FRONT_M, EYE_HEIGHT_M, Camera
from ui.scene.render.mesh import KIND, LAYER, STRIP, Layer
from ui.scene.render.panel import Panel
from ui.scene.render.track import Track
from ui.toolkit import theme

ONE_LIGHT = road(900, signals=[light(400, red_at_s=63)])
PHASE_TIMES_S = {"green": 1.0, "yellow": 61.0, "red": 64.0}


def at(route, distance_m, **fields):
    return Drive(route, IONIQ, Settings()).sample._replace(distance_m=distance_m, **fields)


def picture(route, distance_m, size=(1280, 720), display=None, totals_j=0.0, **fields):
    """The pixels of the view and of the dashboard, by x and y."""
    surface = pygame.Surface(size, 0, 32)
    cockpit = Cockpit(route, IONIQ, Settings(), display or Display())
    cockpit.draw(surface, Moment(at(route, distance_m, **fields), Energy(totals_j, totals_j)))
    pixels, top = pygame.surfarray.array3d(surface).astype(int), round(Panel(surface).top)
    return pixels[:, :top], pixels[:, top + 20 :]


def near(pixels, colour):
    return np.argwhere(abs(pixels - colour).max(axis=2) < 12)


def lit(pixels, phase):
    return near(pixels, theme.PHASES[phase])


def test_the_projection_is_a_pinhole_with_the_stated_field_of_view():
    track = Track(ONE_LIGHT, 100)
    camera = Camera(track, at(ONE_LIGHT, EYE_BEHIND_FRONT_M), (1000, 600), 50)
    edge_m = 80 * math.tan(math.radians(25))
    x, y, px_per_m = camera.project(track.at(80).point(edge_m, EYE_HEIGHT_M))
    assert (x, y, px_per_m) == pytest.approx((1000, camera.horizon_y, 500 / edge_m))


def test_the_field_of_view_follows_from_the_screen():
    assert fov_from_screen(120, 60) == pytest.approx(90)
    with pytest.raises(InputError, match="above zero"):
        fov_from_screen(60, 0)


@pytest.mark.parametrize("size", [(1024, 600), (1920, 1080)])
def test_at_the_sight_distance_a_lamp_reads_by_colour_and_by_position(size):
    heights = []
    for phase in ("red", "yellow", "green"):
        view, _ = picture(ONE_LIGHT, 201, size, time_s=PHASE_TIMES_S[phase])
        assert {other for other in theme.PHASES if len(lit(view, other)) >= 8} == {phase}
        heights.append(lit(view, phase)[:, 1].min())
    assert np.diff(heights).min() >= 4


@pytest.mark.parametrize(("sight_m", "shows"), [(200, False), (300, True)])
def test_beyond_the_sight_distance_a_signal_is_dark(sight_m, shows):
    view, _ = picture(ONE_LIGHT, 150, display=Display(sight_m=sight_m), time_s=64.0)
    assert bool(len(lit(view, "red"))) == shows


@pytest.mark.parametrize(("fov_deg", "heading_rad"), [(60, 0), (20, 0), (120, 0), (40, -0.6)])
def test_the_signal_stays_in_view_at_the_line(fov_deg, heading_rad):
    view, _ = picture(ONE_LIGHT, 400, display=Display(fov_deg), time_s=64, heading_rad=heading_rad)
    assert len(lit(view, "red")) > 30


def test_a_hill_hides_the_signal_behind_it():
    grade = {"distance_m": [0.0, 270.0, 300.0, 900.0], "percent": [10.0, 10.0, -10.0, -10.0]}
    hill = road(900, signals=[light(400, red_at_s=63)], grade=grade)
    before, on_top = (picture(hill, place_m, time_s=64.0)[0] for place_m in (220, 300))
    assert len(lit(before, "red")) == 0 < len(lit(on_top, "red"))


@pytest.mark.parametrize(("assistance", "shows"), [("off", False), ("armed", True)])
def test_signal_timing_shows_only_with_assistance(assistance, shows):
    early, late = (
        picture(ONE_LIGHT, 300, time_s=time_s, assistance=assistance)[1] for time_s in (64.0, 70.0)
    )
    assert (early != late).any() == shows


@pytest.mark.parametrize("shows", [False, True])
def test_energy_feedback_can_be_switched_off(shows):
    display, forces = Display(energy_feedback=shows), {"regen_n": 900.0, "friction_n": 2000.0}
    _, idle = picture(ONE_LIGHT, 50, display=display)
    _, braking = picture(ONE_LIGHT, 50, display=display, totals_j=5e5, **forces)
    assert (idle != braking).any() == shows


@pytest.mark.parametrize(
    ("fields", "colour"),
    [({"takeover_request": 2}, theme.DANGER), ({"lateral_m": 1.2}, theme.WARNING)],
)
def test_a_take_over_request_and_leaving_the_lane_show_in_the_view(fields, colour):
    calm, alerted = (picture(ONE_LIGHT, 50, **given)[0] for given in ({}, fields))
    assert len(near(calm, colour)) == 0
    assert len(near(alerted, colour)) > 5000


@pytest.mark.parametrize("distance_m", [100, 560, 930, 985, 1390])
def test_skipping_hidden_shapes_leaves_the_picture_as_it_is(monkeypatch, distance_m):
    route = load_route("practice")
    quick, _ = picture(route, distance_m)
    monkeypatch.setattr(painter, "hidden", lambda x, *_: np.zeros(x.shape[1], bool))
    whole, _ = picture(route, distance_m)
    assert (abs(quick - whole).max(axis=2) > 24).mean() < 0.0001


@pytest.mark.parametrize("seed", range(4))
def test_any_road_leaves_no_pixel_unpainted(seed):
    route, surface = random_road(seed), pygame.Surface((480, 300), 0, 32)
    cockpit = Cockpit(route, IONIQ, Settings(), Display(30 * (seed + 1)))
    for distance_m in np.linspace(0, route.length_m, 25):
        surface.fill((255, 0, 255))
        sample = at(route, distance_m, lateral_m=2.0 * (seed - 2), heading_rad=0.3 * (seed - 1))
        ghost = at(route, distance_m + 9)
        cockpit.draw(surface, Moment(sample, ghost=ghost))
        assert not (pygame.surfarray.array3d(surface) == (255, 0, 255)).all(axis=2).any()


def test_a_street_built_bit_by_bit_is_the_one_built_at_once():
    route = load_route("practice")
    driven, jumped = World(route, 200), World(route, 200)
    for distance_m in (*np.arange(0, 100, 0.5), *range(100, 200, 15), 120, 121, 200):
        driven.around(distance_m)
    one, other = driven.around(200), jumped.around(200)
    assert np.array_equal(one.corners, other.corners) and np.array_equal(one.traits, other.traits)


def test_the_street_is_as_precise_far_along_a_route_as_at_its_start():
    mesh = World(road(200_000), 200).around(199_000)
    joints = (mesh.traits[LAYER] == Layer.PAVING) & (mesh.traits[KIND] == STRIP)
    widths_m = np.ptp(mesh.corners[1][:, joints], axis=0)
    assert (widths_m.min(), widths_m.max()) == pytest.approx((0.12, 0.12), abs=1e-3)
