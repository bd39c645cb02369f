"""Read an OpenStreetMap extract with osmium."""

import gzip
import sys
import zlib
from array import array
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from edps.errors import InputError
from edps.files import kinds
from edps.files.text import read_bytes
from sim.routes.importers.osm import tags
from sim.routes.importers.osm.street_map import StreetMap

Progress = Callable[[float], None]  # hears the share that is done

MAX_MAP_BYTES = 250_000_000
MAX_ROAD_POINTS = 6_000_000
MAP_ENDINGS = (".osm", ".osm.gz", ".osm.bz2", ".pbf")
PER_DEGREE = 10_000_000  # osmium's coordinates are whole numbers
NOWHERE = 2**31 - 1  # its coordinate for a node that is not in the file
AFTER_NODES, AFTER_WAYS = 0.25, 0.95  # rough shares of the time
WAYS_PER_REPORT = 2000
SMALLER = "Cut out the part that you need, as the Routes page of the manual shows"


def is_map(path: Path) -> bool:
    return path.name.lower().endswith(MAP_ENDINGS) or bool(_format(path))


def read_map(path: Path, progress: Progress = lambda share: None) -> StreetMap:
    """In two passes, nodes and then ways, so that the file may be in any order."""
    reader = _Reader(path, _source(path))
    try:
        progress(0)
        roads = reader.read_nodes()
        progress(AFTER_NODES)
        for count in reader.read_ways():
            progress(AFTER_NODES + (AFTER_WAYS - AFTER_NODES) * count / roads)
        return reader.street_map()
    except InputError:
        raise
    except reader.errors as error:
        raise InputError(
            f"{path}: this map is damaged or cut short ({str(error)[:200]}). Export it again."
        ) from None


def _format(path: Path) -> str | None:
    """As osmium names it. Content decides, as downloads are often renamed or unpacked."""
    try:
        if not path.is_file():  # looking into a pipe would use it up
            return None
        with path.open("rb") as file:
            start = file.read(kinds.START_CHARACTERS)
        packing = kinds.binary_kind_of(start)
        if packing is kinds.GZIP:
            with gzip.open(path) as unpacked:
                start = unpacked.read(kinds.START_CHARACTERS)
    except (OSError, EOFError, zlib.error):
        return None
    if packing is kinds.OSM_PBF:
        return "pbf"
    if packing is kinds.BZIP2:
        return "osm.bz2" if ".osm" in path.name.lower() else None
    if kinds.OSM.fits(start.decode("ascii", "ignore").replace("\0", "")):  # in any encoding
        return "osm.gz" if packing else "osm"
    return None


def _source(path: Path) -> Any:
    import osmium

    if path.is_file() and path.stat().st_size > MAX_MAP_BYTES:
        raise InputError(
            f"{path}: the map is over the limit of {MAX_MAP_BYTES / 1e6:g} MB. {SMALLER}."
        )
    if not (form := _format(path)):
        data = read_bytes(path, MAX_MAP_BYTES)  # says so if the file cannot be read at all
        start = data[: kinds.START_CHARACTERS].decode("latin-1")
        kind = kinds.binary_kind_of(data) or kinds.kind_of(start)
        found = f"{kind.name}, and not" if kind and kind is not kinds.GZIP else "damaged, or is not"
        raise InputError(
            f"{path}: this file is {found} an OpenStreetMap map. Export the map again."
        )
    # A whole path cannot be taken for a web address. On Windows, osmium opens only ASCII ones.
    if (name := str(path.resolve())).isascii():
        return osmium.io.File(name, form)
    return osmium.io.FileBuffer(read_bytes(path, MAX_MAP_BYTES), form)


def _tags_of(item: Any) -> dict[str, str]:
    """Counted off, since reaching the end of osmium's iterator takes longer than all the rest."""
    return dict(islice(item.tags, len(item.tags)))


