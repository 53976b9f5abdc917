"""Pipe and emitter hydraulics. SI throughout (m, m³/s, Pa); no files and no units."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
