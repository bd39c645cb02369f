"""Vehicle files."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from edps.errors import InputError
from edps.files import library
from edps.files.schema import Name, PlacedError, Table, require_curve, require_rising, validate
from edps.files.toml import read_toml
from edps.profile import Profile
from edps.units import KPH
from edps.vehicle.electric import J_PER_KWH, Losses, Pack
from edps.vehicle.model import Vehicle

BUNDLED = Path(__file__).parents[1] / "data" / "vehicles"
DEFAULT_VEHICLE = "ioniq-phev"

MAX_GEARS = 24
MAX_MAP_POINTS = 10_000
TOP_SPEED_KPH = 300

# From a microcar to a loaded lorry, yet narrow enough to catch tonnes, millimetres and watts.
Speed = Annotated[float, Field(ge=0, le=400)]
Torque = Annotated[float, Field(ge=0, le=50_000)]
Power = Annotated[float, Field(ge=0, le=3000)]
Share = Annotated[float, Field(ge=0.01, le=1)]
Charge = Annotated[float, Field(ge=0, le=1)]
Rpm = Annotated[float, Field(ge=0, le=100_000)]
Ratio = Annotated[float, Field(ge=0.1, le=200)]
Cubic = Annotated[list[Annotated[float, Field(ge=-1e9, le=1e9)]], Field(min_length=7, max_length=7)]


class RoadLoadTable(Table):
    c0_n: Annotated[float, Field(ge=0, le=10_000)]
    c1_n_per_mps: Annotated[float, Field(ge=-500, le=500)]  # coast-down fits can be negative here
    c2_n_per_mps2: Annotated[float, Field(ge=0, le=20)]

    @model_validator(mode="after")
    def _never_pushes(self) -> Self:
        if self.c1_n_per_mps < 0:
            least_mps = min(
                -self.c1_n_per_mps / max(2 * self.c2_n_per_mps2, 1e-9), TOP_SPEED_KPH * KPH
            )
            if self.c0_n + (self.c1_n_per_mps + self.c2_n_per_mps2 * least_mps) * least_mps < 0:
                raise PlacedError(
                    ("c1_n_per_mps",),
                    f"makes the road load negative at {least_mps / KPH:.0f} km/h. Check the units",
                )
        return self


class TorqueMapTable(Table):
    rpm: Annotated[list[Rpm], Field(min_length=2, max_length=MAX_MAP_POINTS)]
    torque_nm: Annotated[list[Torque], Field(max_length=MAX_MAP_POINTS)]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_curve("rpm", self.rpm, "torque_nm", self.torque_nm)
        return self


class MotorTable(Table):
    torque_nm: Torque | None = None
    power_kw: Power | None = None
    map: TorqueMapTable | None = None
    fade_kph: Annotated[list[Speed], Field(min_length=2, max_length=2)]

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        ratings = [self.torque_nm is not None, self.power_kw is not None]
        if any(ratings) if self.map else not all(ratings):
            raise ValueError("give either torque_nm and power_kw, or a [motor.map], not both")
        if self.fade_kph[0] > self.fade_kph[1]:
            raise PlacedError(("fade_kph",), "give the lower speed first")
        return self


class GearboxTable(Table):
    ratios: Annotated[list[Ratio], Field(min_length=1, max_length=MAX_GEARS)]
    shift_kph: Annotated[list[Speed], Field(max_length=MAX_GEARS)]

    @model_validator(mode="after")
    def _shifts_between_gears(self) -> Self:
        if len(self.shift_kph) != len(self.ratios) - 1:
            counts = f"has {len(self.shift_kph)} values and ratios has {len(self.ratios)}"
            raise PlacedError(("shift_kph",), f"{counts}. Give one speed fewer than gears")
        require_rising("shift_kph", self.shift_kph)
        return self


class DriveTable(Table):
    power_kw: Annotated[float, Field(ge=0.5, le=3000)]
    force_n: Annotated[float, Field(ge=100, le=500_000)]
    efficiency: Share
    regen_efficiency: Share


class BrakeTable(Table):
    full_pedal_mps2: Annotated[float, Field(ge=1, le=11)]


class ResponseTable(Table):
    delay_s: Annotated[float, Field(ge=0, le=1)] = 0.0
    lag_s: Annotated[float, Field(ge=0, le=2)] = 0.0


class LossesTable(Table):
    auxiliary_w: Annotated[float, Field(ge=0, le=100_000)] = 0.0
    torque_w_per_nm2: Annotated[float, Field(ge=0, le=100)] = 0.0
    speed_w_per_radps: Annotated[float, Field(ge=0, le=500)] = 0.0
    power_share: Annotated[float, Field(ge=0, le=0.9)] = 0.0


class BatteryTable(Table):
    capacity_kwh: Annotated[float, Field(ge=0.001, le=5000)] | None = None
    soc: list[Charge] = Field([], max_length=MAX_MAP_POINTS)
    charge_kw: list[Power] = Field([], max_length=MAX_MAP_POINTS)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.soc or len(self.charge_kw) > 1:  # one figure alone holds at every charge
            require_curve("soc", self.soc, "charge_kw", self.charge_kw)
        return self

    def pack(self) -> Pack:
        charge_w = tuple(power * 1e3 for power in self.charge_kw)
        return Pack(
            capacity_j=(self.capacity_kwh or math.inf) * J_PER_KWH,
            charge_w=Profile(tuple(self.soc or [0.0]), charge_w) if charge_w else None,
        )


class EnvelopeTable(Table):
    """What `envelope fit` writes."""

    shortest_s: Cubic
    longest_s: Cubic
    top_speed_mps: Annotated[float, Field(gt=0, le=120)]


class VehicleTable(Table):
    format: Literal[1]
    name: Name
    mass_kg: Annotated[float, Field(ge=100, le=100_000)]
    rotating_mass_kg: Annotated[float, Field(ge=0, le=20_000)]
    wheel_radius_m: Annotated[float, Field(ge=0.1, le=1.5)]
    road_load: RoadLoadTable
    motor: MotorTable
    gearbox: GearboxTable
    drive: DriveTable
    brake: BrakeTable
    envelope: EnvelopeTable | None = None
    response: ResponseTable | None = None
    losses: LossesTable | None = None
    battery: BatteryTable | None = None

    @model_validator(mode="after")
    def _can_move_off(self) -> Self:
        if self.drive.force_n <= self.road_load.c0_n:
            raise PlacedError(
                ("drive", "force_n"), "must exceed road_load.c0_n, or the car cannot move off"
            )
        return self


def vehicle_from_table(table: Any, source: str) -> Vehicle:
    car = validate(VehicleTable, table, source)
    motor, load, fitted = car.motor, car.road_load, car.envelope
    if motor.map:
        torque, power_w = Profile(tuple(motor.map.rpm), tuple(motor.map.torque_nm)), math.inf
    else:
        torque, power_w = Profile(values=(motor.torque_nm or 0.0,)), (motor.power_kw or 0.0) * 1e3
    response = car.response or ResponseTable()
    table = car.model_dump(exclude_unset=True, exclude_none=True)
    return Vehicle(
        name=car.name,
        mass_kg=car.mass_kg,
        effective_mass_kg=car.mass_kg + car.rotating_mass_kg,
        wheel_radius_m=car.wheel_radius_m,
        road_load=(load.c0_n, load.c1_n_per_mps, load.c2_n_per_mps2),
        generator_torque=torque,
        generator_power_w=power_w,
        fade_mps=(motor.fade_kph[0] * KPH, motor.fade_kph[1] * KPH),
        ratios=tuple(car.gearbox.ratios),
        shift_mps=tuple(speed * KPH for speed in car.gearbox.shift_kph),
        drive_power_w=car.drive.power_kw * 1e3,
        drive_force_n=car.drive.force_n,
        efficiency=car.drive.efficiency,
        regen_efficiency=car.drive.regen_efficiency,
        full_pedal_mps2=car.brake.full_pedal_mps2,
        table=table,
        envelope=(tuple(fitted.shortest_s), tuple(fitted.longest_s), fitted.top_speed_mps)
        if fitted
        else None,
        response_delay_s=response.delay_s,
        response_lag_s=response.lag_s,
        # A heading with no keys under it says nothing: it is not a car without losses.
        losses=Losses(**table["losses"]) if table.get("losses") else None,
        battery=car.battery.pack() if car.battery and table["battery"] else None,
    )


def load_vehicle(name_or_file: str | Path = DEFAULT_VEHICLE) -> Vehicle:
    """A bundled vehicle, one in the home folder's `vehicles`, or any vehicle file."""
    path = library.find(name_or_file, BUNDLED)
    table = read_toml(path)
    if "length_m" in table and "mass_kg" not in table:
        raise InputError(f"{path}: this is a route, not a vehicle. Give it as the route.")
    return vehicle_from_table(table, str(path))


def list_vehicles() -> dict[str, Path]:
    return library.catalogue(BUNDLED)
