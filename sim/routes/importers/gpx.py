"""Read the points of a GPX 1.0 or 1.1 file.

Expat is used directly because it streams, knows each point's line, and can refuse entities
before it expands them.
"""

import math
import re
import warnings
from array import array
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from edps.errors import InputError
from edps.files.text import quoted
from edps.units import Floats
from sim.routes.importers.track import Track, track_from

MAX_SEGMENTS = 10_000
MAX_DEPTH = 100
POINTS = ("trkpt", "rtept")


def read_gpx(text: str, path: Path, number: int | None, notes: list[str]) -> list[Track]:
    """The segments of every track, or of track `number`; of the routes if there is no track."""
    reader = _Reader(path)
    reader.read(text)
    usable = [segment for segment in reader.segments if len(segment.times) > 0]
    tracks = [segment for segment in usable if segment.kind == "trk"]
    routes = [segment for segment in usable if segment.kind == "rte"]
    chosen, kind = (tracks, "track") if _points(tracks) > 1 else (routes, "route")
    if _points(chosen) < 2:
        raise InputError(
            f"{path}: no track or route with two points or more. Export a track, not waypoints."
        )
    if kind == "route":
        notes.append("There is no track, so the route's points were joined by straight lines.")
    elif routes:
        notes.append("The file has both tracks and routes: the tracks were used.")
    numbers = sorted({segment.number for segment in chosen})
    listed = ", ".join(map(str, numbers[:20])) + (", ..." if len(numbers) > 20 else "")
    if number is not None:
        chosen = [segment for segment in chosen if segment.number == number]
        if not chosen:
            raise InputError(f"{path}: no {kind} {number} with points. Choose from: {listed}.")
    elif len(numbers) > 1:
        notes.append(f"Took {kind}s {listed} in turn. --track N takes one alone.")
    return [segment.track() for segment in chosen]


@dataclass
class _Segment:
    kind: str
    number: int  # of its track or route, from 1
    values: "array[float]" = field(default_factory=lambda: array("d"))  # lat, lon, ele, lat, ...
    times: list[str] = field(default_factory=list)

    def track(self) -> Track:
        latitude, longitude, elevation = np.array(self.values).reshape(-1, 3).T
        return track_from(latitude, longitude, elevation, _seconds(self.times))


def _points(segments: list[_Segment]) -> int:
    return sum(len(segment.times) for segment in segments)


def _seconds(times: list[str]) -> Floats:
    """Time only refines the import, so times that cannot be read count as missing."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # numpy applies a time zone, but warns that it keeps none
        try:
            moments = np.array([time.removesuffix("Z") for time in times], dtype="datetime64[ms]")
        except (ValueError, OverflowError):
            return np.full(len(times), np.nan)
    return np.where(np.isnat(moments), np.nan, moments.astype(np.int64) / 1000)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.segments: list[_Segment] = []
        self._path = path
        self._open: list[str] = []
        self._text: list[str] = []
        self._counts = {"trk": 0, "rte": 0}
        self._lines_skipped = 0
        self._parser = parser = expat.ParserCreate("utf-8")  # the text is decoded already
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._doctype

    def read(self, text: str) -> None:
        body = text.lstrip()
        self._lines_skipped = text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(_with_plain_ampersands(body), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if re.match("no element|unclosed", cause):
                cause = "the file is cut short"
            raise self._refusal(f"this is not valid GPX ({cause}). Export it again.") from None

    def _refusal(self, problem: str) -> InputError:
        line = self._parser.CurrentLineNumber + self._lines_skipped
        return InputError(f"{self._path}, line {line}: {problem}")

    def _doctype(self, _name: str, _system: object, _public: object, declares: int) -> None:
        if declares:
            raise self._refusal(
                "the DOCTYPE declares XML entities or rules, which GPX has no use for. Delete it."
            )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, depth = tag.rpartition(":")[2].lower(), len(self._open)
        self._open.append(name)
        self._text.clear()
        if name in POINTS and self.segments and depth <= 3:
            segment = self.segments[-1]
            latitude = self._angle(attributes, "lat", 90)
            segment.values.extend((latitude, self._angle(attributes, "lon", 360), math.nan))
            segment.times.append("")
        elif depth == 0 and name != "gpx":
            raise self._refusal(f"this is {quoted(name)} XML, not GPX. Export the track as GPX.")
        elif (depth == 1 and name in self._counts) or (depth == 2 and name == "trkseg"):
            self._begin_segment(name)
        elif depth > MAX_DEPTH:
            raise self._refusal(f"elements are nested over {MAX_DEPTH} deep. Export it again.")

    def _begin_segment(self, name: str) -> None:
        kind = name.removesuffix("seg")
        self._counts[kind] += name == kind
        if self.segments and not self.segments[-1].times:
            self.segments.pop()
        if len(self.segments) == MAX_SEGMENTS:
            raise self._refusal(f"over the limit of {MAX_SEGMENTS:,} segments. Export fewer.")
        self.segments.append(_Segment(kind, self._counts[kind]))

    def _end(self, _tag: str) -> None:
        name = self._open.pop()
        in_point = name in ("ele", "time") and self._open[-1] in POINTS and len(self._open) <= 4
        if in_point and self.segments and self.segments[-1].times:
            content = "".join(self._text).strip()
            if name == "time":
                self.segments[-1].times[-1] = content
            elif content:
                self.segments[-1].values[-1] = self._number("ele", content)

    def _angle(self, attributes: dict[str, str], name: str, most: float) -> float:
        written = attributes.get(name) or attributes.get(name.upper())
        if written is None:
            raise self._refusal(f"a point has no {name}. Add it, or delete the point.")
        angle = self._number(name, written)
        if not abs(angle) <= most:
            raise self._refusal(f"{name} is {quoted(written)}. Give -{most} to {most} degrees.")
        return angle

    def _number(self, name: str, written: str) -> float:
        try:
            return float(written.replace(",", "."))  # some exporters follow the computer's locale
        except ValueError:
            raise self._refusal(f"{name} is {quoted(written)}. Give a number.") from None


def _with_plain_ampersands(text: str) -> str:
    """Names such as "A & B" are often left unescaped, and no name is read anyway."""
    return re.sub(r"&(?!(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});)", "&amp;", text)
