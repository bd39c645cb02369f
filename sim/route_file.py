"""Route files."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from edps.files import library
from edps.files.schema import Table, validate
from edps.files.toml import read_toml
from edps.profile import Profile
from edps.road import Signal
from edps.units import KPH
from sim.route import Limit, Route, Turn

BUNDLED = Path(__file__).parent / "data" / "routes"
DEFAULT_ROUTE = "seoul-urban"

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]


class GradeTable(Table):
    distance_m: list[float]
    percent: list[float]


class CurvatureTable(Table):
    distance_m: list[float]
    per_km: list[float]  # 1000 / radius in metres, positive to the right


class SignalTable(Table):
    position_m: NotNegative
    offset_s: float
    green_s: Positive
    yellow_s: NotNegative
    red_s: NotNegative


class TurnTable(Table):
    position_m: NotNegative
    length_m: Positive
    radius_m: float
    speed_kph: Positive


class LimitTable(Table):
    position_m: NotNegative
    speed_kph: Positive


class RouteTable(Table):
    format: Literal[1]
    name: str
    length_m: Positive
    speed_limit_kph: Positive
    grade: GradeTable | None = None
    curvature: CurvatureTable | None = None
    signals: list[SignalTable] = Field(default_factory=list)
    turns: list[TurnTable] = Field(default_factory=list)
    limits: list[LimitTable] = Field(default_factory=list)


def route_from_table(table: Any, source: str) -> Route:
    road = validate(RouteTable, table, source)
    grade, bends = road.grade, road.curvature
    return Route(
        name=road.name,
        length_m=road.length_m,
        speed_limit_mps=road.speed_limit_kph * KPH,
        grade=Profile(tuple(grade.distance_m), tuple(grade.percent)) if grade else Profile(),
        curvature=Profile(tuple(bends.distance_m), tuple(k / 1000 for k in bends.per_km))
        if bends
        else Profile(),
        signals=tuple(Signal(**signal.model_dump()) for signal in road.signals),
        turns=tuple(
            Turn(turn.position_m, turn.length_m, turn.radius_m, turn.speed_kph * KPH)
            for turn in road.turns
        ),
        limits=tuple(Limit(limit.position_m, limit.speed_kph * KPH) for limit in road.limits),
        table=road.model_dump(exclude_unset=True),
    )


def load_route(name_or_file: str | Path = DEFAULT_ROUTE) -> Route:
    """A bundled route, one in the home folder's `routes`, or any route file."""
    path = library.find(name_or_file, BUNDLED)
    return route_from_table(read_toml(path), str(path))


def list_routes() -> dict[str, Path]:
    return library.catalogue(BUNDLED)
