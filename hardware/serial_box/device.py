"""A pedal box on a serial line. A thread drains the port; nothing is ever written to it."""

import math
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from itertools import cycle

from edps.errors import InputError
from hardware.devices.base import EVERY_CHANNEL, Device, State
from hardware.devices.table import DeviceTable
from hardware.serial_box import port as ports
from hardware.serial_box.pace import Pace
from hardware.serial_box.reader import LineReader

IDLE_S, REOPEN_S, REPEAT_NOTICE_S = 0.001, 0.2, 10.0
BAUD_RATES = (9600, 57_600, 38_400, 19_200, 250_000, 230_400, 115_200)
BAUD_TRIAL_S, RESTART_S = 0.8, 3.5  # opening the port restarts an Uno, which takes 2 to 3 s
SLOWEST = 0.9  # of `silence_s`: a box slower than this would keep pausing the drive


class SerialDevice(Device):
    """With EVERY_CHANNEL, the line's settings are searched for."""

    backend, spec = ports.BACKEND, f"{ports.BACKEND}:PORT"
    may_guess = False

    def __init__(self, table: DeviceTable, channels: frozenset[str] | None) -> None:
        super().__init__(table, channels)
        self._exploring, self._has_kit = channels == EVERY_CHANNEL, bool(channels)
        self._lines = LineReader(channels, self._in_scale)
        self._pace = Pace(SLOWEST * table.silence_s)
        self._open(present := ports.find())
        # Should the box be unplugged, none of these may be opened in its place.
        self._neighbours = {(o.port, o.serial_number) for o in present if o.port != self.table.port}
        self._bauds = cycle(BAUD_RATES)
        self._heard_s = self._tried_s = time.perf_counter()
        self._noticed_s, self._noticed = -math.inf, 0
        self._bytes = 0  # since the last whole round
        self._has_worked = False
        waiting = f"Waiting for {self.label}. A board can take 3 s to restart."
        self._latest = State({}, fault=waiting), self._heard_s
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="serial", daemon=True)
        self._thread.start()

    @classmethod
    def find(cls) -> list[DeviceTable]:
        return ports.find()

    @classmethod
    def asked_for(cls, port: str) -> list[DeviceTable]:
        named = DeviceTable(backend=cls.backend, port=port)
        return [named.among(ports.find()) or named]

    @property
    def written(self) -> Mapping[str, str]:
        return self._lines.written

    def read(self) -> State:
        (state, heard_s), now_s, lines = self._latest, time.perf_counter(), self._lines
        if lines.outside > self._noticed and now_s > self._noticed_s + REPEAT_NOTICE_S:
            assert lines.last_outside
            self._noticed_s, self._noticed = now_s, lines.outside
            channel, value = lines.last_outside
            low, high = self._scale(channel)
            self.notices.append(
                f"{self.label} sent {value:g} as {channel}, which is out of range: the scale is "
                f"{low:g} to {high:g}. Calibrate, or set `scale` in the kit."
            )
        return state._replace(age_ms=(now_s - heard_s) * 1e3)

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
        values = self._lines.feed(data) if data else None
        if self._lines.rounds > self.updates:
            self.updates, self._bytes = self._lines.rounds, 0
            self._heard_s = self._tried_s = now_s
            self._pace.heard(now_s)
        elif not data:
            self._pace.heard_nothing(now_s)
        # Judged here, just after a read, so that a stall of the whole program is no silence.
        is_silent = now_s - self._heard_s > self.table.silence_s
        was_faulty = self._latest[0].fault
        if values and not is_silent and (self._pace.is_prompt or not was_faulty):
            self._latest, self._has_worked = (State(values), self._heard_s), True
        elif not was_faulty:
            if is_silent:
                self._fail(self._unreadable() if self._bytes > 20 else self._silent())
        elif period_s := self._pace.slow_period_s(now_s):
            slow = State({}, fault=self._too_slow(period_s), final=not self._has_worked)
            self._latest = slow, self._heard_s
        else:
            self._search(now_s)
        if len(data) < 1024:
            time.sleep(IDLE_S)

    def _scale(self, channel: str) -> list[float]:
        if not self._has_kit and self.written.get(channel, "").endswith("%"):
            return [-100, 100]
        return self.table.scales.get(channel, self.table.scale)

    def _in_scale(self, channel: str, value: float) -> bool:
        low, high = self._scale(channel)
        return self._exploring or low <= value <= high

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

    def _too_slow(self, period_s: float) -> str:
        period_s = round(period_s, 2)
        return (
            f"{self.label} sends a reading every {period_s:.2g} s ({1 / period_s:.2g} a second), "
            "which is too slow to measure braking. Shorten the delay in its sketch, to send 50 or "
            "more a second."
        )

    def _unreadable(self) -> str:
        return (
            f"{self.label} sends lines that cannot be read at {self.table.baud} baud, such as "
            f"{self._lines.last_line[:30]!r}. Calibrate, or check the kit's `baud` and channels."
        )

    def _fail(self, why: str) -> None:
        self._tried_s = time.perf_counter()
        self._latest = State({}, fault=why), self._heard_s
        self._lines.restart()

    def _reopen(self) -> None:
        self._release()
        while not self._closing.wait(REOPEN_S):
            with suppress(InputError):
                listed = ports.find()
                self._open([o for o in listed if (o.port, o.serial_number) not in self._neighbours])
                self._tried_s = time.perf_counter()
                return

    def _open(self, present: list[DeviceTable]) -> None:
        """From here on the table names the port that is really open, as every message must."""
        table = self.table
        if found := table.among(present):
            table = table.model_copy(update=found.model_dump(include={"port", "serial_number"}))
        self._port = ports.open_port(table)
        if self.table.port.casefold() not in ("", table.port.casefold()):
            self.notices.append(f"The box of {self.table.port} was found on {table.port}.")
        self.table = table

    def _release(self) -> None:
        with suppress(Exception):
            self._port.close()
