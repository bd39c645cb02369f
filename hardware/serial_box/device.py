"""A pedal box on a serial line. A thread drains the port; nothing is ever written to it."""

import math
import threading
import time
from contextlib import suppress
from itertools import cycle

from edps.errors import InputError
from hardware.devices.base import Device, State
from hardware.kit import DeviceTable
from hardware.serial_box.lines import LineReader
from hardware.serial_box.port import open_port

IDLE_S, REOPEN_S, REPEAT_NOTICE_S = 0.001, 0.2, 10.0
BAUD_RATES = (9600, 57_600, 38_400, 19_200, 250_000, 230_400, 115_200)
BAUD_TRIAL_S, RESTART_S = 0.8, 3.5  # opening the port restarts an Uno, which takes 2 to 3 s


class SerialDevice(Device):
    """`wanted` is as for `LineReader`. When it is empty, the line's settings are searched for."""

    may_guess = False

    def __init__(self, table: DeviceTable, wanted: frozenset[str] | None) -> None:
        super().__init__(table)
        self._exploring = wanted == frozenset()
        low, high = (-math.inf, math.inf) if self._exploring else table.scale
        self._lines = LineReader(wanted, (low, high))
        self._port = open_port(table)
        self._bauds = cycle(BAUD_RATES)
        self._heard_s = self._tried_s = time.perf_counter()
        self._noticed_s, self._noticed = -math.inf, 0
        self._bytes = 0  # since the last good line
        waiting = f"Waiting for {self.label}. A board can take 3 s to restart."
        self._latest = State({}, fault=waiting), self._heard_s
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="serial", daemon=True)
        self._thread.start()

    def read(self) -> State:
        (state, heard_s), now_s, lines = self._latest, time.perf_counter(), self._lines
        if lines.outside > self._noticed and now_s > self._noticed_s + REPEAT_NOTICE_S:
            assert lines.last_outside
            self._noticed_s, self._noticed = now_s, lines.outside
            (channel, value), (low, high) = lines.last_outside, self.table.scale
            self.notices.append(
                f"{self.label} sent {value:g} as {channel}, which is out of range: the scale is "
                f"{low:g} to {high:g}. Calibrate, or set `scale` in the kit."
            )
        return State(state.values, (now_s - heard_s) * 1e3, state.fault)

    def counts(self) -> dict[str, int]:
        lines = self._lines
        return {
            "good_lines": lines.good,
            "bad_lines": lines.bad,
            "out_of_range_lines": lines.outside,
        }

    def close(self) -> None:
        self._closing.set()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                self._drain()
            except Exception:  # an unplug raises one of several unrelated types
                self._fail(f"{self.label} is unplugged. Plug it in again.")
                self._reopen()
        self._release()

    def _drain(self) -> None:
        data, now_s = self._port.read(65_536), time.perf_counter()
        self._bytes += len(data)
        if data and (values := self._lines.feed(data)):
            self._latest, self._heard_s, self._bytes = (State(values), now_s), now_s, 0
            self.updates = self._lines.good
        elif self._latest[0].fault:
            self._search(now_s)
        # Judged here, just after a read, so that a stall of the whole program is no silence.
        elif now_s - self._heard_s > self.table.silence_s:
            self._fail(self._unreadable() if self._bytes > 20 else self._silent())
        if len(data) < 1024:
            time.sleep(IDLE_S)

    def _search(self, now_s: float) -> None:
        """No good line has come for a while: say why, and try other settings if that is allowed."""
        if now_s - self._tried_s < (BAUD_TRIAL_S if self._bytes > 200 else RESTART_S):
            return
        noisy, self._bytes, self._tried_s = self._bytes > 20, 0, now_s
        self._latest = State({}, fault=self._unreadable() if noisy else self._silent()), now_s
        if self._exploring and noisy:
            self.table = self.table.model_copy(update={"baud": next(self._bauds)})
            self._port.baudrate = self.table.baud
        elif self._exploring:  # these lines hold some boards in reset, and wake others
            lines_on = not self.table.dtr
            with suppress(OSError):  # a pty has no such lines
                self._port.dtr = self._port.rts = lines_on
                self.table = self.table.model_copy(update={"dtr": lines_on, "rts": lines_on})

    def _silent(self) -> str:
        return f"{self.label} is silent. Check its cable and its power."

    def _unreadable(self) -> str:
        return (
            f"{self.label} sends lines that cannot be read at {self.table.baud} baud, such as "
            f"{self._lines.last_bad[:30]!r}. Calibrate, or check the kit's `baud` and channels."
        )

    def _fail(self, why: str) -> None:
        self._tried_s = time.perf_counter()
        self._latest = State({}, fault=why), self._heard_s
        self._lines.restart()

    def _reopen(self) -> None:
        self._release()
        while not self._closing.wait(REOPEN_S):
            with suppress(InputError):
                self._port, self._tried_s = open_port(self.table), time.perf_counter()
                return

    def _release(self) -> None:
        with suppress(Exception):
            self._port.close()
