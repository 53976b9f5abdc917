"""The least and most of an array. On a single hose's, numpy's own min() and max() take four times as long."""

from xl_drip.hydraulics import Floats


def least_of(values: Floats) -> float:
    return float(values[values.argmin()])


def most_of(values: Floats) -> float:
    return float(values[values.argmax()])
