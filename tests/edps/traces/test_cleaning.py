import numpy as np
import pytest

from edps.traces.cleaning import clean_speed
from edps.traces.trace import STEP_S, Trace, energies, means_between
from edps.units import KPH
from tests.edps.traces.logs import KNOWN, power_w, totals_j, town
from tests.scenarios import IONIQ

TIME_S, SPEED_MPS = town(stops=8)
TRUE_J = totals_j(power_w(TIME_S, SPEED_MPS))


def scored(time_s, speed_mps, car=KNOWN):
    grid_s = np.arange(0, time_s[-1] + 1e-6, STEP_S)
    level = np.zeros(len(grid_s) - 1)
    return energies(Trace("", grid_s, np.interp(grid_s, time_s, speed_mps), level, level == 0), car)


def noisy(kph):
    return abs(SPEED_MPS + np.random.default_rng(1).normal(0, kph * KPH, len(TIME_S)))


def with_dropouts():
    speed_mps = SPEED_MPS.copy()
    speed_mps[::1510], speed_mps[700::2510] = 0, 255 * KPH
    return speed_mps


def test_energies_on_paper():
    """Up to 20 m/s at 1 m/s2, and no braking: kinetic energy and the road load's integral."""
    found = scored(np.array([0.0, 20]), np.array([0.0, 20]), IONIQ)
    load_j = 89.69 * 200 + 3.1096 * 20**3 / 3 + 0.33888 * 20**4 / 4
    assert found["traction_j"] == pytest.approx(1689.3 * 200 + load_j, rel=1e-4)
    assert found["battery_out_j"] == pytest.approx(found["traction_j"] / 0.88)
    assert found["net_j"] == pytest.approx(load_j / 0.88, rel=1e-4)
    assert found["regen_j"] == found["friction_j"] == found["battery_in_j"] == 0


def test_means_of_a_line_that_is_level_beyond_its_ends():
    line, starts_s = (np.array([0.0, 2]), np.array([0.0, 4])), np.array([-1.0, 0.5, 1, 3])
    assert means_between(*line, starts_s, starts_s + 2) == pytest.approx([0.5, 2.875, 3.5, 4])


def test_a_cycle_with_a_lively_foot_stays_as_written():
    time_s, speed_mps = TIME_S[::50], SPEED_MPS[::50]
    speed_mps = speed_mps + (speed_mps > 2) * np.random.default_rng(0).normal(0, 0.08, len(time_s))
    assert clean_speed(time_s, speed_mps).speed_mps == pytest.approx(speed_mps, abs=0.03)


@pytest.mark.parametrize(
    ("every", "speed_mps"),
    [
        pytest.param(1, noisy(0.5), id="noise at 50 Hz"),
        pytest.param(10, noisy(1.0), id="noise at 5 Hz"),
        pytest.param(5, (SPEED_MPS / KPH).round() * KPH, id="whole km/h at 10 Hz"),
        pytest.param(50, (SPEED_MPS / KPH).round() * KPH, id="whole km/h at 1 Hz"),
        pytest.param(5, np.repeat(SPEED_MPS[::50], 50)[: len(TIME_S)], id="held for a second"),
        pytest.param(10, with_dropouts(), id="dropouts"),
    ],
)
def test_a_loggers_faults_do_not_become_energy(every, speed_mps):
    cleaned = clean_speed(TIME_S[::every], speed_mps[::every])
    found = scored(cleaned.time_s, cleaned.speed_mps)
    keys = "battery_out_j", "battery_in_j", "net_j"
    assert [found[key] for key in keys] == pytest.approx(TRUE_J, rel=0.04)
    assert (cleaned.speed_mps == 0).mean() == pytest.approx((SPEED_MPS < 0.1).mean(), abs=0.04)
