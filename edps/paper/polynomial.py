"""The paper's polynomial deceleration model and its appendix, for any p above -0.5.

    a(theta) = r alpha theta (1 - theta^p)^2,   theta = t / t_d

At p = 0 the formulas are 0/0, and the limit `theta ln(theta)^2` stands in.
"""

import math

import numpy as np

from edps.units import Floats

NEAR_ZERO = 1e-4  # below this the general formulas lose more digits than the limit does


def peak_theta(p: float) -> float:
    """theta_M, where the deceleration is greatest."""
    return math.exp(-2) if abs(p) < NEAR_ZERO else math.pow(1 + 2 * p, -1 / p)


def r(p: float) -> float:
    """The factor that makes alpha the peak deceleration. It has a pole at p = 0."""
    return math.pow(1 + 2 * p, 2 + 1 / p) / (4 * p * p)


def q(p: float) -> float:
    """The area under theta (1 - theta^p)^2."""
    return p * p / ((2 * p + 2) * (p + 2))


def s(p: float) -> float:
    """The same, integrated twice."""
    return 1 / 6 - 2 / ((p + 2) * (p + 3)) + 1 / ((2 * p + 2) * (2 * p + 3))


def alpha(mean_decel_mps2: float, p: float) -> float:
    """The peak deceleration: a_mean / (r q), where the paper's main text leaves out r."""
    return mean_decel_mps2 / (math.e**2 / 16 if abs(p) < NEAR_ZERO else r(p) * q(p))


def phi(p: float) -> float:
    """(mean speed - final speed) / speed lost: 1 - s/q, where the paper prints s/q."""
    return 4 * (p + 1) * (p + 2) / (3 * (p + 3) * (2 * p + 3))


def p_for_phi(share: float) -> float:
    """The inverse of `phi`, which spans only 0.2 to 2/3."""
    if not 0.2 < share < 2 / 3:
        raise ValueError(f"No polynomial has phi = {share:g}: it must lie between 0.2 and 2/3.")
    a, b, c = 4 - 6 * share, 12 - 27 * share, 8 - 27 * share
    return (math.sqrt(b * b - 4 * a * c) - b) / (2 * a)


def deceleration(theta: Floats, p: float) -> Floats:
    """Deceleration over its mean; zero outside 0 < theta < 1."""
    theta = theta.clip(1e-300, 1)
    if abs(p) < NEAR_ZERO:
        log: Floats = np.log(theta)
        return 4 * theta * log**2
    return theta * (1 - theta**p) ** 2 / q(p)


def speed_lost(theta: Floats, p: float) -> Floats:
    """The integral of `deceleration`: the share of the speed drop that is done at theta."""
    theta = theta.clip(1e-100, 1)
    if abs(p) < NEAR_ZERO:
        log: Floats = np.log(theta)
        return theta**2 * (1 + 2 * log * (log - 1))
    power = theta**p
    return theta**2 * (0.5 - 2 * power / (p + 2) + power**2 / (2 * p + 2)) / q(p)
