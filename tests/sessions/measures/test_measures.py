import numpy as np
import pytest

from sessions.measures.approaches import event_measures, trip_measures
from sim.sample import Controls
from tests.recordings import record
from tests.scenarios import Script, holds, light, road, turn


def test_a_stop_for_a_yellow(tmp_path):
    def controls(sample):
        if 7.395 < sample.time_s < 20.5:  # the yellow begins at 7 s
            return Controls(brake=0.5 * (sample.time_s > 7.895))
        return Controls(throttle=0.7)

    route = road(300, signals=[light(120, 10)], turns=[turn(250)])
    session = record(tmp_path, Script(controls), route, mode="manual")
    signal, bend = rows = event_measures(session)
    left_m = 120 - session.samples["distance_m"]
    assert (signal["yellow_reaction_s"], signal["release_to_brake_s"]) == (0.91, 0.5)
    found = [
        signal[name] for name in ("yellow_onset_m", "release_m", "brake_onset_m", "stop_gap_m")
    ]
    assert found == pytest.approx(left_m[[700, 741, 791, 1900]], abs=0.011)
    assert (signal["braked_by"], signal["stops"], signal["phase"]) == ("driver", 1, "green")
    assert signal["regen_j"] == pytest.approx(session.summary["regen_j"])
    assert (bend["kind"], bend["brake_onset_m"], bend["phase"]) == ("turn", None, None)
    assert trip_measures(session, rows)["yellow_reaction_s"] == 0.91


def test_a_red_crossing_is_counted_and_never_prevented(tmp_path):
    session = record(tmp_path, holds(0.7), mode="manual")
    assert session.summary["red_crossings"] == event_measures(session)[0]["red_crossing"] == 1


def test_the_planners_braking_is_named_and_its_condition_counted(tmp_path):
    session = record(tmp_path, holds(0.7))
    (row,) = event_measures(session)
    assert (row["braked_by"], row["yellow_reaction_s"]) == ("planner", None)
    assert session.summary["transitions"] == {n: int(n == str(row["transition"])) for n in "1234"}
    assert row["transition"] in (1, 2, 3)


def test_a_resting_foot_is_no_braking(tmp_path):
    """It rests on the brake from 7.4 s, trembling between 3.5 and 6.5 %, and presses at 8.4 s."""

    def controls(sample):
        if not 7.395 < sample.time_s < 20.5:
            return Controls(throttle=0.7)
        resting = 0.05 + 0.015 * np.sin(40 * sample.time_s)
        return Controls(
            brake=0.6 if sample.time_s > 8.395 else resting if sample.time_s < 8.3 else 0.05
        )

    session = record(tmp_path, Script(controls), road(300, signals=[light(120, 10)]), mode="manual")
    (row,) = event_measures(session)
    assert (row["yellow_reaction_s"], row["release_to_brake_s"]) == (1.41, 1.0)
    assert row["brake_onset_m"] == pytest.approx(
        120 - session.samples["distance_m"][841], abs=0.011
    )


def test_gentle_braking_has_an_onset(tmp_path):
    driver = Script(
        lambda s: Controls(brake=0.08) if 6 <= s.time_s < 10 else Controls(throttle=0.7)
    )
    session = record(tmp_path, driver, road(300, turns=[turn(250)]), mode="manual")
    assert event_measures(session)[0]["braked_by"] == "driver"
