"""Everything that is chosen before a drive in the window."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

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
