import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from edps.paper import polynomial

THETA = np.linspace(0, 1, 40_001) ** 4  # dense near 0, where negative p is steep
SHAPES = np.array([-0.4, -0.1, 0.0, 0.3, 1.0, 5.0])


@pytest.mark.parametrize("p", SHAPES)
def test_speed_lost_is_the_integral_of_deceleration(p):
    integral = cumulative_trapezoid(polynomial.deceleration(THETA, p), THETA, initial=0)
    assert np.allclose(polynomial.speed_lost(THETA, p), integral, atol=1e-6)
    assert integral[-1] == pytest.approx(1)


@pytest.mark.parametrize("p", SHAPES[SHAPES != 0])
def test_the_peak_is_the_mean_over_r_q_and_comes_at_theta_m(p):
    shape, r = polynomial.deceleration(THETA, p), (1 + 2 * p) ** (2 + 1 / p) / (4 * p * p)
    assert shape.max() == pytest.approx(1 / (r * polynomial.q(p)))
    assert THETA[shape.argmax()] == pytest.approx((1 + 2 * p) ** (-1 / p), abs=1e-4)


@pytest.mark.parametrize("p", SHAPES)
def test_phi_is_the_mean_of_the_speed_still_to_lose(p):
    phi = np.trapezoid(1 - polynomial.speed_lost(THETA, p), THETA)
    assert polynomial.p_for_phi(phi) == pytest.approx(p, abs=1e-5)


def test_the_limit_at_zero_joins_the_general_formula():
    assert np.allclose(
        polynomial.speed_lost(THETA, 0), polynomial.speed_lost(THETA, 1e-3), atol=1e-3
    )
