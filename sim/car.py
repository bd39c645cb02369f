"""The car's motion along and across the road."""

import math

from edps.vehicle.model import Vehicle
from sim.road.route import LANE_WIDTH_M, Route
from sim.sample import STEP_S

# Steering figures are assumed, for a compact car.
WHEELBASE_M = 2.7
FULL_LOCK_RAD = math.radians(35)
UNDERSTEER_SPEED_MPS = 12.0  # at this speed a wheel angle turns the car half as much as at rest
GRIP_MPS2 = 9.0
CAR_WIDTH_M = 1.8

IN_LANE_M = (LANE_WIDTH_M - CAR_WIDTH_M) / 2  # any further off centre, a wheel is over the line
# The car slides along these bounds, so that leaving the lane never ends a drive.
LEFTMOST_M, RIGHTMOST_M = -1.2 * LANE_WIDTH_M, 0.6 * LANE_WIDTH_M
MAX_HEADING_RAD = 0.6

TRACTION_FADE_MPS = 0.3  # traction fades out over this much below the route's top speed


class Car:
    """Position and speed, moved only by forces."""

    __slots__ = (
        "_route",
        "_top_speed_mps",
        "accel_mps2",
        "distance_m",
        "heading_rad",
        "lateral_m",
        "load_n",
        "slope_rad",
        "speed_mps",
        "traction_limit_n",
        "vehicle",
    )

    def __init__(self, vehicle: Vehicle, route: Route) -> None:
        self.vehicle, self._route, self._top_speed_mps = vehicle, route, route.top_speed_mps
        self.distance_m = self.speed_mps = self.accel_mps2 = 0.0
        self.lateral_m = self.heading_rad = 0.0
        self._feel_road()

    def advance(self, traction_n: float, braking_n: float, rolling_off: bool) -> None:
        """One step along the road. A stopped car holds until it is `rolling_off`."""
        speed = self.speed_mps
        accel = (traction_n - braking_n - self.load_n) / self.vehicle.effective_mass_kg
        after = speed + accel * STEP_S
        if speed == 0 and not (rolling_off and accel > 0):
            accel = 0.0
        elif after <= 0:
            self.distance_m += speed * speed / (-2 * accel)
            self.speed_mps, accel = 0.0, -speed / STEP_S
        else:
            self.distance_m += (speed + after) / 2 * STEP_S
            self.speed_mps = after
        self.accel_mps2 = accel
        self._feel_road()

    def steer(self, steer: float) -> None:
        """One step across the road, by a bicycle model with understeer and limited grip."""
        speed = self.speed_mps
        if speed == 0:
            return
        understeer = 1 + (speed / UNDERSTEER_SPEED_MPS) ** 2
        yaw_rate = speed * math.tan(steer * FULL_LOCK_RAD) / (WHEELBASE_M * understeer)
        if abs(yaw_rate) * speed > GRIP_MPS2:
            yaw_rate = math.copysign(GRIP_MPS2 / speed, yaw_rate)
        road_rate = speed * self._route.curvature_at(self.distance_m)
        heading = self.heading_rad + (yaw_rate - road_rate) * STEP_S
        if not -MAX_HEADING_RAD <= heading <= MAX_HEADING_RAD:
            heading = math.copysign(MAX_HEADING_RAD, heading)
        lateral = self.lateral_m + speed * math.sin(heading) * STEP_S
        if not LEFTMOST_M <= lateral <= RIGHTMOST_M:
            lateral = max(LEFTMOST_M, min(RIGHTMOST_M, lateral))
            heading *= 0.9
        self.lateral_m, self.heading_rad = lateral, heading

    def keep_lane(self) -> None:
        """One step across the road under lane keeping: an ideal, critically damped return."""
        if self.lateral_m == 0 and self.heading_rad == 0:
            return
        speed = self.speed_mps
        reach_m = max(6.0, 1.2 * speed)
        bend = -(self.lateral_m / reach_m + 2 * self.heading_rad) / reach_m
        self.heading_rad += bend * speed * STEP_S
        self.lateral_m += speed * math.sin(self.heading_rad) * STEP_S

    def _feel_road(self) -> None:
        speed, vehicle = self.speed_mps, self.vehicle
        self.slope_rad = slope = self._route.slope_rad(self.distance_m)
        self.load_n = vehicle.load_n(speed, slope)
        self.traction_limit_n = vehicle.traction_limit_n(speed)
        if (headroom := (self._top_speed_mps - speed) / TRACTION_FADE_MPS) < 1:
            self.traction_limit_n *= headroom if headroom > 0 else 0.0
