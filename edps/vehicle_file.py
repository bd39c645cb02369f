"""Vehicle files."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from edps.files import library
from edps.files.schema import Table, validate
from edps.files.toml import read_toml
from edps.profile import Profile
from edps.units import KPH
from edps.vehicle import Vehicle

BUNDLED = Path(__file__).parent / "data" / "vehicles"
DEFAULT_VEHICLE = "ioniq-phev"

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, le=1)]
Cubic = Annotated[list[float], Field(min_length=7, max_length=7)]


class RoadLoadTable(Table):
    c0_n: NotNegative
    c1_n_per_mps: float  # coast-down fits are sometimes negative here
    c2_n_per_mps2: NotNegative


class TorqueMapTable(Table):
    rpm: Annotated[list[NotNegative], Field(min_length=2)]
    torque_nm: list[NotNegative]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.rpm) != len(self.torque_nm):
            raise ValueError("rpm and torque_nm must have the same number of values")
        if any(low >= high for low, high in pairwise(self.rpm)):
            raise ValueError("rpm must rise from each value to the next")
        return self


class MotorTable(Table):
    torque_nm: NotNegative | None = None
    power_kw: NotNegative | None = None
    map: TorqueMapTable | None = None
    fade_kph: Annotated[list[NotNegative], Field(min_length=2, max_length=2)]

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        ratings = [self.torque_nm is not None, self.power_kw is not None]
        if any(ratings) if self.map else not all(ratings):
            raise ValueError("give either torque_nm and power_kw, or a [motor.map], not both")
        if self.fade_kph[0] > self.fade_kph[1]:
            raise ValueError("fade_kph must give the lower speed first")
        return self


class GearboxTable(Table):
    ratios: Annotated[list[Positive], Field(min_length=1)]
    shift_kph: list[Positive]

    @model_validator(mode="after")
    def _shifts_between_gears(self) -> Self:
        if len(self.shift_kph) != len(self.ratios) - 1:
            raise ValueError("shift_kph must have one value fewer than ratios")
        if any(low >= high for low, high in pairwise(self.shift_kph)):
            raise ValueError("shift_kph must rise from each value to the next")
        return self


class DriveTable(Table):
    power_kw: Positive
    force_n: Positive
    efficiency: Share
    regen_efficiency: Share


class BrakeTable(Table):
    full_pedal_mps2: Annotated[float, Field(ge=1, le=11)]


class EnvelopeTable(Table):
    """What `envelope fit` writes."""

    shortest_s: Cubic
    longest_s: Cubic
    top_speed_mps: Positive


class VehicleTable(Table):
    format: Literal[1]
    name: str
    mass_kg: Positive
    rotating_mass_kg: NotNegative
    wheel_radius_m: Positive
    road_load: RoadLoadTable
    motor: MotorTable
    gearbox: GearboxTable
    drive: DriveTable
    brake: BrakeTable
    envelope: EnvelopeTable | None = None


def vehicle_from_table(table: Any, source: str) -> Vehicle:
    car = validate(VehicleTable, table, source)
    motor, load, fitted = car.motor, car.road_load, car.envelope
    if motor.map:
        torque, power_w = Profile(tuple(motor.map.rpm), tuple(motor.map.torque_nm)), math.inf
    else:
        torque, power_w = Profile(values=(motor.torque_nm or 0.0,)), (motor.power_kw or 0.0) * 1e3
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
        table=car.model_dump(exclude_unset=True),
        envelope=(tuple(fitted.shortest_s), tuple(fitted.longest_s), fitted.top_speed_mps)
        if fitted
        else None,
    )


def load_vehicle(name_or_file: str | Path = DEFAULT_VEHICLE) -> Vehicle:
    """A bundled vehicle, one in the home folder's `vehicles`, or any vehicle file."""
    path = library.find(name_or_file, BUNDLED)
    return vehicle_from_table(read_toml(path), str(path))


def list_vehicles() -> dict[str, Path]:
    return library.catalogue(BUNDLED)
