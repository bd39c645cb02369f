"""What every back end offers."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from edps.errors import InputError
from hardware.devices.table import DeviceTable

EVERY_CHANNEL = frozenset[str]()


class State(NamedTuple):
    """The latest value of each channel. With a `fault`, there are none."""

    values: Mapping[str, float]
    age_ms: float = 0.0
    fault: str | None = None
    final: bool = False  # waiting will not cure the fault


class NoGuessError(InputError):
    """A device with no kit cannot be read without the risk of misreading it."""

    def __init__(self, message: str, final: bool = False) -> None:
        super().__init__(message)
        self.final = final


class Device:
    """A back end is a subclass, listed in `hardware.backends`."""

    backend: ClassVar[str]  # its name in a kit
    spec: ClassVar[str]  # what --input calls it
    none_found: ClassVar[str]
    # Whether its first values can be made up, so that pedals must be seen at rest after a replug.
    may_guess = True
    silent_until_moved = False  # whether a channel is missing from its values until then

    def __init__(self, table: DeviceTable, channels: frozenset[str] | None) -> None:
        """`channels` are those to read: None for the usual ones, or EVERY_CHANNEL."""
        self.table = table
        self.updates = 0  # readings or events received
        self.notices: list[str] = []

    @classmethod
    def find(cls) -> list[DeviceTable]:
        """All that are plugged in. Nothing is disturbed."""
        raise NotImplementedError

    @classmethod
    def asked_for(cls, port: str) -> list[DeviceTable]:
        """What `--input` stands for; never nothing. `port` is whatever follows a colon."""
        if found := cls.find():
            return found
        raise InputError(cls.none_found)

    @property
    def label(self) -> str:
        return self.table.label

    @property
    def written(self) -> Mapping[str, str]:
        """A value of each channel as it was sent, if that is as text."""
        return {}

    def read(self) -> State:
        """Never waits."""
        raise NotImplementedError

    def span(self, channel: str) -> float | None:
        """The width of a channel's range, where the back end knows it."""
        return None

    def is_button(self, channel: str) -> bool | None:
        """None where the back end cannot tell."""
        return None

    def handle(self, event: Any) -> None:
        """Hear one of the window's events."""

    def rumble(self, strength: float, seconds: float) -> None:
        """Shake, if it is a gamepad."""

    def counts(self) -> dict[str, int]:
        return {}

    def close(self) -> None:
        """Let go of the device."""
