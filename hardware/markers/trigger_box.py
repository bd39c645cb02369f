"""A trigger box on a serial port: a marker is its code as one byte, and then 0."""

import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

import serial

from edps.errors import InputError
from hardware.devices.table import DeviceTable
from hardware.markers.base import Markers
from hardware.markers.codes import CODES
from hardware.serial_box.port import BACKEND, open_port

PULSE_S = 0.010
# Markers of one step share the line: each pulse is cut short, so that the next is not late.
SHORT_PULSE_S, GAP_S = 0.004, 0.002
CHECK_S, WRITE_TIMEOUT_S = 0.2, 0.05


class TriggerBox(Markers):
    """A thread writes. While the box is away its markers are dropped, as a late one would lie."""

    def __init__(self, port_and_baud: str) -> None:
        self._table = _table(port_and_baud)
        self._waiting: SimpleQueue[int | None] = SimpleQueue()  # None ends the thread
        self._port: serial.Serial | None = None
        self._connect()
        self._thread = threading.Thread(target=self._run, name="markers", daemon=True)
        self._thread.start()

    def send(self, name: str) -> None:
        code = CODES[name]
        if self._port:
            self._waiting.put(code)

    def close(self) -> None:
        self._waiting.put(None)
        self._thread.join(timeout=2)

    def _run(self) -> None:
        while (code := self._next_code()) is not None:
            if self._port:
                self._serve(self._port, code)
            elif not code:
                self._connect()
        self._disconnect()

    def _next_code(self) -> int | None:
        """0 when there has been nothing to send for a while."""
        try:
            return self._waiting.get(timeout=CHECK_S)
        except Empty:
            return 0

    def _serve(self, port: serial.Serial, code: int) -> None:
        try:
            if code:
                self._pulse(port, code)
            else:
                port.read(4096)  # notices an unplug before a marker is lost, and drops any echo
        except Exception as error:  # an unplug raises one of several unrelated types
            blocked = isinstance(error, serial.SerialTimeoutException)
            self._fail(f"{self._table.port} {'takes no data' if blocked else 'is unplugged'}.")

    def _pulse(self, port: serial.Serial, code: int) -> None:
        port.write(bytes([code]))
        ends_s = time.perf_counter() + PULSE_S
        time.sleep(SHORT_PULSE_S)  # on Windows only sleep is this fine: timeouts come in 16 ms
        while self._waiting.empty() and (left_s := ends_s - time.perf_counter()) > 0:
            time.sleep(min(left_s, 0.001))
        port.write(b"\0")
        time.sleep(GAP_S)

    def _connect(self) -> None:
        try:
            self._port = open_port(self._table, WRITE_TIMEOUT_S)
        except InputError as error:
            if not self.fault:  # the first cause is the one to tell
                self._fail(str(error))
        else:
            self.fault = None

    def _fail(self, why: str) -> None:
        self.fault = f"Markers are not reaching the trigger box. {why}"
        self._disconnect()

    def _disconnect(self) -> None:
        port, self._port = self._port, None
        if port:
            with suppress(Exception):
                if self.fault:
                    port.reset_output_buffer()  # or a box that wakes would get stale markers
            with suppress(Exception):
                port.close()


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
