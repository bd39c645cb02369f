import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from edps.paper import polynomial

THETA = np.linspace(0, 1, 40_001) ** 4  # dense near 0, where negative p is steep
SHAPES = [-0.4, -0.1, 0.0, 0.3, 1.0, 5.0]


@pytest.mark.parametrize("p", SHAPES)
def test_speed_lost_is_the_integral_of_deceleration(p):
    integral = cumulative_trapezoid(polynomial.deceleration(THETA, p), THETA, initial=0)
    assert np.allclose(polynomial.speed_lost(THETA, p), integral, atol=1e-6)
    assert integral[-1] == pytest.approx(1)


@pytest.mark.parametrize("p", SHAPES)
def test_alpha_is_the_peak_and_comes_at_theta_m(p):
    shape = polynomial.deceleration(THETA, p)
    assert 2 * shape.max() == pytest.approx(polynomial.alpha(2, p))
    assert THETA[shape.argmax()] == pytest.approx(polynomial.peak_theta(p), abs=1e-4)


@pytest.mark.parametrize("p", SHAPES)
def test_phi_is_the_mean_of_the_speed_still_to_lose(p):
    mean = np.trapezoid(1 - polynomial.speed_lost(THETA, p), THETA)
    assert polynomial.phi(p) == pytest.approx(mean)
    assert polynomial.p_for_phi(mean) == pytest.approx(p, abs=1e-5)
    if p:
        assert polynomial.phi(p) == pytest.approx(1 - polynomial.s(p) / polynomial.q(p))


def test_values_at_p_of_one():
    assert (polynomial.r(1), polynomial.q(1), polynomial.phi(1)) == pytest.approx(
        (6.75, 1 / 12, 0.4)
    )


def test_the_limit_at_zero_joins_the_general_formula():
    assert np.allclose(
        polynomial.speed_lost(THETA, 0), polynomial.speed_lost(THETA, 1e-3), atol=1e-3
    )


@pytest.mark.parametrize("share", [0.2, 0.7])
def test_phi_outside_its_span_is_refused(share):
    with pytest.raises(ValueError, match=r"between 0\.2 and 2/3"):
        polynomial.p_for_phi(share)
