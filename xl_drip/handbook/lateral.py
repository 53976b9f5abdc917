"""Emitters and laterals by the handbooks' closed forms."""

import math
from typing import NamedTuple

import numpy as np
from scipy import constants

from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.emitters import EmitterLaw
from xl_drip.hydraulics.friction import Segments, area
from xl_drip.hydraulics.water import Water, density

_AVERAGE_SHARE = 1 / 3.852  # of a lateral's friction, the part downstream of its average pressure (Ch. 17, 17.19)


def christiansen_factor(outlets: float, power: float) -> float:
    """F = 1/(m + 1) + 1/2N + √(m - 1)/6N², for friction that goes as flow to the power m (Ch. 17, 17.18).

    >>> round(christiansen_factor(200, 2), 3)
    0.336
    """
    return 1 / (power + 1) + 1 / (2 * outlets) + math.sqrt(power - 1) / (6 * outlets**2)


def lateral_friction(flow: float, outlets: int, one_spacing: Segments) -> float:
    """Friction where equal outlets share the flow: the sum that F stands for, and so right for any law."""
    return float(one_spacing.loss(np.linspace(flow / outlets, flow, outlets)).pressure.sum())


def emitter_flow(law: EmitterLaw, pressure: float) -> float:
    """q = k h^x (NEH 7-20)."""
    return float(law.discharge(np.array([pressure]))[0]) if pressure > 0 else 0.0


def fitted_exponent(flows: Floats, pressures: Floats) -> float:
    """The x of q = k h^x, by least squares on the logarithms; for two points, NEH 7-21.

    >>> round(fitted_exponent(np.array([1.0, 2.0]), np.array([10.0, 40.0])), 6)
    0.5
    """
    spread = np.log(pressures) - np.log(pressures).mean()
    return float(spread @ np.log(flows) / (spread @ spread))


def lowest_allowed_pressure(eu: float, du_cv: float, average_pressure: float, exponent: float) -> float:
    """The least pressure that leaves this emission uniformity (NEH 7-33a and 7-38)."""
    return average_pressure * (eu / du_cv) ** (1 / exponent)


def allowable_difference(eu: float, du_cv: float, average_pressure: float, exponent: float) -> float:
    """2.5 (average - lowest pressure): what hoses and manifold may vary by together (NEH 7-34).

    >>> round(allowable_difference(0.9, 0.978, 15, 0.5), 1)
    5.7
    """
    return 2.5 * (average_pressure - lowest_allowed_pressure(eu, du_cv, average_pressure, exponent))


def nozzle_flow(pressure: float, diameter: float, coefficient: float) -> float:
    """Q = Cd A √(2P/ρ), which in gpm, psi and inches is Rain Bird's 29.82 Cd D² √P."""
    return coefficient * area(diameter) * math.sqrt(2 * pressure / density(20))


class Lateral(NamedTuple):
    """Christiansen's analytic lateral (Ch. 17, 17.17 to 17.22): every emitter gives the average flow."""

    friction: float
    rise: float  # of the far end above the inlet, as a pressure
    average_pressure: float

    @classmethod
    def at(
        cls, average_pressure: float, law: EmitterLaw, outlets: int, one_spacing: Segments, rise: float
    ) -> "Lateral":
        flow = np.array([outlets * emitter_flow(law, average_pressure)])
        full_flow = outlets * float(one_spacing.loss(flow).pressure[0])
        return cls(full_flow * christiansen_factor(outlets, 2), rise, average_pressure)

    @property
    def end_pressure(self) -> float:
        return self.average_pressure - self.friction * _AVERAGE_SHARE - self.rise / 2

    @property
    def inlet_pressure(self) -> float:
        return self.end_pressure + self.friction + self.rise

    @property
    def deepest_drop(self) -> float:
        """From the inlet to the lowest pressure, on the friction curve of NEH 7-53."""
        along = np.linspace(0, 1, 101)
        return float((self.friction * (1 - (1 - along) ** 2.75) + self.rise * along).max())


def laminar_path_length(flow: float, pressure: float, diameter: float, water: Water) -> float:
    """The length of a long-path emitter, by Poiseuille's law (NEH 7-22)."""
    return pressure * math.pi * diameter**4 / (128 * water.density * water.viscosity * flow)


PATHS = ("orifice", "twin_chamber", "vortex", "compensating", "flushing", "series")


def path_flow(path: str, flow_area: float, coefficient: float, head: float, orifices: float, exponent: float) -> float:
    """An emitter's flow from its passage (NEH 7-23 to 7-29). The powers other than a half are of a head in feet.

    >>> round(path_flow("series", 1e-6, 0.6, 10, 4, 0) / path_flow("orifice", 1e-6, 0.6, 10, 1, 0), 9)
    0.5
    """
    feet = head / constants.foot
    driving = {
        "orifice": feet**0.5,
        "twin_chamber": (feet - feet / (1 + orifices**2)) ** 0.5,
        "vortex": feet**0.4,
        "compensating": feet**exponent,
        "flushing": (feet / orifices) ** 0.7,
        "series": (feet / orifices) ** 0.5,
    }
    return flow_area * coefficient * math.sqrt(2 * constants.g * constants.foot) * driving[path]