class _Reader:
    def __init__(self, path: Path, source: Any) -> None:
        import osmium

        self.errors = (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError)
        self._osmium, self._path, self._source = osmium, path, source
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._node, self._x, self._y = array("q"), array("i"), array("i")
        self._way_ids, self._way_sizes = array("q"), array("i")
        self._names: list[str] = []
        self._streets: list[tags.Street] = []
        self._lights: dict[int, tags.Light] = {}
        self._crossings: set[int] = set()
        self._barriers: set[int] = set()
        self._restrictions: list[tags.Restriction] = []

    def read_nodes(self) -> int:
        """Also counts the roads, for the progress of the next pass."""
        osm, only = self._osmium.osm, self._only
        marks = [("highway", "traffic_signals"), ("crossing", "traffic_signals")]
        marks += [("barrier", barrier) for barrier in (*tags.BLOCKS, *tags.GATES)]
        roads = 0
        filters = self._roads(), self._locations, only(osm.NODE, marks)
        for item in self._items(osm.NODE | osm.WAY, *filters):
            if item.is_way():
                roads += 1
            elif light := tags.light_of(found := _tags_of(item)):
                self._lights[item.id] = light
            elif tags.blocks_cars(found):
                self._barriers.add(item.id)
            elif found.get("crossing") == "traffic_signals":
                self._crossings.add(item.id)
        return roads

    def read_ways(self) -> Iterator[int]:
        """Gives the number of roads read, now and then."""
        osm = self._osmium.osm
        turns = [("type", "restriction"), ("type", "restriction:motorcar")]
        filters = self._roads(), self._only(osm.RELATION, turns), self._locations
        street_of = cache(lambda pairs: tags.street_of(dict(pairs)))  # few ways differ in these
        count = 0
        for item in self._items(osm.WAY | osm.RELATION, *filters):
            if item.is_relation():
                members = [(member.role, member.type, member.ref) for member in item.members]
                if restriction := tags.restriction_of(_tags_of(item), members):
                    self._restrictions.append(restriction)
                continue
            found = _tags_of(item)
            if street := street_of(tuple(tag for tag in found.items() if tag[0] in tags.WAY_KEYS)):
                self._add(item, street, found.get("name") or found.get("ref") or "")
            if (count := count + 1) % WAYS_PER_REPORT == 0:
                yield count

    def street_map(self) -> StreetMap:
        del self._locations  # by far the largest thing held
        node, x, y = (np.asarray(values) for values in (self._node, self._x, self._y))
        if (is_new := node < 0).any():
            placed = self._new_nodes()
            x[is_new], y[is_new] = np.transpose(
                [placed.get(each, (NOWHERE, NOWHERE)) for each in node[is_new].tolist()]
            )
        way = np.arange(len(self._way_ids), dtype=np.int32).repeat(self._way_sizes)
        is_placed = (abs(x) <= 180 * PER_DEGREE) & (abs(y) <= 90 * PER_DEGREE)
        kept = is_placed & np.append((node[1:] != node[:-1]) | (way[1:] != way[:-1]), True)
        firsts = np.unique(self._way_ids, return_index=True)[1]  # joined extracts repeat ways
        kept &= np.isin(way, firsts)
        street_map = StreetMap(
            self._path,
            node=node[kept],
            latitude=y[kept] / PER_DEGREE,
            longitude=x[kept] / PER_DEGREE,
            way=way[kept],
            before_gap=~np.roll(is_placed, -1)[kept],
            way_ids=np.asarray(self._way_ids),
            names=self._names,
            streets=self._streets,
            lights=self._lights,
            crossings=self._crossings,
            barriers=self._barriers,
            restrictions=self._restrictions,
        )
        if not street_map.is_road.any():
            raise InputError(
                f"{self._path}: this map has no road that a car may use. Export an area with "
                "roads, and with their nodes."
            )
        return street_map

    def _add(self, way: Any, street: tags.Street, name: str) -> None:
        points = way.nodes
        size = len(points)
        for point in map(points.__getitem__, range(size)):
            location = point.location
            self._node.append(point.ref)
            self._x.append(location.x)
            self._y.append(location.y)
        if len(self._node) > MAX_ROAD_POINTS:
            raise InputError(
                f"{self._path}: its roads have over the limit of {MAX_ROAD_POINTS:,} points. "
                f"{SMALLER}."
            )
        self._way_ids.append(way.id)
        self._way_sizes.append(size)
        self._names.append(sys.intern(name))
        self._streets.append(street)

    def _new_nodes(self) -> dict[int, tuple[int, int]]:
        """Editors give negative ids to what is not yet uploaded, and osmium's index has none."""
        nodes = self._items(self._osmium.osm.NODE)
        return {node.id: (node.location.x, node.location.y) for node in nodes if node.id < 0}

    def _items(self, entities: Any, *filters: Any) -> Iterator[Any]:
        processor = self._osmium.FileProcessor(self._source, entities)
        for each in filters:
            processor.with_filter(each)
        return iter(processor)

    def _roads(self) -> Any:
        return self._only(self._osmium.osm.WAY, [("highway", road) for road in tags.PREFERENCE_KPH])

    def _only(self, entity: Any, pairs: list[tuple[str, str]]) -> Any:
        """A filter that drops every such entity without one of these tags."""
        wanted = self._osmium.filter.TagFilter(*pairs)
        wanted.enable_for(entity)
        return wanted
