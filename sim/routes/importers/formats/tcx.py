"""Read the activities and courses of a Garmin TCX file."""

import math
from pathlib import Path

from edps.errors import InputError
from sim.routes.importers.formats.segments import Segment, points_in
from sim.routes.importers.formats.xml_reader import XmlReader


def read_tcx(text: str, path: Path, notes: list[str]) -> list[Segment]:
    reader = _Reader(text, path)
    reader.read()
    if points_in(reader.segments) < 2:
        raise InputError(f"{path}: no track with two points or more. Export a recorded activity.")
    return reader.segments


class _Reader(XmlReader):
    format_name = "TCX"

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text, path)
        self.segments: list[Segment] = []
        self._count = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:

        if name in ("activity", "course"):
            self._count += 1
        elif name == "track":
            self.begin_segment(self.segments, max(self._count, 1))
        elif name == "trackpoint" and self.segments:
            self.segments[-1].add(math.nan, math.nan)  # until there is a fix, it has no position
            self.segments[-1].times.append("")

    def end(self, name: str, content: str) -> None:
        if not (content and "trackpoint" in self.around and self.segments and self.segments[-1]):
            return
        segment = self.segments[-1]
        if name == "latitudedegrees":
            segment.values[-3] = self.angle("LatitudeDegrees", content, 90)
        elif name == "longitudedegrees":
            segment.values[-2] = self.angle("LongitudeDegrees", content, 360)
        elif name == "altitudemeters":
            segment.values[-1] = self.number("AltitudeMeters", content)
        elif name == "time":
            segment.times[-1] = content
