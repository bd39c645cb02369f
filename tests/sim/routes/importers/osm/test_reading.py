import gzip
import re

import osmium
import pytest

from edps.errors import InputError
from sim.routes.importers.importing import convert_route
from sim.routes.importers.options import ImportOptions, parse_place
from sim.routes.importers.osm import reading
from tests.sim.routes.maps import Town, place

OPTIONS = ImportOptions(name="town", places=(place(0), place(300 + 300j)))


def corner(sign=1):
    town = Town(sign)
    town.way([0, 300, 600], "name=Große Straße")
    town.way([300, 300 + 300j, 300 + 600j], "maxspeed=30")
    town.light(300)
    town.missing = {300 + 600j}
    return town


def as_pbf(xml, folder):
    with osmium.SimpleWriter(folder / "made.osm.pbf", overwrite=True) as writer:
        osmium.apply(osmium.io.FileBuffer(xml, "osm"), writer)
    return (folder / "made.osm.pbf").read_bytes()


XML = corner().xml().encode()
SAME_MAP = {
    "t.osm.gz": lambda _: gzip.compress(XML),
    "t.osm.pbf": lambda folder: as_pbf(XML, folder),
    "서울.osm.pbf": lambda folder: as_pbf(XML, folder),
    "서울.osm.gz": lambda _: gzip.compress(XML),
    "unpacked on the way.osm.gz": lambda _: XML,
    "map": lambda _: XML,
    "from Notepad.OSM": lambda _: XML.decode().replace("\n", "\r\n").encode("utf-16"),
    "unsorted.osm": lambda _: corner().xml(backwards=True).encode(),
    "joined.osm": lambda _: re.sub(b"<way.*", rb"\g<0>\g<0>", XML),
    "edited.osm": lambda _: corner(sign=-1).xml().encode(),
}


@pytest.mark.parametrize("name", SAME_MAP)
def test_a_map_reads_the_same_however_it_was_saved(tmp_path, name):
    (tmp_path / "clean.osm").write_bytes(XML)
    (tmp_path / name).write_bytes(SAME_MAP[name](tmp_path))
    shares = []
    made = convert_route(tmp_path / name, OPTIONS, shares.append)
    assert made.route == convert_route(tmp_path / "clean.osm", OPTIONS).route
    assert (round(made.route.length_m), len(made.route.signals)) == (600, 1)
    assert "Große Straße" in made.text
    assert shares == sorted(shares) != []


BAD_MAPS = {
    "cut.osm": (lambda _: XML[:400], "damaged or cut short"),
    "cut.osm.gz": (lambda _: gzip.compress(XML)[:-30], "damaged"),
    "cut.osm.pbf": (lambda folder: as_pbf(XML, folder)[:-30], "damaged or cut short"),
    "wild.osm": (lambda _: XML.replace(b'lat="37.0"', b'lat="north"'), "damaged"),
    "empty.osm": (lambda _: b"", "is not an OpenStreetMap map"),
    "error.osm": (lambda _: b"<!DOCTYPE html><html><p>Too many nodes</p>", "a web page, and not"),
    "paths.osm": (lambda _: XML.replace(b"secondary", b"footway"), "no road that a car may use"),
    "bare.osm": (lambda _: re.sub(b"<node.*", b"", XML), "no road that a car may use"),
}


@pytest.mark.parametrize("name", BAD_MAPS)
def test_a_bad_map_is_refused_with_its_cause(tmp_path, name):
    make, message = BAD_MAPS[name]
    (tmp_path / name).write_bytes(make(tmp_path))
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        convert_route(tmp_path / name, OPTIONS)


@pytest.mark.parametrize("limit", ["MAX_MAP_BYTES", "MAX_ROAD_POINTS"])
def test_a_map_past_a_limit_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(reading, limit, 5)
    (tmp_path / "t.osm").write_bytes(XML)
    with pytest.raises(InputError, match=r"over the limit.*Cut out the part"):
        convert_route(tmp_path / "t.osm", OPTIONS)


@pytest.mark.parametrize("text", ["-33.9,18.4", " (-33.9, +18.4) ", "33.9°S 18.4°E", "-33.9/18.4"])
def test_a_place_is_read_as_web_maps_give_it(text):
    assert parse_place("--to", text) == (-33.9, 18.4)


@pytest.mark.parametrize("text", ["37,5,127,0", "127.0,37.5", "nan,1", "Seoul", "37.5"])
def test_a_doubtful_place_is_refused(text):
    with pytest.raises(InputError, match=r"--to.*latitude"):
        parse_place("--to", text)
