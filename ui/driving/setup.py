"""Everything that is chosen before a drive in the window."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from edps.vehicle.model import Vehicle
from sim.road.route import Route
from sim.settings import Settings
from ui.scene.display import Display


@dataclass(frozen=True)
class DriveSetup:
    settings: Settings
    display: Display = field(default_factory=Display)
    participant: str = ""
    input_spec: str | None = None
    kit_file: Path | None = None
    out: Path | None = None
    sound: bool = True
    extra: dict[str, Any] = field(default_factory=dict)  # more keys for session.json
    patience_s: float | None = None  # with nobody there, how long to wait for a device or the disk
    rumble: bool = True  # of a gamepad; a wheel is never shaken
    markers: str | None = None  # "serial:PORT" or "lsl"
    operator: bool = False  # a second window, for the operator
    monitor: int | None = None  # of the participant's window, counted from 1
    operator_monitor: int | None = None
    route: Route | None = None  # these two stand in for the files that `settings` names
    vehicle: Vehicle | None = None
