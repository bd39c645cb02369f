"""What a session says of the software that made it, and what has changed since 1.0.0."""

import platform

import numpy
import scipy

FIRST = "1.0.0"
# What 1.0.0 called `edps` was the forward search.
FIRST_PLANNERS = {"edps": "edps-fast"}
# 1.0.0 took these over fixed tenths of a second, which can straddle a peak.
REDEFINED = ("peak_decel_mps2", "rms_jerk_mps3", "peak_jerk_mps3")


def libraries() -> dict[str, str]:
    """The versions on which a drive's last digits can depend."""
    python = platform.python_version()
    return {"python": python, "numpy": numpy.__version__, "scipy": scipy.__version__}
