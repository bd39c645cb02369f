"""The driver's view: the city, with the instruments over it."""

from functools import partial

import pygame

from edps.vehicle.model import Vehicle
from sim.road.route import Route
from sim.sample import Sample
from sim.settings import Settings
from ui.scene.cars import ghost as ghost_car
from ui.scene.city.signals import repeat_if_out_of_view
from ui.scene.city.world import World
from ui.scene.dashboard.alerts import draw_alerts
from ui.scene.dashboard.instruments import SOLID_HEIGHT, Instruments, Plan
from ui.scene.display import Display, fov_from_screen
from ui.scene.render.camera import Camera
from ui.scene.render.painter import Guest, paint
from ui.scene.render.panel import Panel
from ui.scene.render.sky import draw_sky

__all__ = ["Cockpit", "Display", "fov_from_screen"]


class Cockpit:
    """Draws any sample of a drive on a surface of any size.

    The first frame at a new size or place builds the sky and the streets in view, so draw one
    before the clock starts.
    """

    def __init__(
        self, route: Route, vehicle: Vehicle, settings: Settings, display: Display
    ) -> None:
        self.display = display
        self._world = World(route, display.sight_m)
        self._instruments = Instruments(route, vehicle, settings, display)

    def draw(
        self,
        surface: pygame.Surface,
        sample: Sample,
        *,
        regen_j: float,
        friction_j: float,
        plan: Plan = (),
        ghost: Sample | None = None,
    ) -> None:
        """`regen_j` and `friction_j` are the trip's totals; `plan` is `Drive.planned_speeds()`."""
        self.draw_road(surface, sample, ghost, int(SOLID_HEIGHT * Panel(surface).scale))
        self._instruments.draw(surface, sample, regen_j, friction_j, plan)
        draw_alerts(surface, sample)

    def draw_road(
        self,
        surface: pygame.Surface,
        sample: Sample,
        ghost: Sample | None = None,
        covered_px: int = 0,
    ) -> None:
        """The view through the windscreen alone."""
        world = self._world
        camera = Camera(world.track, sample, surface.get_size(), self.display.fov_deg, covered_px)
        guest: Guest | None = None
        if ghost and 0 < ghost.distance_m - sample.distance_m < world.far_m:
            tail_m = ghost.distance_m - ghost_car.LENGTH_M
            guest = tail_m, partial(ghost_car.draw_ghost, surface, camera, world.track, ghost)
        draw_sky(surface, camera)
        mesh = world.around(camera.distance_m)
        paint(surface, camera, mesh, world.crests_m(camera), world.far_m, sample, guest)
        repeat_if_out_of_view(surface, camera, world.layout, sample, self.display.sight_m)
