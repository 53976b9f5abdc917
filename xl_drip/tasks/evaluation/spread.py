"""How evenly the catches came out."""

import numpy as np

from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.uniformity import low_quarter_mean, low_quarter_uniformity
from xl_drip.results.worksheet import Worksheet

NEH_CATCHES = 16

_SEED, _RESAMPLES, _FEWEST_RESAMPLES, _MOST_DRAWS = 756, 2000, 400, 20_000_000


def bootstrap_interval(flows: Floats) -> tuple[float, float]:
    """The middle 95% of DU over resampled catches. Seeded and sorted, so one set of catches has one answer."""
    generator, flows = np.random.default_rng(_SEED), np.sort(flows)
    resamples = max(min(_RESAMPLES, _MOST_DRAWS // len(flows)), _FEWEST_RESAMPLES)
    samples = (flows[generator.integers(len(flows), size=len(flows))] for _ in range(resamples))
    low, high = np.quantile([low_quarter_uniformity(s) if s.any() else 0.0 for s in samples], (0.025, 0.975))
    return float(low), float(high)


def enter_spread(worksheet: Worksheet, flows: Floats) -> None:
    worksheet.enter("count", len(flows), "Zeros count; empty cells do not")
    worksheet.enter("clogged", int((flows == 0).sum()), "Catches of zero")
    mean = worksheet.enter("average_flow", float(flows.mean()), "Mean of the catches")
    worksheet.enter("low_quarter_flow", low_quarter_mean(flows), "Mean of the lowest quarter")
    worksheet.enter("du_lq", low_quarter_uniformity(flows), "Low-quarter over average flow")
    low, high = bootstrap_interval(flows)
    worksheet.enter("du_lq_low", low, "Seeded percentile bootstrap")
    worksheet.enter("du_lq_high", high, "Seeded percentile bootstrap")
    worksheet.enter("cu", 1 - float(np.abs(flows - mean).mean()) / mean, "1 - mean deviation / mean")
    worksheet.enter("cv", float(flows.std(ddof=1)) / mean, "NEH 7-18")
    if len(flows) < NEH_CATCHES:
        worksheet.warnings.append(f"{len(flows)} catches say little about a field. NEH takes at least {NEH_CATCHES}.")
