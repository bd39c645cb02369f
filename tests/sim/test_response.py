import random

import pytest

from sim.response import Response

MASS_KG, LOAD_N = 1000.0, 200.0


@pytest.mark.parametrize(("delay_s", "lag_s"), [(0.5, 0.0), (0.0, 0.4), (0.2, 0.3)])
def test_what_is_pending_is_what_comes_once_the_commands_only_balance_the_load(delay_s, lag_s):
    response, chance = Response(delay_s, lag_s), random.Random(0)
    for _ in range(300):
        response.follow(chance.uniform(-4000, 1000))
    ahead_m, settled_mps = response.pending(20.0, LOAD_N, MASS_KG)
    distance_m, speed = 0.0, 20.0
    for _ in range(1000):
        gained = (response.follow(LOAD_N) - LOAD_N) / MASS_KG * 0.01
        distance_m, speed = distance_m + (speed + gained / 2) * 0.01, speed + gained
    steady_s = 10 - response.delay_s - response.lag_s
    assert speed == pytest.approx(settled_mps, abs=1e-4)
    assert distance_m == pytest.approx(ahead_m + settled_mps * steady_s, abs=0.005)
