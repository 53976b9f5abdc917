"""Rain Bird's formula sheet, whose constants are rounded to three or four figures."""

import math

import pytest

from xl_drip import udfs

WAVE = 4660 / math.sqrt(1 + 300_000 * (26 - 2) / 400_000)


@pytest.mark.parametrize(
    ("function", "arguments", "by_the_sheet"),
    [
        (udfs.DRIP_CAPACITY, (40, 1.5, 6, 20, 0.85), 453 * 40 * 1.5 / (6 * 20 * 0.85)),
        (udfs.DRIP_DAILY_NEED, (15, 20, 0.25, 0.9), 0.623 * 15 * 20 * 0.25 / 0.9),
        (udfs.DRIP_PRECIP_RATE, (3, 30, 40), 96.3 * 3 / (30 * 40)),
        (udfs.DRIP_NOZZLE_Q, (50, 0.125, 0.95), 29.82 * 0.95 * 0.125**2 * math.sqrt(50)),
        (udfs.DRIP_VELOCITY, (100, 3), 0.4085 * 100 / 9),
        (udfs.DRIP_POWER, (500, 120, 0.75), 500 * 120 / (3960 * 0.75)),
        (udfs.DRIP_POWER, (500, 120, 0.75, 0.9), 500 * 120 / (3960 * 0.75 * 0.9)),
        (udfs.DRIP_SURGE, (4, 26), 0.01345 * WAVE * 4),
    ],
)
def test_formula(function, arguments, by_the_sheet):
    assert function(*arguments) == pytest.approx(by_the_sheet, rel=0.002)
