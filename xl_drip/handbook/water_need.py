"""How much water a crop needs, and how fast a system must give it. Equation numbers are NEH chapter 7's."""

import math

LEACHING_THAT_COUNTS = 0.1


def wetted_by_line(outlets: float, spacing: float, width: float) -> float:
    """Ground that a plant's emitters wet along one line: e Se Sw (7-1)."""
    return outlets * spacing * width


def wetted_by_pair(outlets: float, optimum_spacing: float, width: float) -> float:
    """The same for two lines a row: e S'e (S'e + Sw) / 2 (7-2)."""
    return outlets * optimum_spacing * (optimum_spacing + width) / 2


def wetted_by_spray(outlets: float, diameter: float, angle: float, optimum_spacing: float) -> float:
    """The sprayed sector, and half of S'e all round its circle (7-3).

    >>> round(wetted_by_spray(1, 14.5, math.radians(280), 2))
    174
    """
    return outlets * (angle / 8 * diameter**2 + optimum_spacing / 2 * math.pi * diameter)


def canopy_factor(shaded: float) -> float:
    """Transpiration over a full canopy's use: Ps + 0.15 (1 - Ps) (7-5).

    >>> canopy_factor(0.5)
    0.575
    """
    return shaded + 0.15 * (1 - shaded)


def leaching_requirement(water_salinity: float, most_salinity: float) -> float:
    """ECw / (2 max ECe) (7-17).

    >>> leaching_requirement(1.0, 12.5)
    0.04
    """
    return water_salinity / (2 * most_salinity)


def yield_loss(water_salinity: float, least_salinity: float, most_salinity: float) -> float:
    """(ECw - min ECe) / (max ECe - min ECe), from none to all (7-15)."""
    return min(max((water_salinity - least_salinity) / (most_salinity - least_salinity), 0.0), 1.0)


def leaching_governs(transpiration_ratio: float, leaching: float) -> bool:
    """Whether leaching needs more water than seeps past the roots anyway."""
    return leaching > LEACHING_THAT_COUNTS and transpiration_ratio < 1 / (1 - leaching)


def gross_depth(net: float, eu: float, transpiration_ratio: float, leaching: float) -> float:
    """Fn / (EU (1 - LR)) where leaching governs (7-8b), else Fn Tr / EU (7-8a).

    >>> gross_depth(0.2, 0.8, 1.0, 0.04)
    0.25
    """
    return net / eu * (1 / (1 - leaching) if leaching_governs(transpiration_ratio, leaching) else transpiration_ratio)


def efficiency(eu: float, transpiration_ratio: float, leaching: float) -> float:
    """EU, less what seeps away beyond the leaching need: EU / (T (1 - LR)) (7-11, 7-12, 7-97).

    >>> round(efficiency(0.9, 1.2, 0.02), 3)
    0.765
    """
    return eu / max(transpiration_ratio * (1 - leaching), 1.0)


def daily_need(plant_spacing: float, row_spacing: float, use: float, application_efficiency: float) -> float:
    """Gross water for one plant, as a steady flow (7-9; Rain Bird's daily requirement)."""
    return plant_spacing * row_spacing * use / application_efficiency


def capacity(area: float, depth: float, running_time: float, application_efficiency: float) -> float:
    """Flow that puts a net depth on an area in the time that the system runs (Rain Bird; 7-35)."""
    return area * depth / (running_time * application_efficiency)


def precipitation_rate(flow: float, spacing: float, row_spacing: float) -> float:
    """An outlet's flow over the ground that it serves (Ch. 17, 17.8)."""
    return flow / (spacing * row_spacing)
