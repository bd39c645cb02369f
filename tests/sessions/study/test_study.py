import json
from collections import Counter
from itertools import pairwise

import pytest

from edps import InputError
from hardware.kit import DeviceTable, save_kit
from hardware.presets import guess_kit
from sessions.questionnaires.tlx import SCALES, raw_tlx, save_tlx
from sessions.read import open_session
from sessions.store.record import Recorder
from sessions.study.file import init_study, load_study
from sessions.study.order import williams_orders
from sessions.study.progress import enrol, next_participant
from sim.drive import Drive
from sim.route_file import load_route
from tests.scenarios import IONIQ

RATINGS = dict(zip(SCALES, range(0, 60, 10), strict=True))


@pytest.fixture
def study(tmp_path):
    return load_study(init_study(tmp_path / "study"))


def rewritten(study, old, new):
    study.path.write_text(study.path.read_text("utf-8").replace(old, new), encoding="utf-8")
    return load_study(study.path)


def drive_next(person, ended="finish"):
    enrol(person)
    planned = person.next_drive()
    drive = Drive(load_route(planned.settings.route), IONIQ, planned.settings)
    with Recorder(
        planned.out, drive, participant=person.id, driver="human", extra=planned.extra
    ) as log:
        log.add(drive.sample, 0)
        log.finish(ended)
    return planned


def finish(person):
    while planned := person.next_drive():
        save_tlx(planned.done, RATINGS) if planned.tlx_owed else drive_next(person)


@pytest.mark.parametrize("count", range(2, 9))
def test_williams_orders_balance_places_and_neighbours(count):
    orders = williams_orders(count)
    assert len(orders) == count * (1 + count % 2)
    places = Counter(pair for order in orders for pair in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(neighbours)) == (count**2, count * (count - 1))
    assert set(places.values()) == set(neighbours.values()) == {1 + count % 2}


def test_participants_follow_each_other_through_the_design(study):
    seen = []
    for _ in range(3):
        finish(person := next_participant(study))
        seen.append((person.id, *(drive.condition for drive in person.drives())))
    assert seen == [
        ("P01", "Practice", "Manual", "EDPS"),
        ("P02", "Practice", "EDPS", "Manual"),
        ("P03", "Practice", "Manual", "EDPS"),
    ]
    last = open_session(person.drives()[-1].done)
    assert (last.study["condition"], last.settings.lock_mode, raw_tlx(last.tlx)) == (
        "EDPS",
        True,
        25,
    )


def test_it_resumes_after_a_crash_and_keeps_the_broken_drive(study):
    drive_next(next_participant(study))
    broken = drive_next(next_participant(study), "error")
    again = drive_next(next_participant(study))
    assert (again.condition, again.out.name) == ("Manual", "01-Manual-attempt-2")
    assert not open_session(broken.out).complete
    assert next_participant(study).next_drive().tlx_owed


def test_a_dropout_does_not_block_the_next_participant(study):
    drive_next(next_participant(study))
    finish(next_participant(study, "P02"))
    assert (next_participant(study).id, next_participant(study, "p01").number) == ("P03", 1)


@pytest.mark.parametrize("given", ["Kim Minjun", "../P01", "COM1", ""])
def test_participants_are_ids_not_names(study, given):
    with pytest.raises(InputError, match="not a name"):
        next_participant(study, given)


def test_wording_may_change_under_way_but_conditions_may_not(study):
    drive_next(next_participant(study))
    assert next_participant(rewritten(study, "all the braking", "the braking")).id == "P01"
    with pytest.raises(InputError, match="`conditions` has changed since P01 began"):
        next_participant(rewritten(study, "preview_m = 200", "preview_m = 100"))


def test_a_route_file_may_not_change_under_way(study):
    road = study.path.parent / "road.toml"
    road.write_text('format = 1\nname = "r"\nlength_m = 900\nspeed_limit_kph = 50\n')
    finish(next_participant(study := rewritten(study, '["seoul-urban"]', '["road.toml"]')))
    road.write_text(road.read_text().replace("900", "800"))
    with pytest.raises(InputError, match=r"road\.toml has changed since the study began"):
        enrol(next_participant(study))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("preview_m", "preveiw_m", "preview_m"),
        ('name = "EDPS"', 'name = "manual"', "used twice"),
        ("format = 1", "format = 2", "newer"),
        ('["seoul-urban"]', '["nowhere.toml"]', "nowhere"),
    ],
)
def test_a_bad_study_is_refused_by_name(study, old, new, words):
    with pytest.raises(InputError, match=words):
        rewritten(study, old, new).check_files()


def test_advice_is_a_condition_of_its_own(study):
    advised = rewritten(study, 'mode = "assist"', "advice = true")
    assert [drive.settings.advice for drive in next_participant(advised).drives()] == [
        False,
        False,
        True,
    ]


def test_ratings_are_in_steps_of_five(tmp_path):
    with pytest.raises(InputError, match="effort"):
        save_tlx(tmp_path, RATINGS | {"effort": 42})


def test_run_takes_the_kit_last_chosen_in_the_menu(cli, study, home):
    box = DeviceTable(backend="serial", port="absent-port")
    save_kit(guess_kit(box, {"t": 0, "b": 0}), home / "kits" / "box.toml")
    (home / "window.toml").write_text('format = 1\ninput = "Kit: box"\n')
    assert "There is no port absent-port" in cli("study", "run", study.path, timeout=30).stderr


def test_status_shows_who_has_done_what(cli, study):
    drive_next(next_participant(study))
    drive_next(next_participant(study), "stopped")
    found = json.loads(cli("study", "status", study.path.parent, "--json").stdout)
    states = [(drive["state"], drive["broken_attempts"]) for drive in found["participants"]["P01"]]
    assert (found["next"], states) == ("P01", [("done", 0), ("to do", 1), ("to do", 0)])
