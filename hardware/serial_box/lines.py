"""The text that a pedal box sends: from bytes to complete lines, and from lines to channels."""

import json
import re
from collections.abc import Collection

MAX_LINE_BYTES = 2048
LARGEST = 1e12
STEADY_LINES = 3  # of one shape in a row, before any is believed; boot messages vary
ALIASES = {
    "throttle": ("throttle", "gas", "accel", "t"),
    "brake": ("brake", "b"),
    "steer": ("steer", "steering", "wheel", "s"),
}

_NUMBER = r"[-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)"
_KEY = re.compile(r"(?<![a-z_])([a-z_]\w{0,40}) ?[:=]")
_PAIR = re.compile(rf"(?<![\w.])([a-z_]\w*) ?[:=][ \[]*({_NUMBER})(?=[\s,;%\]|]|$)")
_GAP = r"(?:[ \t]*[,;][ \t]*|[ \t]+)"
_COLUMNS = re.compile(rf"{_NUMBER}(?:{_GAP}{_NUMBER})*[ \t]*[,;]?")

Values = dict[str, float]


class LineSplitter:
    """Lines end in LF, CRLF or CR. The first is dropped: its start may have been missed."""

    def __init__(self) -> None:
        self._tail, self._tail_is_whole = b"", False

    def feed(self, data: bytes) -> list[bytes]:
        *lines, tail = (self._tail + data).replace(b"\r", b"\n").split(b"\n")
        if lines and not self._tail_is_whole:
            lines, self._tail_is_whole = lines[1:], True
        self._tail = tail[: MAX_LINE_BYTES + 1]  # too long to parse either way
        return [line[: MAX_LINE_BYTES + 1] for line in lines if line]


def parse_line(line: bytes) -> Values | None:
    """Channels by lower-case key, or as "column 1" and so on. None if it is no such line."""
    if len(line) > MAX_LINE_BYTES or not line.isascii():
        return None
    text = line.decode().strip().lower()
    if not text.replace("\t", " ").isprintable():
        return None
    if text.startswith("{"):
        return _json_values(text)
    if ";" in text and "." not in text and ":" not in text and "=" not in text:
        text = text.replace(",", ".")  # beside semicolons, a comma is a decimal mark
    if _COLUMNS.fullmatch(text):
        return {f"column {n}": float(cell) for n, cell in enumerate(re.findall(_NUMBER, text), 1)}
    if len(keys := _KEY.findall(text)) > len(set(keys)):
        return None  # two lines run together
    return {key: float(number) for key, number in _PAIR.findall(text)} or None


def _json_values(text: str) -> Values | None:
    try:
        table = json.loads(text)
    except (ValueError, RecursionError):
        return None
    numbers = ((key, value) for key, value in table.items() if isinstance(value, int | float))
    return {key: float(value) for key, value in numbers if abs(value) < LARGEST} or None


def usual_channels(channels: Collection[str]) -> dict[str, str] | None:
    """The channel of each control, for a box with no kit file. None without both pedals."""
    if "column 2" in channels:
        order = ("steer", "throttle", "brake") if "column 3" in channels else ("throttle", "brake")
        return {control: f"column {number}" for number, control in enumerate(order, 1)}
    found = {
        control: next(name for name in names if name in channels)
        for control, names in ALIASES.items()
        if any(name in channels for name in names)
    }
    return found if found.keys() >= {"throttle", "brake"} else None


class LineReader:
    """Believes only lines of the shape that the box has settled on, and counts the others.

    `wanted` names the channels to read; with None they are the usual ones, and with an empty
    set all there are.
    """

    def __init__(self, wanted: frozenset[str] | None, scale: tuple[float, float]) -> None:
        self._wanted, self._scale = wanted, scale
        self.good = self.bad = self.outside = 0
        self.last_bad = b""
        self.last_outside: tuple[str, float] | None = None
        self.restart()

    def restart(self) -> None:
        """After a gap, whatever comes first may be half a line, or a restarting board's noise."""
        self._splitter = LineSplitter()
        self._shape: tuple[frozenset[str], int] | None = None
        self._alike = self._outside_in_a_row = 0

    def feed(self, data: bytes) -> Values | None:
        """The values of the last good line in `data`."""
        latest = None
        for line in self._splitter.feed(data):
            values = self._believe(line)
            latest = latest if values is None else values
        return latest

    def _believe(self, line: bytes) -> Values | None:
        parsed = parse_line(line) or {}
        values = self._pick(parsed)
        shape = frozenset(values), len(parsed) if "column 1" in parsed else 0
        if self._alike < STEADY_LINES and values:
            self._alike, self._shape = self._alike + 1 if shape == self._shape else 1, shape
        if not values or shape != self._shape:
            self.bad, self.last_bad = self.bad + 1, line
            return None
        if self._alike < STEADY_LINES:
            return None
        low, high = self._scale
        outside = next(((name, v) for name, v in values.items() if not low <= v <= high), None)
        self._outside_in_a_row = self._outside_in_a_row + 1 if outside else 0
        if outside:
            self.outside, self.last_outside = self.outside + 1, outside
            if self._outside_in_a_row < STEADY_LINES:
                return None  # one wild value is a glitch; a run of them is a wrong scale
        self.good += 1
        return values

    def _pick(self, parsed: Values) -> Values:
        wanted = self._wanted
        if wanted is None:
            return {name: parsed[name] for name in (usual_channels(parsed) or {}).values()}
        if not wanted:
            return parsed
        return {name: parsed[name] for name in wanted} if parsed.keys() >= wanted else {}
