"""A kit: which channel of which device is each control, and its range."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from edps.errors import InputError
from edps.files import library
from edps.files.save import save_with_backup
from edps.files.schema import Name, PlacedError, Table, validate
from edps.files.toml import read_toml, toml_text
from hardware.backends import BACKENDS
from hardware.devices.table import DeviceTable

AT_REST = 0.04  # of a pedal's travel, unless its dead zone is wider
DeadZone = Annotated[float, Field(ge=0, le=0.5)]
Curve = Annotated[float, Field(ge=0.2, le=5)]


class Binding(Table):
    device: str
    channel: Name

    @property
    def key(self) -> str:
        return self.channel.strip().lower()


class Pedal(Binding):
    """Also a button, which counts as down past half way."""

    rest: float
    full: float
    dead_zone: DeadZone = 0.01
    curve: Curve = 1.0

    @model_validator(mode="after")
    def _travels(self) -> Self:
        if self.rest == self.full:
            raise PlacedError(("full",), "is the same as rest. Calibrate again")
        return self

    def travel(self, raw: float) -> float:
        return (raw - self.rest) / (self.full - self.rest)

    def value(self, raw: float) -> float:
        return _shaped(self.travel(raw), self.dead_zone, self.curve)

    def at_rest(self, raw: float) -> bool:
        return self.travel(raw) <= max(self.dead_zone, AT_REST)


class Wheel(Binding):
    left: float
    centre: float
    right: float
    dead_zone: DeadZone = 0.0
    curve: Curve = 1.0

    @model_validator(mode="after")
    def _turns_both_ways(self) -> Self:
        if (self.left - self.centre) * (self.right - self.centre) >= 0:
            raise PlacedError(("centre",), "must lie between left and right. Calibrate again")
        return self

    def value(self, raw: float) -> float:
        right, left = ((raw - self.centre) / (end - self.centre) for end in (self.right, self.left))
        return _shaped(right, self.dead_zone, self.curve) - _shaped(
            left, self.dead_zone, self.curve
        )


def _shaped(travel: float, dead_zone: float, curve: float) -> float:
    return float(min(max((travel - dead_zone) / (1 - dead_zone), 0.0), 1.0) ** curve)


class Kit(Table):
    format: Literal[1]
    name: Name
    devices: Annotated[dict[str, DeviceTable], Field(min_length=1, max_length=8)]
    throttle: Pedal
    brake: Pedal
    steer: Wheel | None = None
    assist_button: Pedal | None = None
    pause_button: Pedal | None = None

    @model_validator(mode="after")
    def _can_be_opened(self) -> Self:
        for name, device in self.devices.items():
            place = "devices", name, "backend"
            if device.backend not in BACKENDS:
                known = ", ".join(BACKENDS)
                raise PlacedError(place, f"is {device.backend!r}, which is not one of: {known}")
            if "PORT" in BACKENDS[device.backend].spec and not (device.port or device.usb_id):
                raise PlacedError(place, "needs a port or a usb_id. Add one")
        return self

    @model_validator(mode="after")
    def _is_wired(self) -> Self:
        for control, binding in self.bindings():
            if binding.device not in self.devices:
                raise PlacedError((control, "device"), f"is not one of: {', '.join(self.devices)}")
        if self.shares_an_axis and self.throttle.travel(self.brake.full) > AT_REST:
            raise PlacedError(("brake", "channel"), "is the accelerator too. Calibrate again")
        return self

    @property
    def shares_an_axis(self) -> bool:
        return (self.throttle.device, self.throttle.key) == (self.brake.device, self.brake.key)

    def bindings(self) -> Iterator[tuple[str, Binding]]:
        return ((name, value) for name, value in self if isinstance(value, Binding))

    def channels_of(self, device: str) -> frozenset[str]:
        return frozenset(binding.key for _, binding in self.bindings() if binding.device == device)

    def table(self) -> dict[str, object]:
        return self.model_dump(exclude_unset=True, exclude_none=True)


def kits_folder() -> Path:
    return library.home() / "kits"


def load_kit(name_or_file: str | Path) -> Kit:
    path = Path(name_or_file)
    if not path.exists() and (saved := kits_folder() / f"{name_or_file}.toml").is_file():
        path = saved
    return validate(Kit, read_toml(path), str(path))


def save_kit(kit: Kit, path: Path | None = None) -> Path:
    """An older kit of the same name is kept beside it as a .bak file."""
    path = path or kits_folder() / f"{library.file_stem(kit.name)}.toml"
    save_with_backup(path, toml_text(kit.table(), ["A kit for EDPS Drive, made by `calibrate`."]))
    return path


def saved_kits() -> list[tuple[Path, Kit | InputError]]:
    """Newest first. A damaged one comes with its error, and hides none of the others."""
    found: list[tuple[Path, Kit | InputError]] = []
    paths = (path for path in kits_folder().glob("[!.]*.toml") if path.is_file())
    for path in sorted(paths, key=lambda path: -path.stat().st_mtime):
        try:
            found.append((path, load_kit(path)))
        except InputError as error:
            found.append((path, error))
    return found
