"""Pads and wheels through the `inputs` package: evdev on Linux, XInput on Windows."""

import importlib
import struct
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from edps.errors import InputError
from hardware.devices.base import Device, State
from hardware.devices.table import DeviceTable, numbered

IDLE_S, RESCAN_S = 0.002, 0.5
_PERMISSION = (
    "Add yourself to the `input` group (`sudo usermod -aG input $USER`), then log in anew."
)


class _Reader:
    """A read blocks and cannot be cancelled, so a pad keeps one thread until it is unplugged."""

    def __init__(self, pad: Any) -> None:
        self.values: dict[str, float] = {}
        self.events = self.unknown = 0
        self.trouble: str | None = None
        fetch = pad._do_iter

        def fetch_or_rest() -> Any:
            """Without a rest, `inputs` spins a core on Windows and at the end of a file."""
            if not (events := fetch()):
                time.sleep(IDLE_S)
            return events

        pad._do_iter = fetch_or_rest
        threading.Thread(target=self._run, args=(pad,), name="inputs", daemon=True).start()

    def _run(self, pad: Any) -> None:
        while not self.trouble:
            try:
                for event in pad.read():
                    self.events += 1
                    if event.ev_type in ("Absolute", "Key"):
                        self.values = self.values | {event.code.lower(): float(event.state)}
            except (IndexError, struct.error):  # real wheels have buttons that `inputs` lacks
                self.unknown += 1
            except PermissionError:
                self.trouble = f"may not be read. {_PERMISSION}"
            except Exception:
                self.trouble = "is unplugged. Plug it in again."


_readers: dict[str, _Reader] = {}


def _pads(rescan: bool) -> list[tuple[DeviceTable, Any]]:
    try:
        inputs = importlib.import_module("inputs")
        if rescan:
            importlib.reload(inputs)  # a second DeviceManager would crash
    except Exception as error:  # importing scans the devices, and a stale entry breaks that
        raise InputError(
            f"The `inputs` back end cannot start ({error!r}). Use --input joystick instead."
        ) from None
    pads, backend = list(inputs.devices.gamepads), InputsDevice.backend
    tables = numbered(DeviceTable(backend=backend, name=p.name, usb_id=_usb_id(p)) for p in pads)
    return list(zip(tables, pads, strict=True))


def _usb_id(pad: Any) -> str | None:
    with suppress(OSError, AttributeError):
        folder = Path("/sys/class/input", pad.get_char_name(), "device", "id")
        return ":".join(
            (folder / part).read_text("ascii").strip() for part in ("vendor", "product")
        )
    return None


class InputsDevice(Device):
    backend = spec = "inputs"
    none_found = "`inputs` found no gamepad. It cannot see wheels on Windows: use --input joystick."
    silent_until_moved = True

    def __init__(self, table: DeviceTable, channels: frozenset[str] | None) -> None:
        super().__init__(table, channels)
        reader = self._attach(rescan=False) or self._attach(rescan=True)
        if not reader:
            raise InputError(f"{self.label} is not plugged in. `devices` lists what is.")
        self._reader = reader
        self._search: threading.Thread | None = None

    @classmethod
    def find(cls) -> list[DeviceTable]:
        return [table for table, _ in _pads(rescan=False)]

    def read(self) -> State:
        reader = self._reader
        self.updates = reader.events
        if not reader.trouble:
            return State(reader.values)
        if not (self._search and self._search.is_alive()):
            self._search = threading.Thread(target=self._look_again, daemon=True)
            self._search.start()
        return State({}, fault=f"{self.label} {reader.trouble}")

    def is_button(self, channel: str) -> bool:
        return not channel.startswith("abs_") or channel.startswith("abs_hat")

    def counts(self) -> dict[str, int]:
        return {"unknown_events": self._reader.unknown}

    def _look_again(self) -> None:
        time.sleep(RESCAN_S)
        with suppress(InputError):
            self._reader = self._attach(rescan=True) or self._reader

    def _attach(self, rescan: bool) -> _Reader | None:
        for table, pad in _pads(rescan):
            if self.table.among([table]):
                key = f"{pad.get_char_device_path()} {table.name} {table.index}"
                if key in _readers and _readers[key].trouble and not rescan:
                    return None  # that list of pads is from before it was unplugged
                if key not in _readers or _readers[key].trouble:
                    _readers[key] = _Reader(pad)
                return _readers[key]
        return None
