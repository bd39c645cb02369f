"""The table of back ends, and the input specs that choose among them."""

from collections.abc import Callable
from typing import NamedTuple

from edps.errors import InputError
from hardware.devices import inputs_device, sdl
from hardware.devices.base import Device
from hardware.kit import DeviceTable
from hardware.serial_box import port as serial_port
from hardware.serial_box.device import SerialDevice

EVERY_CHANNEL = frozenset[str]()


class Backend(NamedTuple):
    find: Callable[[], list[DeviceTable]]
    open: Callable[[DeviceTable, frozenset[str] | None], Device]


BACKENDS = {
    "sdl": Backend(sdl.find, lambda table, channels: sdl.SdlDevice(table)),
    "inputs": Backend(
        inputs_device.find, lambda table, channels: inputs_device.InputsDevice(table)
    ),
    "serial": Backend(serial_port.find, SerialDevice),
}
_NOTHING_FOUND = {
    "joystick": "No wheel or gamepad was found. Plug it in, or see docs/rig.md.",
    "inputs": "`inputs` found no gamepad. It cannot see wheels on Windows: use --input joystick.",
}


def open_device(table: DeviceTable, channels: frozenset[str] | None) -> Device:
    """`channels` are those to read: None for the usual ones, or EVERY_CHANNEL."""
    return BACKENDS[table.backend].open(table, channels)


def devices_for(spec: str) -> list[DeviceTable]:
    """What `joystick`, `inputs` or `serial:PORT` stands for; never nothing."""
    kind, _, port = spec.partition(":")
    if kind == "serial" and port:
        listed = [table for table in serial_port.find() if table.port.lower() == port.lower()]
        return listed[:1] or [DeviceTable(backend="serial", port=port)]
    if spec not in _NOTHING_FOUND:
        raise InputError(
            f"Unknown input {spec!r}. Give keyboard, joystick, inputs, or serial:PORT such as "
            "serial:COM3 or serial:/dev/ttyACM0."
        )
    if found := BACKENDS["sdl" if spec == "joystick" else spec].find():
        return found
    raise InputError(_NOTHING_FOUND[spec])


def likely_devices() -> list[DeviceTable]:
    """What may be a control. Built-in and Bluetooth ports are left alone unless asked for."""
    return [*sdl.find(), *(table for table in serial_port.find() if table.usb_id)]
