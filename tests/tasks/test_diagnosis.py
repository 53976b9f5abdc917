"""What an evaluation may claim."""

import numpy as np
import pytest

from tests.support.designs import CASES, said
from xl_drip import evaluate
from xl_drip.tasks.evaluation.spread import du_interval

CATCHES = CASES / "catches"
AUDITS = 1000


def advised(found):
    return " ".join(found.actions)


@pytest.mark.parametrize(("between_laterals", "scatter"), [(0.0, 0.1), (0.0, 0.04), (0.1, 0.03), (0.1, 0.1)])
def test_the_interval_holds_the_true_du_in_nine_audits_of_ten(between_laterals, scatter):
    """Four catches on each of four laterals. The low quarter of a normal field lies 1.2711 deviations down."""
    dice, laterals = np.random.default_rng(1), np.repeat(np.arange(4), 4)
    true_du = 1 - 1.2711 * np.hypot(between_laterals, scatter)
    audits = 1 + dice.normal(0, between_laterals, (AUDITS, 4))[:, laterals] + dice.normal(0, scatter, (AUDITS, 16))
    intervals = np.array([du_interval(flows, laterals) for flows in audits])
    held = (intervals[:, 0] <= true_du) & (true_du <= intervals[:, 1])
    assert held.mean() >= 0.9
    assert np.median(np.diff(intervals)) < 4 * (1 - true_du)  # and not by saying nothing


def test_it_says_how_much_plugging_could_be_missed():
    found = evaluate([1.9, 2, 2.1, 2] * 4)
    assert (1 - found.plugged_at_most / 100) ** 16 == pytest.approx(0.05)
    assert "up to 17%" in said(found)


def test_starved_compensating_emitters_are_not_clogged():
    found = evaluate(CATCHES / "starved.csv", design=CATCHES / "starved-design.toml", units="SI")
    assert (found.du_lost_pressure, found.du_lost_clogging) == pytest.approx((0.279, 0), abs=1e-3)
    assert "acid" not in advised(found)


def test_a_slope_is_not_clogging():
    found = evaluate(CATCHES / "downhill.csv", units="SI", exponent=0.5, cv=0)
    assert found.du_lost_clogging < 0.005
    assert "acid" not in advised(found)


def test_with_no_cv_clogging_cannot_be_told_from_manufacture():
    advice = advised(evaluate(CATCHES / "new-emitters.csv"))
    assert "cannot be told" in advice
    assert "cv" in advice
    assert "acid" not in advice


def test_pressure_is_not_masked_by_what_the_emitters_lose():
    found = evaluate(CATCHES / "masked-pressure.csv")
    assert "Pressure differences alone would cost 0.07" in advised(found)
    assert found.du_lost_pressure + found.du_lost_clogging == pytest.approx(1 - found.du_lq, abs=2e-3)
    assert found.du_lost_pressure > 0.070 / 2


def test_real_clogging_is_still_found():
    flows = [2.0, 2.05, 1.95, 0.6] * 4
    found = evaluate({"flow": flows, "pressure": [100] * 16}, units="SI", exponent=0.5, cv=0.02)
    assert found.du_lost_clogging > 0.5
    assert "acid" in advised(found)
