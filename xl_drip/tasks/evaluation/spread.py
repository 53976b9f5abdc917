"""How evenly the catches came out."""

import numpy as np

from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.uniformity import low_quarter_mean, low_quarter_uniformity
from xl_drip.tasks.ledger import Ledger

NEH_CATCHES = 16

_SEED, _RESAMPLES, _FEWEST_RESAMPLES, _MOST_DRAWS = 756, 2000, 400, 20_000_000


def bootstrap_interval(flows: Floats) -> tuple[float, float]:
    """The middle 95% of DU over resampled catches. Seeded and sorted, so one set of catches has one answer."""
    generator, flows = np.random.default_rng(_SEED), np.sort(flows)
    resamples = max(min(_RESAMPLES, _MOST_DRAWS // len(flows)), _FEWEST_RESAMPLES)
    samples = (flows[generator.integers(len(flows), size=len(flows))] for _ in range(resamples))
    low, high = np.quantile([low_quarter_uniformity(s) if s.any() else 0.0 for s in samples], (0.025, 0.975))
    return float(low), float(high)


def enter_spread(ledger: Ledger, flows: Floats) -> None:
    ledger.enter("count", len(flows), "Zeros count; empty cells do not")
    ledger.enter("clogged", int((flows == 0).sum()), "Catches of zero")
    mean = ledger.enter("average_flow", float(flows.mean()), "Mean of the catches")
    ledger.enter("low_quarter_flow", low_quarter_mean(flows), "Mean of the lowest quarter")
    ledger.enter("du_lq", low_quarter_uniformity(flows), "Low-quarter over average flow")
    for name, bound in zip(("du_lq_low", "du_lq_high"), bootstrap_interval(flows), strict=True):
        ledger.enter(name, bound, "Seeded percentile bootstrap")
    ledger.enter("cu", 1 - float(np.abs(flows - mean).mean()) / mean, "1 - mean deviation / mean")
    ledger.enter("cv", float(flows.std(ddof=1)) / mean, "NEH 7-18")
    if len(flows) < NEH_CATCHES:
        ledger.warnings.append(f"{len(flows)} catches say little about a field. NEH takes at least {NEH_CATCHES}.")
