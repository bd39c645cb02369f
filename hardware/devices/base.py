"""What every back end offers."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hardware.kit import DeviceTable


class State(NamedTuple):
    """The latest value of each channel. With a `fault`, there are none."""

    values: Mapping[str, float]
    age_ms: float = 0.0
    fault: str | None = None


class Device:
    # Whether its first values can be made up, so that pedals must be seen at rest after a replug.
    may_guess = True

    def __init__(self, table: DeviceTable) -> None:
        self.table = table
        self.updates = 0  # lines or events received
        self.notices: list[str] = []

    @property
    def label(self) -> str:
        table = self.table
        return " on ".join(filter(None, (table.name, table.port))) or table.usb_id or table.backend

    def read(self) -> State:
        """Never waits."""
        raise NotImplementedError

    def span(self, channel: str) -> float | None:
        """The width of a channel's range, where the back end knows it."""
        return None

    def handle(self, event: Any) -> None:
        """Hear one of the window's events."""

    def rumble(self, strength: float, seconds: float) -> None:
        """Shake, if it can."""

    def counts(self) -> dict[str, int]:
        return {}

    def close(self) -> None:
        """Let go of the device."""
