"""The pipes that a design may choose from."""

from typing import NamedTuple

import numpy as np

from xl_drip.design.catalogue import pipe_series
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design
from xl_drip.hydraulics import Floats


class PipeRange(NamedTuple):
    """Pipes, smallest first."""

    key: str  # the input that lists them
    bores: Floats
    costs: Floats  # of a metre
    by_weight: bool  # the costs are kilograms, not money
    names: tuple[str, ...]

    def position_of(self, bore: float) -> int | None:
        close = np.flatnonzero(np.isclose(self.bores, bore, rtol=1e-3, atol=0))
        return int(close[0]) if len(close) else None


def pipes_on_offer(design: Design, key: KeyName = "pipes") -> PipeRange | None:
    """The pipes listed under this key, or else the manifold's, or else the series."""
    key = key if design.value(key) else "pipes"
    if listed := design.value(key):
        cheapest = dict(sorted(listed, reverse=True))  # of two prices for one bore, the lower
        bores, costs = np.array(sorted(cheapest.items())).T
        return PipeRange(key, bores, costs, False, ("",) * len(bores))
    if not design.pipe_series:
        return None
    bores, weights, names = zip(*sorted(pipe_series()[design.pipe_series]), strict=True)
    costs = np.array(weights) * (design.pipe_price or 1.0)
    return PipeRange("pipe_series", np.array(bores), costs, not design.pipe_price, names)
