"""Density and viscosity of water."""

from typing import NamedTuple

STANDARD_GRAVITY = 9.80665


class Water(NamedTuple):
    density: float  # kg/m³
    viscosity: float  # kinematic, m²/s
    gravity: float = STANDARD_GRAVITY

    @property
    def weight(self) -> float:
        """Pressure under one metre of this water, Pa."""
        return self.density * self.gravity


def density(celsius: float) -> float:
    """Density in kg/m³ at one atmosphere, 0 to 100 °C (Kell, 1975).

    >>> round(density(20), 1)
    998.2
    """
    t = celsius
    high_terms = -7.9870401e-3 + t * (-46.170461e-6 + t * (105.56302e-9 - 280.54253e-12 * t))
    return (999.83952 + t * (16.945176 + t * high_terms)) / (1 + 16.879850e-3 * t)


def dynamic_viscosity(celsius: float) -> float:
    """Viscosity in Pa·s, 0 to 100 °C (Kestin, Sokolov and Wakeham, 1978).

    >>> round(1000 * dynamic_viscosity(40), 3)
    0.653
    """
    below = 20 - celsius
    series = 1.2378 + below * (-1.303e-3 + below * (3.06e-6 + 2.55e-8 * below))
    return 1.0016e-3 * 10 ** (below / (celsius + 96) * series)


def water_at(celsius: float) -> Water:
    rho = density(celsius)
    return Water(rho, dynamic_viscosity(celsius) / rho)
