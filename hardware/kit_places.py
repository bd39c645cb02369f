"""Where a kit's devices are now."""

from contextlib import suppress
from pathlib import Path

from edps.errors import InputError
from hardware.backends import BACKENDS, devices_for
from hardware.devices.table import DeviceTable
from hardware.kit import Kit


def is_plugged_in(kit: Kit, asked: list[DeviceTable]) -> bool:
    """All of its devices are there, and one of them was asked for, if any were."""
    backends = {table.backend for table in kit.devices.values()}
    with suppress(InputError):
        listed = [table for backend in backends for table in BACKENDS[backend].find()]
        listed += [table for table in asked if table not in listed]
        found = [device.among(listed) for device in kit.devices.values()]
        return all(found) and (not asked or any(table in asked for table in found))
    return False


def on_port(kit: Kit, spec: str, source: Path) -> Kit:
    """`--input serial:PORT` moves a kit's serial device to that port."""
    wanted = devices_for(spec)[0]
    name = next((name for name, t in kit.devices.items() if t.backend == wanted.backend), None)
    if name is None:
        raise InputError(f"{source}: this kit has no device for --input {spec}. Leave --input out.")
    if not wanted.port:
        return kit
    place = {"port": wanted.port, "usb_id": None, "serial_number": None}
    moved = kit.devices[name].model_copy(update=place)
    return kit.model_copy(update={"devices": kit.devices | {name: moved}})
