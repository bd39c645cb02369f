"""Read the points of a GPX 1.0 or 1.1 file."""

from pathlib import Path

from edps.errors import InputError
from sim.routes.importers.formats.segments import Segment, points_in
from sim.routes.importers.formats.xml_reader import XmlReader

POINTS = ("trkpt", "rtept")


def read_gpx(text: str, path: Path, notes: list[str]) -> list[Segment]:
    """The segments of every track; of the routes if there is no track."""
    reader = _Reader(text, path)
    reader.read()
    tracks, routes = reader.segments["trk"], reader.segments["rte"]
    if points_in(tracks) > 1:
        if points_in(routes):
            notes.append("The file has both tracks and routes: the tracks were used.")
        return tracks
    if points_in(routes) < 2:
        raise InputError(
            f"{path}: no track or route with two points or more. Export a track, not waypoints."
        )
    notes.append("There is no track, so the route's points were joined by straight lines.")
    return routes


class _Reader(XmlReader):
    format_name = "GPX"

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text, path)
        self.segments: dict[str, list[Segment]] = {"trk": [], "rte": []}
        self._counts = {"trk": 0, "rte": 0}
        self._open: list[Segment] = []  # those of the kind being read

    def start(self, name: str, attributes: dict[str, str]) -> None:
        depth = len(self.around)
        if name in POINTS and self._open and depth <= 3:
            segment = self._open[-1]
            segment.add(self._angle(attributes, "lat", 90), self._angle(attributes, "lon", 360))
            segment.times.append("")
        elif (depth == 1 and name in self._counts) or (depth == 2 and name == "trkseg"):
            kind = name.removesuffix("seg")
            self._counts[kind] += name == kind
            self._open = self.segments[kind]
            self.begin_segment(self._open, self._counts[kind])

    def end(self, name: str, content: str) -> None:
        in_point = name in ("ele", "time") and self.around[-1] in POINTS and len(self.around) <= 4
        if in_point and self._open and self._open[-1].times:
            if name == "time":
                self._open[-1].times[-1] = content
            elif content:
                self._open[-1].values[-1] = self.number("ele", content)

    def _angle(self, attributes: dict[str, str], name: str, most: float) -> float:
        written = attributes.get(name) or attributes.get(name.upper())
        if written is None:
            raise self.refusal(f"a point has no {name}. Add it, or delete the point.")
        return self.angle(name, written, most)
