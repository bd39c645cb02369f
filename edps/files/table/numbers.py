"""Numbers as spreadsheets write them: decimal commas, grouped thousands and units."""

import re
import unicodedata
from dataclasses import dataclass

_SPELLING = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<power>[eE][+-]?\d+)?"
    r" ?(?P<unit>[^\d.,]*)",
    re.ASCII,
)
_CLOCK = re.compile(r"(?:(\d+):(?=\d+:)|(?=\d+:\d+[.,]))(\d+):(\d\d(?:[.,]\d+)?)", re.ASCII)
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_BY_MARK = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}
MAX_CHARACTERS = 64


@dataclass(frozen=True, slots=True)
class Spelling:
    """What a cell means under each decimal mark that fits it: `1,234` fits both."""

    by_mark: dict[str, float]
    unit: str = ""

    def shown_mark(self, largest: float) -> str | None:
        """The decimal mark that this cell proves, if no value can be over `largest`."""
        marks = list(self.by_mark)
        if len(marks) > 1:
            marks = [mark for mark in marks if abs(self.by_mark[mark]) <= largest]
        return marks[0] if len(marks) == 1 else None

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.by_mark.values())) > 1


def spell_out(cell: str) -> Spelling | None:
    """None if the cell is not a number."""
    if len(cell) > MAX_CHARACTERS:
        return None
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    cell = cell.removeprefix("=").strip("'\" ")  # how a spreadsheet keeps a number as text
    if clock := _CLOCK.fullmatch(cell):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        return Spelling({".": seconds, ",": seconds}, "h:mm:ss")
    parts = _SPELLING.fullmatch(cell)
    if not parts:
        return None
    by_mark = {}
    for mark, pattern in _BY_MARK.items():
        fit = pattern.fullmatch(parts["digits"])
        if fit and not (fit[1] and parts["power"]):
            digits = parts["digits"].replace(fit[1], "") if fit[1] else parts["digits"]
            by_mark[mark] = float(parts["sign"] + digits.replace(",", ".") + (parts["power"] or ""))
    return Spelling(by_mark, parts["unit"]) if by_mark else None
