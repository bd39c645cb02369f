import csv
import json
import sys

import numpy as np
import pytest

from edps import InputError
from sessions.compare import doubts
from sessions.export import FORMATS, export_session
from sessions.measures.tables import write_tables
from sessions.read import open_session
from sessions.simulate import simulate
from sim.settings import Settings
from tests.recordings import record
from tests.scenarios import BOLT, light, road

NAME = '=HYPERLINK("x"); 김 [red]'


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    route = road(300, percent=2.0, signals=[light(200, 9, red_s=13)])
    return record(tmp_path_factory.mktemp("session"), route=route, participant=NAME)


def exported(session, name, folder):
    export_session(session, name, path := folder / f"out{FORMATS[name].suffix}")
    return path


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_is_the_clean_log(session, tmp_path):
    assert rows_of(exported(session, "csv", tmp_path)) == rows_of(session.path / "samples.csv")


def test_matlab(session, tmp_path):
    from scipy.io import loadmat

    found = loadmat(exported(session, "mat", tmp_path), simplify_cells=True)
    assert all((found[name] == values).all() for name, values in session.samples.items())
    assert found["units"]["regen_n"] == "N"
    assert json.loads(found["session_json"])["participant"] == NAME


def test_parquet(session, tmp_path):
    table = pytest.importorskip("pyarrow.parquet").read_table(
        exported(session, "parquet", tmp_path)
    )
    assert table.to_pydict() == {name: values.tolist() for name, values in session.samples.items()}
    assert table.schema.field("speed_mps").metadata[b"unit"] == b"m/s"
    assert json.loads(table.schema.metadata[b"session"])["summary"] == session.summary


def test_mdf(session, tmp_path):
    with pytest.importorskip("asammdf").MDF(exported(session, "mdf", tmp_path)) as file:
        speed, control = file.get("speed_mps"), file.get("control")
        assert (file.version, speed.unit) == ("4.10", "m/s")
        assert (speed.samples == session.samples["speed_mps"]).all()
        assert (speed.timestamps == session.samples["time_s"]).all()
        assert (control.samples.astype(str) == session.samples["control"]).all()
        assert json.loads(file.extract_attachment(0)[0])["participant"] == NAME


def test_fastsim(session, tmp_path):
    rows = rows_of(exported(session, "fastsim", tmp_path))
    assert list(rows[0]) == ["cycSecs", "cycMps", "cycGrade"]
    time_s, speed, grade = np.array([list(row.values()) for row in rows], dtype=float).T
    assert (time_s == np.arange(int(session.summary["trip_time_s"]) + 1)).all()
    assert (speed == session.samples["speed_mps"][::100]).all()
    assert grade == pytest.approx(0.02, abs=1e-5)


def test_a_missing_extra_names_its_install_command(session, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "asammdf", None)
    with pytest.raises(InputError, match="-m pip install asammdf"):
        exported(session, "mdf", tmp_path)


def test_an_export_replaces_nothing(session):
    with pytest.raises(InputError, match="exists already"):
        export_session(session, "fastsim", session.path / "samples.csv")


def test_tidy_tables_keep_text_as_text_and_models_apart(session, tmp_path):
    modelled = open_session(simulate(session.route, BOLT, Settings(), 3, tmp_path / "modelled"))
    trips, events, *_ = map(rows_of, write_tables([session, modelled], tmp_path))
    assert [(row["participant"], row["driver"]) for row in trips] == [
        (f"'{NAME}", "human"),
        ("modelled-3", "modelled"),
    ]
    assert float(trips[0]["net_j"]) == session.summary["net_j"]
    assert [(row["kind"], row["mode"]) for row in events] == [
        ("signal", "assist"),
        ("signal", "manual"),
    ]
    assert doubts([session, modelled]) == ["The vehicles differ."]


def test_tables_replace_only_their_own_kind(session, tmp_path):
    assert write_tables([session], tmp_path) == write_tables([session], tmp_path)
    (tmp_path / "trips.csv").write_text("my,own\n", encoding="utf-8")
    with pytest.raises(InputError, match="not one of these tables"):
        write_tables([session], tmp_path)


def test_simulate_then_compare_on_the_command_line(cli, session, tmp_path):
    flags = ["--route", "practice", "--max-time", 20, "--out", tmp_path / "auto", "--json"]
    summary = json.loads(cli("simulate", *flags).stdout)
    first, second = json.loads(cli("compare", tmp_path, session.path, "--json").stdout)["sessions"]
    assert (first["summary"], first["driver"], first["complete"]) == (summary, "none", True)
    assert (summary["trip_time_s"], second["path"]) == (20, str(session.path))
    shown = cli("compare", tmp_path, session.path).stdout
    assert "[red]" in shown
    assert "The routes differ." in shown
