import numpy as np
import pytest

from sessions.measures.approaches import event_measures, trip_measures
from sessions.summary.tally import NEEDED, Tally
from sim.sample import Controls
from tests.recordings import record
from tests.scenarios import IONIQ, Script, holds, light, road, turn


def even_stop():
    """10 m/s to rest at 2 m/s2 over 25 m, weaving by 0.2 m."""
    time_s = np.arange(601) / 100
    moving_s = time_s.clip(max=5)
    braking = (time_s > 0) & (time_s <= 5)
    return {
        "time_s": time_s,
        "distance_m": 10 * moving_s - moving_s**2,
        "speed_mps": 10 - 2 * moving_s,
        "accel_mps2": -2.0 * braking,
        "lateral_m": 0.2 * (-1.0) ** np.arange(601),
        "traction_n": np.zeros(601),
        "regen_n": 3000.0 * braking,
        "friction_n": 1000.0 * braking,
        "control": np.full(601, "driver"),
        "assistance": np.full(601, "off"),
    }


@pytest.mark.parametrize("chunk", [601, 7])
def test_an_even_stop_on_paper(chunk):
    tally, columns = (
        Tally(road(signals=[light(9, 0.5), light(16, 9), light(25, 0)]), IONIQ),
        even_stop(),
    )
    for start in range(0, 601, chunk):
        tally.add({name: columns[name][start : start + chunk] for name in NEEDED})
    assert tally.figures() == pytest.approx(
        {
            "trip_time_s": 6,
            "distance_m": 25,
            "regen_j": 75_000,
            "friction_j": 25_000,
            "traction_j": 0,
            "net_j": 1689.3 * 50 / 0.88 - 75_000 * 0.88,
            "recovered_share": 0.75,
            "stops": 1,
            "standing_s": 1.06,  # from 0.1 m/s down
            "red_crossings": 1,  # standing on the last line is not crossing it
            "mean_decel_mps2": 2,
            "peak_decel_mps2": 2,
            "rms_jerk_mps3": 0,
            "peak_jerk_mps3": 0,
            "lane_sd_m": 0.2,
            "lane_max_m": 0.2,
            "planner_share": 0,
            "assistance_share": 0,
        },
        rel=1e-5,
    )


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
