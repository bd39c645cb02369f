"""The table of back ends, and the input specs that choose among them."""

from edps.errors import InputError
from hardware.devices.base import Device
from hardware.devices.inputs_device import InputsDevice
from hardware.devices.sdl import SdlDevice
from hardware.devices.table import DeviceTable
from hardware.serial_box.device import SerialDevice

BACKENDS: dict[str, type[Device]] = {
    kind.backend: kind for kind in (SdlDevice, InputsDevice, SerialDevice)
}
SPECS = [kind.spec for kind in BACKENDS.values()]


def open_device(table: DeviceTable, channels: frozenset[str] | None) -> Device:
    return BACKENDS[table.backend](table, channels)


def spec_of(table: DeviceTable) -> str:
    return BACKENDS[table.backend].spec.replace("PORT", table.port)


def devices_for(spec: str) -> list[DeviceTable]:
    """What a spec such as `joystick` or `serial:COM3` stands for; never nothing."""
    name, _, port = spec.partition(":")
    for kind in BACKENDS.values():
        if kind.spec == (f"{name}:PORT" if port else spec):
            return kind.asked_for(port)
    raise InputError(
        f"Unknown input {spec!r}. Give one of keyboard, {', '.join(SPECS)}. "
        "A port is named as in serial:COM3 or serial:/dev/ttyACM0."
    )


def likely_devices() -> list[DeviceTable]:
    """What may be a control. Built-in and Bluetooth ports are left out unless asked for."""
    return [*SdlDevice.find(), *(table for table in SerialDevice.find() if table.usb_id)]
