"""How a kit names a device, and how that device is found again."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StringConstraints

from edps.files.schema import Table


def _lowest_first(scale: list[float]) -> list[float]:
    if scale[0] >= scale[1]:
        raise ValueError("must give the lowest value first")
    return scale


ChannelKey = Annotated[str, StringConstraints(strip_whitespace=True, to_lower=True)]
Scale = Annotated[list[float], Field(min_length=2, max_length=2), AfterValidator(_lowest_first)]


class DeviceTable(Table):
    backend: str
    name: str = ""
    usb_id: Annotated[str, Field(pattern=r"^[0-9a-fA-F]{4}:[0-9a-fA-F]{4}$")] | None = None
    index: Annotated[int, Field(ge=0)] = 0  # among identical devices
    # The rest are for devices on a port.
    port: str = ""
    serial_number: str | None = None
    baud: Annotated[int, Field(ge=300, le=12_000_000)] = 115_200
    dtr: bool = True
    rts: bool = True
    scale: Scale = Field(default=[0.0, 1023.0])
    scales: dict[ChannelKey, Scale] = Field(default={})  # of channels that have their own
    silence_s: Annotated[float, Field(ge=0.02, le=5)] = 0.25

    @property
    def label(self) -> str:
        return " on ".join(filter(None, (self.name, self.port))) or self.usb_id or self.backend

    def among(self, present: Sequence[Self]) -> Self | None:
        """Which of the devices that are plugged in this one is.

        By serial number, then by port, then by USB id, since drivers change names and plugs change
        ports. A box that has left its port is followed only if no other could be taken for it.
        """
        alike = [other for other in present if self._is_like(other)]
        numbered = [o for o in alike if o.serial_number and o.serial_number == self.serial_number]
        if not self.port:
            return next(iter(numbered or (o for o in alike if o.index == self.index)), None)
        in_place = [o for o in numbered or alike if o.port.casefold() == self.port.casefold()]
        if in_place or numbered:
            return (in_place or numbered)[0]
        moved = [o for o in alike if self.usb_id and not (self.serial_number and o.serial_number)]
        return moved[0] if len(moved) == 1 and moved[0].usb_id else None

    def _is_like(self, other: Self) -> bool:
        if self.backend != other.backend:
            return False
        if self.usb_id and other.usb_id:
            return self.usb_id.lower() == other.usb_id.lower()
        return bool(self.port) or (not other.port and self.name == other.name)


def numbered(tables: Iterable[DeviceTable]) -> list[DeviceTable]:
    """With identical devices told apart by their order."""
    found, seen = [], Counter[str]()
    for table in tables:
        kind = table.usb_id or table.port or table.name
        found.append(table.model_copy(update={"index": seen[kind]}))
        seen[kind] += 1
    return found
