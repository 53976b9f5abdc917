"""Keller and Bliesner's (1990) hand method for placing a manifold, from Blocher's tables 2 and 3."""

from typing import NamedTuple

import numpy as np

F_BY_OUTLETS = {1: 1.0, 5: 0.457, 10: 0.402, 20: 0.38, 40: 0.364, 100: 0.356}
F_BEYOND = 0.351
Z_BY_TENTHS = (
    *(0.5, 0.56, 0.6, 0.65, 0.69, 0.72, 0.75, 0.78, 0.81, 0.83, 0.85, 0.87, 0.89),
    *(0.91, 0.92, 0.93, 0.94, 0.95, 0.96, 0.97, 0.98, 0.98, 0.99, 0.99, 1.0),
)


class KellerValues(NamedTuple):
    f: float
    full_flow_friction: float
    lateral_friction: float
    elevation_change: float  # as a pressure
    ratio: float
    z: float
    downhill_length: float


def outlet_factor(outlets: int) -> float:
    """F, the share of full-flow friction that a hose with this many outlets loses.

    >>> outlet_factor(40), outlet_factor(500)
    (0.364, 0.351)
    """
    return float(np.interp(outlets, list(F_BY_OUTLETS), list(F_BY_OUTLETS.values()), right=F_BEYOND))


def placement_factor(elevation_over_friction: float) -> float:
    """Z, the share of the row that runs downhill.

    >>> placement_factor(0.5), placement_factor(3)
    (0.72, 1.0)
    """
    return float(np.interp(10 * elevation_over_friction, range(len(Z_BY_TENTHS)), Z_BY_TENTHS))


def keller_values(outlets: int, length: float, full_flow_friction: float, elevation: float) -> KellerValues:
    f = outlet_factor(outlets)
    ratio = abs(elevation) / (f * full_flow_friction)
    z = placement_factor(ratio)
    return KellerValues(f, full_flow_friction, f * full_flow_friction, abs(elevation), ratio, z, z * length)
