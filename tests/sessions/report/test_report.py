import json
import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import ttest_rel

from edps import load_vehicle
from edps.errors import InputError
from sessions.questionnaires.tlx import SCALES, save_tlx
from sessions.read import open_session
from sessions.report import write_report
from sessions.report.counterfactual import Trace, brakings
from sessions.report.findings import cautions, findings
from sessions.report.groups import group_trips
from sessions.report.statistics import compare_groups, paired_difference
from sessions.report.trip import read_trip
from sessions.simulate import simulate
from sim.route_file import route_from_table
from sim.settings import Settings

CAR = load_vehicle("ioniq-phev")
RED = {"position_m": 300.0, "offset_s": 53.0, "green_s": 50.0, "yellow_s": 3.0, "red_s": 35.0}
ROAD = route_from_table(
    {"format": 1, "name": "road", "length_m": 350.0, "speed_limit_kph": 70.0, "signals": [RED]}, ""
)
AWKWARD = "<script>alert(1)</script> $\\x$ 조건\x07"


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    return simulate(ROAD, CAR, Settings("manual"), 0, tmp_path_factory.mktemp("report") / "drive")


@pytest.fixture(scope="module")
def trip(recorded):
    """Makes variants of one trip, with a chosen net energy in MJ."""
    real = read_trip(recorded)

    def variant(participant, condition, net_mj=1.0, driver="human", **changes):
        values = real.values | {"net_j": net_mj * 1e6}
        labels = {"participant": participant, "study_condition": condition, "driver": driver}
        return replace(real, values=values, **labels, **changes)

    return variant


def relabelled(recorded, folder, **changes):
    shutil.copytree(recorded, folder)
    meta = json.loads((folder / "session.json").read_text(encoding="utf-8"))
    (folder / "session.json").write_text(json.dumps(meta | changes), encoding="utf-8")
    return open_session(folder)


def test_the_interval_is_students():
    these, those = np.random.default_rng(0).normal(size=(2, 7))
    found = paired_difference(list(zip(these, those, strict=True)))
    assert found.interval == pytest.approx(tuple(ttest_rel(these, those).confidence_interval()))


def test_pairs_by_participant_and_counts_a_repeated_drive_once(trip):
    before = [trip("a", "A", 10), trip("b", "A", 20), trip("c", "A", 30), trip("alone", "A", 99)]
    after = [trip("c", "B", 27), trip("a", "B", 8), trip("a", "B", 10), trip("b", "B", 18)]
    aside = [trip("b", "B", 0, complete=False), trip("b", "B", 0, practice=True)]
    (comparison,) = compare_groups(group_trips(before + after + aside))
    found = comparison.difference("net_j")
    assert (found.n, found.mean) == (3, -2e6)
    assert found.interval == pytest.approx((-4.484e6, 0.484e6), abs=1e3)
    assert findings([], [comparison])[0].startswith("There is no clear difference")


def test_two_pairs_get_no_statistics(trip):
    groups = group_trips([trip(who, "AB"[n], 10 - n) for who in "ab" for n in (0, 1)])
    (comparison,) = compare_groups(groups)
    assert comparison.difference("net_j").interval is None
    finding, evidence = findings(groups, [comparison])
    assert re.match(r"Compared with A \(people\), B \(people\) drew 10\s% less net", finding)
    assert "too few" in evidence


def test_modelled_drivers_are_never_pooled_or_paired_with_people(trip):
    groups = group_trips([trip("a", "A"), trip("a", "A", driver="modelled")])
    assert [group.label for group in groups] == ["A (people)", "A (modelled)"]
    assert compare_groups(groups) == []


def test_automation_partners_each_participant_on_their_own_route(trip):
    other = {"road": ("other", "car")}
    people = [trip("a", "A", 5), trip("b", "A", 6), trip("c", "A", 14, **other)]
    automation = [trip("", "B", 4, "none"), trip("", "B", 11, "none", **other)]
    (comparison,) = compare_groups(group_trips(people + automation))
    found = comparison.difference("net_j")
    assert (comparison.unit, found.n, found.mean) == ("participant", 3, -2e6)


