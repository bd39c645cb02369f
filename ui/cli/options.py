"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Mode = Annotated[str, Option("--mode", metavar="manual|assist|auto", help="Who brakes.")]
Planner = Annotated[
    str, Option("--planner", metavar="edps|optimal|constant|corridor", help="The planner.")
]
Preview = Annotated[float, Option("--preview", metavar="METRES", help="How far the planner sees.")]
RouteName = Annotated[str, Option("--route", metavar="NAME_OR_FILE", help="The route.")]
VehicleName = Annotated[str, Option("--vehicle", metavar="NAME_OR_FILE", help="The vehicle.")]
MaxTime = Annotated[
    float | None, Option("--max-time", metavar="SECONDS", help="End the drive after this long.")
]
PlannerAt = Annotated[
    str | None, Option("--planner-at", metavar="HOST:PORT", help="Plan on a `serve` there.")
]
Advice = Annotated[
    bool, Option("--advice", help="Show the speed band that meets the greens, in manual too.")
]
TimePrice = Annotated[
    float, Option("--time-price", metavar="KW", help="What the corridor planner pays for time.")
]
Sight = Annotated[
    float, Option("--sight", metavar="METRES", help="How far away a signal can be read.")
]
SessionOut = Annotated[
    Path | None, Option("--out", metavar="DIR", help="The session's folder; must hold none yet.")
]
Json = Annotated[bool, Option("--json", help="Print JSON only.")]
