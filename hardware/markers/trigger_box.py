"""A trigger box on a serial port: a marker is its code as one byte, and then 0."""

import multiprocessing
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

import serial

from edps.errors import InputError
from hardware.devices.table import DeviceTable
from hardware.markers.base import Markers
from hardware.markers.codes import CODES
from hardware.serial_box.port import BACKEND, open_port

PULSE_S = 0.010
# A take-over is three markers in one step. Their pulses are cut short, so that none is 10 ms late.
SHORT_PULSE_S, GAP_S = 0.002, 0.001
CHECK_S, WRITE_TIMEOUT_S, START_S, STOP_S = 0.2, 0.5, 20.0, 2.0
STOP = 0
LOST = "Markers are not reaching the trigger box."


class TriggerBox(Markers):
    """A process of its own writes: a thread would wait its turn behind the drawing of a frame."""

    def __init__(self, port_and_baud: str) -> None:
        table, context = _table(port_and_baud), multiprocessing.get_context("spawn")
        self._link, theirs = context.Pipe()
        self._writer = context.Process(target=_write, args=(table, theirs), daemon=True)
        self._writer.start()
        theirs.close()
        self._fault = f"{LOST} {table.port} has not opened yet."
        with suppress(OSError):
            self._link.poll(START_S)

    @property
    def fault(self) -> str | None:
        try:
            while not self._link.closed and self._link.poll():
                self._fault = self._link.recv()
        except (EOFError, OSError):
            self._fault = f"{LOST} The process that writes them has ended."
        return self._fault

    def send(self, name: str) -> None:
        """While the box is away its markers are dropped, as a late one would lie."""
        if not self.fault:
            with suppress(OSError):
                self._link.send(CODES[name])

    def close(self) -> None:
        time.sleep(2 * PULSE_S)  # or the last pulse would be cut short
        with self._link, suppress(OSError):
            self._link.send(STOP)
            self._writer.join(STOP_S)
        self._writer.kill()


def _write(table: DeviceTable, link: "Connection[Any, Any]") -> None:
    """Takes codes from the link, and tells it of each fault, and None when the box is ready."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # after Ctrl-C the drive still marks its end
    is_told = False  # of the present fault: its first cause is the one to tell
    with suppress(EOFError, OSError):  # the program has gone
        while True:
            try:
                with _opened(table) as port:
                    is_told = False
                    link.send(None)
                    _serve(port, link)
                return
            except InputError as error:
                if not is_told:
                    link.send(f"{LOST} {error}")
                is_told = True
            while link.poll(CHECK_S):  # codes that were on their way are dropped
                if link.recv() == STOP:
                    return


@contextmanager
def _opened(table: DeviceTable) -> Iterator[serial.Serial]:
    port = open_port(table, WRITE_TIMEOUT_S)
    try:
        yield port
    except InputError:
        with suppress(Exception):
            port.reset_output_buffer()  # or a box that wakes would get stale markers
        raise
    finally:
        with suppress(Exception):
            port.close()


def _serve(port: serial.Serial, link: "Connection[Any, Any]") -> None:
    while (code := link.recv() if link.poll(CHECK_S) else None) != STOP:
        try:
            if code:
                _pulse(port, code, link)
            else:
                port.read(4096)  # notices an unplug before a marker is lost, and drops any echo
        except serial.SerialTimeoutException:
            raise InputError(f"{port.port} takes no data.") from None
        except Exception:  # an unplug raises one of several unrelated types
            raise InputError(f"{port.port} is unplugged.") from None


def _pulse(port: serial.Serial, code: int, link: "Connection[Any, Any]") -> None:
    port.write(bytes([code]))
    ends_s = time.perf_counter() + PULSE_S
    time.sleep(SHORT_PULSE_S)  # on Windows only sleep is this fine: timeouts come in 16 ms
    with suppress(OSError):  # even if the program has gone, the line must return to 0
        while not link.poll() and (left_s := ends_s - time.perf_counter()) > 0:
            time.sleep(min(left_s, GAP_S))
    port.write(b"\0")
    time.sleep(GAP_S)


def _table(port_and_baud: str) -> DeviceTable:
    port, at, baud = port_and_baud.rpartition("@")
    if not at:
        return DeviceTable(backend=BACKEND, port=port_and_baud)
    try:
        return DeviceTable(backend=BACKEND, port=port, baud=int(baud))
    except ValueError:
        raise InputError(
            f"The baud rate of the trigger box is {baud!r}. Give one such as serial:{port}@9600."
        ) from None
