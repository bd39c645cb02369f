"""Every device at once, with the recent values of all its channels."""

from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from edps.errors import InputError
from hardware.backends import devices_for, likely_devices, open_device
from hardware.devices.base import EVERY_CHANNEL, Device
from hardware.devices.table import DeviceTable
from hardware.kit import Kit, saved_kits

MEMORY_S = 1.0


class Channel(NamedTuple):
    device: Device
    name: str

    @property
    def is_button(self) -> bool | None:
        return self.device.is_button(self.name)


class Survey:
    """With no `specs`, it watches the likely devices, and those plugged in later.

    Opening a port restarts whatever is on it, which may be other equipment. So a port that neither
    a spec nor a saved kit names stays in `unasked` until it is given to `allow`.
    """

    def __init__(self, specs: Sequence[str] = ()) -> None:
        self._asked = [table for spec in specs for table in devices_for(spec)]
        self.devices: list[Device] = []
        self.refused: list[tuple[DeviceTable, str]] = []
        self.unasked: list[DeviceTable] = []
        self._allowed: list[DeviceTable] = []
        self.faults: dict[Device, str] = {}
        self.values: dict[Channel, float] = {}
        self.time_s = 0.0
        self._history: deque[tuple[float, dict[Channel, float], dict[Device, int]]] = deque()
        self.look()

    def look(self) -> None:
        """Open whatever is new."""
        self.refused, self.unasked = [], []
        for table in self._asked or likely_devices():
            if any(_is_at(device.table, table) for device in self.devices):
                continue
            if table.port and not (self._asked or self._is_named(table)):
                self.unasked.append(table)
                continue
            try:
                self.devices.append(open_device(table, EVERY_CHANNEL))
            except InputError as error:
                self.refused.append((table, str(error)))

    def allow(self, table: DeviceTable) -> None:
        self._allowed.append(table)
        self.look()

    def handle(self, event: Any) -> None:
        for device in self.devices:
            device.handle(event)

    def update(self, dt_s: float) -> None:
        states = {device: device.read() for device in self.devices}
        self.time_s += dt_s
        self.faults = {device: state.fault for device, state in states.items() if state.fault}
        self.values = {
            Channel(device, name): value
            for device, state in states.items()
            for name, value in state.values.items()
        }
        self._history.append((self.time_s, self.values, {d: d.updates for d in self.devices}))
        while len(self._history) > 2 and self._history[1][0] <= self.time_s - MEMORY_S:
            self._history.popleft()

    def recent(self, channel: Channel, seconds: float = MEMORY_S) -> list[float]:
        since_s = self.time_s - seconds
        return [
            seen[channel] for at_s, seen, _ in self._history if at_s >= since_s and channel in seen
        ]

    def noise(self, channel: Channel, seconds: float = MEMORY_S) -> float:
        """Highest less lowest."""
        values = self.recent(channel, seconds)
        return max(values, default=0) - min(values, default=0)

    def rate_hz(self, device: Device) -> float:
        """Lines or events a second. SDL and `inputs` send events only while something moves."""
        if len(self._history) < 2:
            return 0.0
        since_s, _, updates = self._history[0]
        return (device.updates - updates.get(device, 0)) / max(self.time_s - since_s, 1e-3)

    def close(self) -> None:
        for device in self.devices:
            device.close()
        self.devices, self.values, self.faults = [], {}, {}

    def _is_named(self, table: DeviceTable) -> bool:
        kits = (kit for _, kit in saved_kits() if isinstance(kit, Kit))
        named = [*self._allowed, *(device for kit in kits for device in kit.devices.values())]
        return any(_is_at(device, table) for device in named)


def _is_at(device: DeviceTable, listed: DeviceTable) -> bool:
    """Beyond doubt, so not by a USB id that the port shares with every board of its make."""
    sure = device.port == listed.port or (device.serial_number and listed.serial_number)
    return bool(sure and device.among([listed]))
