"""Small made-up recordings. A place is a complex number: metres north + 1j * metres east."""

import numpy as np
import pytest

from sim.routes.importers.importing import convert_route
from sim.routes.importers.options import ImportOptions
from tests.sim.routes.maps import Town, place


@pytest.fixture
def degrees():
    def at_37_north(places, east_of=127.0):
        places = np.asarray(places, complex)
        longitude = (east_of + places.imag / 89_012 + 180) % 360 - 180
        return np.column_stack([37 + places.real / 110_978, longitude]).round(8).tolist()

    return at_37_north


@pytest.fixture
def points(degrees):
    def as_gpx(places, heights=None, times=None, tag="trkpt", east_of=127.0):
        text = ""
        for i, (lat, lon) in enumerate(degrees(places, east_of)):
            inside = "" if heights is None else f"<ele>{heights[i]:.2f}</ele>"
            if times is not None:
                since = np.timedelta64(int(times[i]), "s")
                inside += f"<time>{np.datetime64('2024-05-01T00:00:00') + since}Z</time>"
            text += f'<{tag} lat="{lat}" lon="{lon}">{inside}</{tag}>\n'
        return f"<trkseg>{text}</trkseg>" if tag == "trkpt" else text

    return as_gpx


@pytest.fixture
def convert(tmp_path):
    def write_and_convert(text, signals=None, **options):
        path = tmp_path / ("road.gpx" if "<" in text else "road.csv")
        if text.startswith("<trkseg>"):
            text = f"<trk>{text}</trk>"
        if text.startswith(("<trk>", "<rte>")):
            text = f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{text}</gpx>'
        path.write_text(text, encoding="utf-8")
        if signals:
            options["signals"] = tmp_path / "signals.csv"
            options["signals"].write_text(signals, encoding="utf-8")
        return convert_route(path, ImportOptions(**options))

    return write_and_convert


@pytest.fixture
def town():
    return Town()


@pytest.fixture
def across(tmp_path, town):
    def convert_town(*places, **options):
        (tmp_path / "town.osm").write_text(town.xml(), encoding="utf-8")
        chosen = ImportOptions(places=tuple(map(place, places)), **options)
        return convert_route(tmp_path / "town.osm", chosen)

    return convert_town
