"""A published answer beside ours. The methods page's table is generated from these."""

from collections.abc import Callable
from typing import NamedTuple

import pytest

METRE = 9.80665  # kPa
FOOT = METRE * 0.3048 / 6.894757  # psi


class Row(NamedTuple):
    case: str
    figure: str
    printed: float
    ours: Callable[[], float]
    within: str  # "1%", "0.005", or "at most"

    def check(self):
        if self.within == "at most":
            assert self.ours() <= self.printed
        elif self.within.endswith("%"):
            assert self.ours() == pytest.approx(self.printed, rel=float(self.within[:-1]) / 100)
        else:
            assert self.ours() == pytest.approx(self.printed, abs=float(self.within))


def rows(case, result, *figures):
    """Each figure is a label, the printed value, a result's name or a function of the result, and a tolerance."""

    def reader(ours):
        return lambda: getattr(result(), ours) if isinstance(ours, str) else ours(result())

    return [Row(case, label, printed, reader(ours), within) for label, printed, ours, within in figures]


def each(all_rows):
    return pytest.mark.parametrize("row", all_rows, ids=lambda row: f"{row.case}: {row.figure}")
