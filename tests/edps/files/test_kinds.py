import pytest

from edps.errors import InputError
from edps.files.json import read_json
from edps.files.quantities import SPEED, TIME
from edps.files.table import read_table
from edps.files.toml import read_toml

KINDS = {
    b"---\nname: a car\ndrag_coef: 0.3\nwheel_rr_coef: 0.007\n": "a FASTSim vehicle",
    b"Param Name,Param Value\ndragCoef,0.3\nwheelRrCoef,0.007\n": "a FASTSim vehicle",
    b"---\nveh_pt_type: BEV\n": "a FASTSim vehicle",
    b"# settings\n---\nname: a car\n": "YAML",
    b'<?xml version="1.0"?>\n<!-- a\nb -->\n<OpenDRIVE>\n</OpenDRIVE>': "an OpenDRIVE road",
    b'<net version="1.9"><edge/></net>': "a SUMO file",
    b'<?xml version="1.0"?><osm version="0.6"/>': "an OpenStreetMap map. `route import`",
    b"<gpx></gpx>": "a GPX track. `route import`",
    b"<shop><item/></shop>": "XML of a kind",
    b"$GPRMC,120000,A,3700.0,N,12700.0,E,0,0,010524,,\n": "an NMEA log",
    b"\x0e\x10\x00\x00\x00\x00\x00\x00.FIT\x00\x00": "a Garmin FIT recording",
    b"MATLAB 5.0 MAT-file\x00": "a MATLAB file",
    b"\x00\x00\x00\x0d\x0a\x09OSMHeader": "an OpenStreetMap map",
}


@pytest.mark.parametrize("read", [read_toml, read_json, lambda p: read_table(p, (TIME, SPEED))])
@pytest.mark.parametrize(("data", "name"), KINDS.items(), ids=range(len(KINDS)))
def test_every_reader_calls_a_wrong_file_by_its_name(tmp_path, read, data, name):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=f"f: this file is {name}"):
        read(tmp_path / "f")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("[chassis]\nwheel_rr_coef = 0.007", "a FASTSim vehicle"),
        ('{"mass_kg": 1500}', "JSON"),
        ("mass_kg: 1500", "looks like YAML"),
        ("time_s,speed_kph\n0,0", "looks like a table"),
    ],
)
def test_what_is_given_for_toml_is_named(tmp_path, text, name):
    (tmp_path / "f").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=name):
        read_toml(tmp_path / "f")
