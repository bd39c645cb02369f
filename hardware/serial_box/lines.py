"""The text that a pedal box sends: from bytes to complete lines, and from a line to channels."""

import json
import re

MAX_LINE_BYTES = 2048
LARGEST = 1e12
ALIASES = {
    "throttle": ("throttle", "gas", "accelerator", "accel", "t"),
    "brake": ("brake", "b"),
    "steer": ("steer", "steering", "wheel", "s"),
}

_NUMBER = r"[-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)"
_GAP = r"(?:[ \t]*[,;][ \t]*|[ \t]+)"
_COLUMN = rf"{_NUMBER}(?: ?%)?"
_COLUMNS = re.compile(rf"{_COLUMN}(?:{_GAP}{_COLUMN})*[ \t]*[,;]?")
_ALIAS = "|".join(alias for names in ALIASES.values() for alias in names)
_PAIR = re.compile(
    rf"""(?<![\w.]) (?P<key> [a-z_]\w{{0,40}} (?:[ ]\w{{1,20}}){{0,3}} ) [ ]?
    (?: \( (?P<unit> [^\s()]{{1,9}} ) \) [ ]? )? [:=] [ \[]*
    (?: (?P<value> {_NUMBER} (?: [ ]? (?:%|kg|lbs?|n|m?v|mm|bar|deg(?:rees)?) (?![ ]?[:=]) )? )
        (?=[\s,;\]|]|$)
      | (?!(?:{_ALIAS})\b) [a-z]\w* (?=[\s,;]|$) (?![ ]?[:=])  # a word, as in mode=sport
    )?""",
    re.VERBOSE,
)
_LEADING_NUMBER = re.compile(_NUMBER)

Cells = dict[str, str]  # by channel, a number as it was written, with any unit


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


def parse_line(line: bytes) -> Cells:
    """Channels by lower-case key, or as "column 1" and so on. Empty if it is no such line."""
    if len(line) > MAX_LINE_BYTES or not line.isascii():
        return {}
    text = line.decode().strip().lower()
    if not text.replace("\t", " ").isprintable():
        return {}
    if text.startswith("{"):
        return _json_cells(text)
    if ";" in text and "." not in text and ":" not in text and "=" not in text:
        text = text.replace(",", ".")  # beside semicolons, a comma is a decimal mark
    if _COLUMNS.fullmatch(text):
        return {f"column {n}": cell for n, cell in enumerate(re.findall(_COLUMN, text), 1)}
    pairs = _PAIR.findall(text)
    if len(pairs) > len({key for key, _, _ in pairs}):
        return {}  # two lines run together
    return {key: value + unit for key, unit, value in pairs if value}


def number_in(cell: str) -> float:
    found = _LEADING_NUMBER.match(cell)
    assert found
    return float(found[0])


def _json_cells(text: str) -> Cells:
    try:
        table = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return {
        key: f"{value:f}" if isinstance(value, float) else f"{value:d}"
        for key, value in table.items()
        if isinstance(value, int | float) and abs(value) < LARGEST
    }
