import numpy as np
import pytest

from edps.errors import InputError
from edps.traces import fit
from edps.traces.windows import cut_windows
from edps.units import KPH
from edps.vehicle.file import vehicle_from_table
from sessions.importing.recording import read_recording
from tests.edps.traces.logs import LOSSES, MOTOR, power_w, save, totals_j, town
from tests.scenarios import BOLT, IONIQ

TIME_S, SPEED_MPS = town()
POWER_W = power_w(TIME_S, SPEED_MPS)


def fitted(path, base=BOLT):
    figures = fit.fit_figures([read_recording(path, base, need_power=True).trace], base)
    return {figure.key: figure for figure in figures}


def plain(tmp_path, time_s, speed_mps, **more):
    watts = power_w(time_s, speed_mps, more.get("grade_percent", 0.0))
    columns = {"time_s": time_s, "speed_mps": speed_mps, "battery_w": watts}
    return save(tmp_path / "log.csv", columns | more)


def test_a_known_vehicle_comes_back_from_its_log_on_hills(tmp_path):
    percent = 3 * np.sin(SPEED_MPS.cumsum() / 5000)
    figures = fitted(plain(tmp_path, TIME_S, SPEED_MPS, grade_percent=percent))
    for key, value in (LOSSES | MOTOR).items():
        assert figures[key].value == pytest.approx(value, rel=0.03), key
        assert not figures[key].doubt, key


def test_a_poor_log_still_predicts_another_drive(tmp_path):
    chance = np.random.default_rng(2)
    volts = 380 - POWER_W / 4000
    amps = -np.interp(TIME_S - 1.2, TIME_S, POWER_W / volts) + chance.normal(0, 2, len(volts))
    amps[9000:11000], amps[5000::3100] = np.nan, 900
    columns = {
        "Time (ms)": 1000 * TIME_S,
        "Speed (OBD)(km/h)": (SPEED_MPS / KPH).round(),
        "HV Battery Voltage[V]": volts,
        "HV Battery Current[A]": amps,
    }
    rows = np.flatnonzero((chance.random(len(volts)) < 0.06) & (abs(TIME_S - 300) > 15))
    figures = fitted(save(tmp_path / "log.csv", columns, rows))
    car = vehicle_from_table(fit.fitted_table(BOLT, figures.values()), "test")
    other = town(seed=5, stops=8, top_mps=18)
    assert totals_j(power_w(*other, car=car)) == pytest.approx(totals_j(power_w(*other)), rel=0.03)


def test_windows_count_for_less_where_errors_are_larger(tmp_path):
    trace = read_recording(plain(tmp_path, TIME_S, SPEED_MPS), BOLT).trace
    windows = cut_windows([trace], BOLT)
    spread_w = 300 + 30 * windows.speed_mps.mean(axis=1)
    errors_w = np.random.default_rng(0).normal(0, spread_w)
    evened = windows.weighed(errors_w * windows.weights).weights * spread_w
    assert np.ptp(evened) < 0.4 * evened.mean()


def test_behind_a_gearbox_one_limit_does_not_pass_for_the_other(tmp_path):
    chance = np.random.default_rng(13)
    losses = chance.uniform([200, 0.05, 0.2, 0.02], [1500, 0.3, 1.5, 0.1]).tolist()
    from_kph, torque_nm, power_kw, over_kph = chance.uniform([0, 70, 20, 4], [8, 200, 70, 14])
    limits = {"torque_nm": float(torque_nm), "power_kw": float(power_kw)}
    tables = {
        "losses": dict(zip(LOSSES, losses, strict=True)),
        "motor": limits | {"fade_kph": [float(from_kph), float(from_kph + over_kph)]},
    }
    time_s, speed_mps = town(seed=13, stops=20)
    kph = speed_mps / KPH + chance.normal(0, 0.3, len(time_s)) * (speed_mps > 0)
    watts = power_w(time_s, speed_mps, car=vehicle_from_table(IONIQ.table | tables, "test"))
    watts += chance.normal(0, 500, len(time_s))
    columns = {"time_s": time_s, "speed_kph": kph.clip(0).round(), "battery_w": watts}
    figures = fitted(save(tmp_path / "log.csv", columns, slice(None, None, 50)), IONIQ)
    for key, value in limits.items():
        assert figures[key].doubt or figures[key].value == pytest.approx(value, rel=0.1)


def test_a_limit_that_is_never_reached_is_kept_and_named(tmp_path):
    figures = fitted(plain(tmp_path, *town(stops=8, top_mps=12)))
    assert figures["power_kw"][2:] == (BOLT.table["motor"]["power_kw"], fit.KEPT)
    assert figures["torque_nm"][2:] == (pytest.approx(130, rel=0.03), "")


def test_a_base_limit_that_the_log_passes_is_raised(tmp_path):
    weak = vehicle_from_table(BOLT.table | {"motor": MOTOR | {"power_kw": 5.0}}, "test")
    figure = fitted(plain(tmp_path, *town(stops=8, top_mps=12)), weak)["power_kw"]
    assert figure.doubt == fit.RAISED
    assert 15 < figure.value < MOTOR["power_kw"]


def test_one_steady_speed_settles_nothing_but_its_own_power(tmp_path):
    time_s, speed_mps = TIME_S[:6000], np.full(6000, 25.0)
    figures = fitted(plain(tmp_path, time_s, speed_mps))
    assert all(figure.doubt for figure in figures.values())
    car = vehicle_from_table(fit.fitted_table(BOLT, figures.values()), "test")
    assert power_w(time_s, speed_mps, car=car) == pytest.approx(power_w(time_s, speed_mps), 0.01)


def test_a_base_with_a_torque_map_can_be_fitted(tmp_path):
    motor = {"fade_kph": [0, 1], "map": {"rpm": [0, 9000], "torque_nm": [300, 60]}}
    figures = fitted(
        plain(tmp_path, TIME_S, SPEED_MPS),
        vehicle_from_table(BOLT.table | {"motor": motor}, "test"),
    )
    assert figures["power_kw"].value == pytest.approx(40, rel=0.03)


def test_too_short_a_log_is_refused(tmp_path):
    with pytest.raises(InputError, match="Log ten minutes"):
        fitted(plain(tmp_path, TIME_S[:900], SPEED_MPS[:900]))
