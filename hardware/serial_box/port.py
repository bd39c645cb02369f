"""Find and open serial ports, and say what to do when that fails."""

import errno
import sys
from contextlib import suppress

import serial
from serial.tools.list_ports import comports

from edps.errors import InputError
from hardware.devices.table import DeviceTable, numbered

BACKEND = "serial"
_PERMISSION_CURES = {
    "linux": "Add yourself to the port's group (`sudo usermod -aG dialout $USER`, or uucp on "
    "Arch), then log out and in.",
    "darwin": "Use the port's /dev/cu.* name, and allow the accessory in Privacy & Security.",
}
_MISSING_CURES = {
    "win32": "Plug it in, and find its COM number under Ports in Device Manager.",
    "linux": "Plug it in; it appears as /dev/ttyACM0 or /dev/ttyUSB0.",
    "darwin": "Plug it in; it appears as /dev/cu.usbmodem* or /dev/cu.usbserial*.",
}
_BUSY_CURE = "Close the program that has it open, such as the Arduino serial monitor."


def find() -> list[DeviceTable]:
    """Every port that the system lists, without opening any. Only USB ports have a `usb_id`."""
    return numbered(
        DeviceTable(
            backend=BACKEND,
            name=port.product or port.description.replace("n/a", ""),
            usb_id=f"{port.vid:04x}:{port.pid or 0:04x}" if port.vid else None,
            port=port.device,
            serial_number=port.serial_number or None,
        )
        for port in sorted(comports())
    )


def open_port(table: DeviceTable, write_timeout_s: float | None = None) -> serial.Serial:
    """The very port that the table names. Reading it never waits."""
    name = table.port or str(table.usb_id)
    try:
        port = serial.serial_for_url(name, table.baud, timeout=0, exclusive=True, do_not_open=True)
        port.write_timeout = write_timeout_s
        port.dtr, port.rts = table.dtr, table.rts  # before opening, or some boards restart twice
        port.open()
    except Exception as error:  # pyserial also lets ValueError and termios.error through
        raise InputError(explain(name, error)) from None
    if sys.platform == "linux":
        with suppress(AttributeError, ValueError, OSError):  # a URL or a pty has no such mode
            port.set_low_latency_mode(True)  # FTDI adapters otherwise hold bytes for 16 ms
    return port


def explain(port: str, error: Exception, system: str = sys.platform) -> str:
    # On Windows pyserial keeps only the text of the system's error.
    number, text = getattr(error, "errno", None), str(error)
    denied = number == errno.EACCES or "PermissionError" in text
    if number in (errno.EBUSY, errno.EAGAIN) or (denied and system == "win32"):
        return f"The port {port} is busy. {_BUSY_CURE}"
    if denied:
        cure = _PERMISSION_CURES.get(system, _PERMISSION_CURES["linux"])
        return f"You have no permission to use {port}. {cure}"
    if number == errno.ENOENT or "FileNotFoundError" in text:
        cure = _MISSING_CURES.get(system, "Plug it in.")
        return f"There is no port {port}. {cure} `devices` lists the ports."
    return f"{port} cannot be opened as a serial port ({text}). `devices` lists the ports."
