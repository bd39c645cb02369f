"""The choices that shape a drive."""

from dataclasses import dataclass

from edps.errors import InputError
from edps.files.ranges import require_range
from edps.link.address import split_address

MODES = ("manual", "assist", "auto")
PLANNER_NAMES = ("edps", "optimal", "constant", "corridor")
MAX_PREVIEW_M = 1_000_000.0


@dataclass(frozen=True)
class Settings:
    """With the route, the vehicle and the controls, these fix the result of a drive."""

    mode: str = "manual"
    planner: str = "edps"
    preview_m: float = 150.0
    route: str = "seoul-urban"  # a name or a file, as the user gave it
    vehicle: str = "ioniq-phev"
    max_time_s: float | None = None
    planner_at: str | None = None  # HOST:PORT
    advice: bool = False  # show the corridor planner's speed band in `manual` too
    time_price_kw: float = 10.0  # what the corridor planner will pay to save time
    sight_m: float = 200.0  # how far away a driver can read a signal
    lane_keeping: bool = False  # for a kit without a wheel; `auto` always has it
    lock_mode: bool = False  # a study's conditions: the button can only re-engage `auto`

    def __post_init__(self) -> None:
        for name, known in (("mode", MODES), ("planner", PLANNER_NAMES)):
            if getattr(self, name) not in known:
                raise InputError(
                    f"Unknown {name} {getattr(self, name)!r}. Choose from: {', '.join(known)}."
                )
        require_range("The preview", self.preview_m, 1, MAX_PREVIEW_M, "m")
        require_range("The sight distance", self.sight_m, 20, 1000, "m")
        require_range("The price of time", self.time_price_kw, 0, 1000, "kW")
        if self.planner_at is not None:
            split_address(self.planner_at)
        if self.max_time_s is not None:
            require_range("The time limit", self.max_time_s, 0.01, 1e6, "s")