def test_warns_only_of_what_is_wrong(trip):
    good = trip("a", "A")
    assert cautions(group_trips([good, trip("b", "A")])) == []
    for changes, words in (
        ({"road": ("other", good.road[1])}, "differ in route"),
        ({"road": (good.road[0], "other")}, "differ in vehicle"),
        ({"complete": False}, "incomplete"),
    ):
        (caution,) = cautions(group_trips([good, trip("b", "A", **changes)]))
        assert words in caution


def test_a_stop_is_measured_and_planned_between_the_same_states():
    time_s = np.arange(1500) / 100
    speed = np.clip(20 - 2 * (time_s - 2), 0, 20)
    distance_m = np.cumsum(speed) / 100
    trace = Trace(time_s, distance_m, speed, 1000 * distance_m, 0 * speed, 0 * speed)
    pumped = (time_s > 2) & ~((time_s > 5) & (time_s < 5.5))
    (stop,) = brakings(trace, pumped, ROAD, CAR)
    assert (stop.start_mps, stop.end_mps, stop.duration_s, stop.tier) == (20, 0, 10, "comfort")
    assert stop.regen_j == pytest.approx(100_000, rel=0.01)
    kinetic_j = CAR.effective_mass_kg * 20**2 / 2
    braked_j = stop.planned_regen_j + stop.planned_friction_j - stop.planned_traction_j
    assert braked_j == pytest.approx(kinetic_j - 100 * CAR.load_n(13.5, 0), rel=0.01)


def test_a_study_page_stands_alone_and_keeps_users_text_as_text(recorded, tmp_path):
    sessions = []
    for number in range(6):
        study = {"condition": ("A", f"B {AWKWARD}")[number % 2]}
        labels = {"driver": "human", "participant": f"P{number // 2}", "study": study}
        sessions.append(relabelled(recorded, tmp_path / str(number), **labels))
        save_tlx(sessions[-1].path, dict.fromkeys(SCALES, 20 + 15 * (number % 2)))
    with (sessions[0].path / "events.jsonl").open("a", encoding="utf-8") as log:
        log.write('{"type": "device_fault", "time_s": 999, "distance_m": 350}\n')
    steps = []
    out = write_report(sessions, tmp_path / "a #1.html", lambda *step: steps.append(step))
    page = out.read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;alert(1)" in page
    assert not re.search(r"https?:|<img|src=", page)
    assert "1 session had a device fault" in page
    assert "NASA-TLX" in page and "<b>+15</b>" in page
    assert steps[-1] == (7, 7)
    figures = sorted((tmp_path / "a #1-figures").iterdir())
    assert len(figures) == page.count("<svg") == page.count('href="a%20%231-figures/') == 10
    for figure in figures:
        assert "(people)" in "".join(ElementTree.parse(figure).getroot().itertext())


def test_sessions_cut_short_are_shown_and_models_are_named_in_every_figure(recorded, tmp_path):
    sessions = [open_session(recorded)]
    for name, rows in (("empty", 1), ("torn", 900)):
        sessions.append(relabelled(recorded, tmp_path / name, complete=False, summary=None))
        samples = tmp_path / name / "samples.csv"
        samples.write_bytes(b"".join(samples.read_bytes().splitlines(keepends=True)[:rows]))
    page = write_report(sessions, tmp_path / "r.html").read_text(encoding="utf-8")
    assert "2 sessions ended early" in page
    shown = re.findall(r"<svg.*?</svg>", page, flags=re.S)
    assert len(shown) == 8 and all("modelled" in figure for figure in shown)


@pytest.mark.parametrize("name", ["samples.csv", "mine.html"])
def test_never_replaces_a_file_that_is_not_a_report(recorded, tmp_path, name):
    (tmp_path / name).write_text("precious", encoding="utf-8")
    with pytest.raises(InputError, match=name):
        write_report([open_session(recorded)], tmp_path / name)
    assert (tmp_path / name).read_text(encoding="utf-8") == "precious"
