"""Constants and array types shared by every package. Everything inside is SI."""

import numpy as np
from numpy.typing import NDArray

GRAVITY_MPS2 = 9.80665
KPH = 1 / 3.6  # one km/h in m/s

Floats = NDArray[np.float64]
