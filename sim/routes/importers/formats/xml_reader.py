"""Walk through a track's XML.

Expat is used directly because it streams, knows each point's line, and can refuse entities
before it expands them.
"""

import re
from pathlib import Path
from xml.parsers import expat

from edps.errors import InputError
from edps.files.text import quoted
from sim.routes.importers.formats.segments import MAX_SEGMENTS, Segment

MAX_DEPTH = 100


class XmlReader:
    """Subclasses hear of each element by its name, in lower case and without its prefix.

    `around` holds the names of the elements that it is inside.
    """

    format_name = "XML"

    def __init__(self, text: str, path: Path) -> None:
        self.around: list[str] = []
        self._path = path
        self._body = text.lstrip()
        self._lines_skipped = text.count("\n", 0, len(text) - len(self._body))
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate("utf-8")  # the text is decoded already
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._doctype

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """An element opens."""

    def end(self, name: str, content: str) -> None:
        """An element closes."""

    def read(self) -> None:
        try:
            self._parser.Parse(_with_plain_ampersands(self._body), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if re.match("no element|unclosed", cause):
                cause = "the file is cut short"
            raise self.refusal(
                f"this is not valid {self.format_name} ({cause}). Export it again."
            ) from None

    def refusal(self, problem: str) -> InputError:
        line = self._parser.CurrentLineNumber + self._lines_skipped
        return InputError(f"{self._path}, line {line}: {problem}")

    def begin_segment(self, segments: list[Segment], number: int) -> None:
        if segments and not len(segments[-1]):
            segments.pop()
        if len(segments) == MAX_SEGMENTS:
            raise self.refusal(f"over the limit of {MAX_SEGMENTS:,} segments. Export fewer.")
        segments.append(Segment(number))

    def angle(self, name: str, written: str, most: float) -> float:
        angle = self.number(name, written)
        if not abs(angle) <= most:
            raise self.refusal(f"{name} is {quoted(written)}. Give -{most} to {most} degrees.")
        return angle

    def number(self, name: str, written: str) -> float:
        try:
            return float(written.replace(",", "."))  # some exporters follow the computer's locale
        except ValueError:
            raise self.refusal(f"{name} is {quoted(written)}. Give a number.") from None

    def _doctype(self, _name: str, _system: object, _public: object, declares: int) -> None:
        if declares:
            raise self.refusal(
                f"the DOCTYPE declares XML entities or rules, which {self.format_name} has no use "
                "for. Delete it."
            )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.around) > MAX_DEPTH:
            raise self.refusal(f"elements are nested over {MAX_DEPTH} deep. Export it again.")
        name = tag.rpartition(":")[2].lower()
        self._text.clear()
        self.start(name, attributes)
        self.around.append(name)

    def _end(self, _tag: str) -> None:
        self.end(self.around.pop(), "".join(self._text).strip())
        self._text.clear()


def _with_plain_ampersands(text: str) -> str:
    """Names such as "A & B" are often left unescaped, and no name is read anyway."""
    return re.sub(r"&(?!(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});)", "&amp;", text)
