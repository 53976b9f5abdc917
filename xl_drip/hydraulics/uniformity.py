"""Measures of how evenly emitters discharge. All are fractions."""

import math
from collections.abc import Sequence

import numpy as np

from xl_drip.hydraulics import Floats

LOW_QUARTER_DEVIATIONS = 1.27


def low_quarter_mean(flows: Floats) -> float:
    """Mean of the lowest quarter; where n / 4 is not whole, the boundary value counts by its fraction.

    >>> low_quarter_mean(np.array([9.0, 1.0, 4.0, 9.0, 9.0, 9.0]))
    2.0
    """
    quarter = len(flows) / 4
    whole = int(quarter)
    lowest = np.partition(flows, whole)
    return float(lowest[:whole].sum() + (quarter - whole) * lowest[whole]) / quarter


def low_quarter_uniformity(flows: Floats) -> float:
    """Mean of the lowest quarter over the mean of all."""
    return min(low_quarter_mean(flows) * len(flows) / float(flows.sum()), 1.0)


def manufacturing_uniformity(cv: float, emitters_per_plant: float) -> float:
    """Low-quarter uniformity left after manufacturing variation: 1 - 1.27 cv / sqrt(n).

    The lowest quarter of a normal distribution averages 1.27 standard deviations
    below its mean (Keller and Karmeli, 1974).

    >>> round(manufacturing_uniformity(0.03, 3), 3)
    0.978
    """
    return 1 - LOW_QUARTER_DEVIATIONS * cv / math.sqrt(emitters_per_plant)


def pooled_low_quarter_mean(groups: Sequence[Floats], counts: Sequence[int]) -> float:
    """The mean of the lowest quarter of groups of values, each of which occurs so many times.

    >>> pooled_low_quarter_mean([np.array([1.0, 9.0]), np.array([4.0])], [1, 6])
    2.5
    """
    values = np.concatenate(groups)
    if len(set(counts)) == 1:
        return low_quarter_mean(values)
    order = np.argsort(values)
    weights = np.repeat(np.asarray(counts, float), [len(group) for group in groups])[order]
    quarter = weights.sum() / 4
    counted = np.clip(quarter - (weights.cumsum() - weights), 0.0, weights)
    return float(values[order] @ counted / quarter)
