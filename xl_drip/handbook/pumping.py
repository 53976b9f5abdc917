"""Pumps, the cost of their energy, and surge."""

import math

from scipy import constants

from xl_drip.hydraulics.water import density

PVC_MODULUS = 400_000 * constants.psi
_WATER_MODULUS = 300_000 * constants.psi
_RIGID_WAVE_SPEED = 4660 * constants.foot


def capital_recovery(interest: float, years: float) -> float:
    """CRF = i (1 + i)^n / ((1 + i)^n - 1) (NEH 7-56).

    >>> round(capital_recovery(0.2, 20), 3)
    0.205
    """
    return interest / -math.expm1(-years * math.log1p(interest)) if interest > 1e-12 else 1 / years


def energy_escalation(rise: float, interest: float, years: float) -> float:
    """EAE, the level yearly cost that equals one that starts at 1 and rises (NEH 7-54, 7-55).

    >>> round(energy_escalation(0.09, 0.2, 20), 3)
    1.594
    """
    if math.isclose(rise, interest, abs_tol=1e-9):
        present_worth = years / (1 + interest)
    else:
        present_worth = (((1 + rise) / (1 + interest)) ** years - 1) / (rise - interest)
    return present_worth * capital_recovery(interest, years)


def power(flow: float, head: float, pump_efficiency: float, motor_efficiency: float = 1.0) -> float:
    """Brake power, or with the motor's efficiency, electrical power; the head is a pressure."""
    return flow * head / (pump_efficiency * motor_efficiency)


def surge(velocity: float, sdr: float, modulus: float = PVC_MODULUS) -> float:
    """Pressure rise when this velocity stops at once: ρ c V, c = 4660 ft/s / √(1 + K (SDR - 2) / E) (Rain Bird).

    >>> round(surge(constants.foot, 26) / constants.psi, 1)
    14.4
    """
    return density(20) * velocity * _RIGID_WAVE_SPEED / math.sqrt(1 + _WATER_MODULUS * (sdr - 2) / modulus)
