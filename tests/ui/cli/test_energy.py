import json

import pytest
from typer.testing import CliRunner

from edps.errors import InputError
from edps.vehicle.file import load_vehicle
from sessions.read import open_session
from sessions.simulate import simulate
from sim.settings import Settings
from tests.edps.traces.logs import power_w, save, totals_j, town
from tests.scenarios import BOLT, IONIQ, light, road
from ui.cli.app import build_app

ENERGIES = "traction_j", "regen_j", "friction_j", "battery_out_j", "battery_in_j", "net_j"


def run(*args):
    return CliRunner().invoke(build_app(), list(map(str, args)), catch_exceptions=False).stdout


def logged(path, seed):
    time_s, speed_mps = town(seed, stops=8)
    watts = power_w(time_s, speed_mps)
    return save(path, {"time_s": time_s, "speed_mps": speed_mps, "battery_w": watts}), watts


@pytest.mark.parametrize(("car", "soc"), [(IONIQ, 0.6), (BOLT, 0.6), (BOLT, 0.99)])
def test_a_session_scores_as_its_summary(car, soc):
    route = road(signals=[light(250, 10)], grade={"distance_m": [0, 400], "percent": [4, -3]})
    folder = simulate(route, car, Settings(soc=soc, max_time_s=40))
    summary, found = open_session(folder).summary, json.loads(run("energy", folder, "--json"))
    assert summary["regen_j"] > 0
    for key in ENERGIES:
        assert found[key] == pytest.approx(summary[key], rel=0.01, abs=200), key


def test_fixed_efficiencies_are_not_called_the_battery(tmp_path):
    (tmp_path / "cycle.csv").write_text("cycSecs,cycMps\n0,0\n10,15\n30,0\n", encoding="utf-8")
    printed = run("energy", tmp_path / "cycle.csv")
    assert "Net, by fixed efficiencies" in printed
    assert "battery" not in printed


def test_fit_then_score_then_import(tmp_path):
    (first, _), (second, watts) = logged(tmp_path / "a.csv", 1), logged(tmp_path / "b.csv", 2)
    car, plot = tmp_path / "car.toml", tmp_path / "fit.png"
    fit = "vehicle", "fit", first, "--vehicle", "bolt-ev", "--out", car
    assert "Measured Wh" in run(*fit, "--plot", plot)
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert load_vehicle(car).battery == BOLT.battery
    with pytest.raises(InputError, match="exists already"):
        run(*fit)

    found = json.loads(run("energy", second, "--vehicle", car, "--json"))
    for figures in (found, found["measured"]):
        assert [figures[key] for key in ENERGIES[3:]] == pytest.approx(totals_j(watts), rel=0.01)

    assert "stops 8" in run("session", "import", second, "--vehicle", car, "--out", tmp_path / "s")
    compared = json.loads(run("compare", tmp_path / "s", "--json"))["sessions"][0]["summary"]
    assert compared["net_j"] == pytest.approx(found["measured"]["net_j"], rel=1e-3)


def test_a_fit_needs_power(tmp_path):
    (tmp_path / "a.csv").write_text("time_s,speed_kph\n0,0\n10,50\n", encoding="utf-8")
    with pytest.raises(InputError, match="there is no battery power"):
        run("vehicle", "fit", tmp_path / "a.csv", "--vehicle", "bolt-ev", "--out", tmp_path / "x")
