"""Manifold placement, the longest hose and dual feed, against trying every case."""

import random

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.support.designs import BASE, random_hose, refused
from tests.support.march import from_inlet, loss, march
from xl_drip import solve


def steep_row(seed):
    dice = random.Random(seed)
    hose = {k: v for k, v in random_hose(dice).items() if k not in ("first_emitter", "compensation_pressure", "tdr")}
    hose |= {"length": 24 * hose["spacing"], "hose_id": 8, "nominal_flow": 12, "friction": "blasius"}
    return hose | {"slope": dice.uniform(0.5, 4), "task": "manifold"}


def sides(hose, downhill):
    return [{"emitters": n, "slope": sign * hose["slope"]} for n, sign in ((downhill, 1), (24 - downhill, -1)) if n]


def at_the_wanted_flow(hose, parts):
    wanted = hose["nominal_flow"] * sum(part["emitters"] for part in parts)
    inlet = brentq(lambda p: sum(from_inlet(hose, p, **part)[1] for part in parts) - wanted, 40, 600, xtol=1e-9)
    return [from_inlet(hose, inlet, **part) for part in parts]


def mismatch(hose, criterion, downhill):
    if criterion == "equal_average":
        return abs(np.subtract(*(at_the_wanted_flow(hose, [part])[0][0] for part in sides(hose, downhill))))
    marched = at_the_wanted_flow(hose, sides(hose, downhill))
    if criterion == "equal_minimum":
        return abs(np.subtract(*(min(side[2]) for side in marched)))
    return -sum(sorted(flow for side in marched for flow in side[3])[:6])


@pytest.mark.parametrize("criterion", ["equal_average", "equal_minimum", "best_du"])
@pytest.mark.parametrize("seed", range(4))
def test_the_manifold_goes_where_trying_every_split_puts_it(seed, criterion):
    hose = steep_row(seed)
    result = solve(hose | {"criterion": criterion})
    best = min(range(12, 24), key=lambda downhill: mismatch(hose, criterion, downhill))
    assert result.downhill_emitters == best
    assert result.inlet_pressure == pytest.approx(at_the_wanted_flow(hose, sides(hose, best))[0][0], rel=1e-6)


def test_level_steep_and_mirrored_rows():
    row = BASE | {"task": "manifold"}
    assert solve(row | {"slope": 0}).downhill_emitters == 250
    assert solve(row | {"slope": -0.2}).results == solve(row).results
    steep = solve(row | {"slope": 1.5})
    assert (steep.uphill_emitters, list(steep.tables)) == (0, ["downhill"])


def test_whole_plants_are_offered():
    row = BASE | {"task": "manifold", "emitters_per_plant": 4}
    assert "whole_plants" in solve(row).warnings[0]
    assert solve(row | {"whole_plants": "yes"}).downhill_emitters in (352, 356)


@pytest.mark.parametrize("seed", range(8))
def test_the_longest_hose_is_the_longest_of_all_that_pass(seed):
    dice = random.Random(seed)
    hose = random_hose(dice) | {"hose_id": 9, "nominal_flow": 8, "exponent": 0.5, "inlet_pressure": 150, "cv": 0.02}
    key, bound = dice.choice(
        [("target_du", 0.94), ("target_eu", 0.9), ("target_flow_variation", 0.1), ("min_pressure", 120)]
    )

    def passes(emitters):
        result = solve(hose | {"task": "average_flow", "length": emitters * hose["spacing"]})
        value = getattr(result, key.removeprefix("target_"))
        return value <= bound if key == "target_flow_variation" else value >= bound

    assert solve(hose | {"task": "max_length", key: bound}).emitters == max(filter(passes, range(1, 120)))


def test_a_target_that_manufacture_forbids_is_refused():
    assert refused(solve, BASE | {"task": "max_length", "target_du": 0.99}).startswith("target_du:")


@pytest.mark.parametrize("seed", range(12))
def test_dual_feed_agrees_with_a_march_through_the_whole_hose(seed):
    hose = random_hose(random.Random(seed)) | {"friction": "fanning"}
    result = solve(hose | {"task": "dual_feed", "inlet_pressure": 120, "far_pressure": 119.9})
    length = hose["spacing"] * (1 + hose.get("extra_length", 0) / 100) + hose.get("barb_length", 0)
    fall = hose["slope"] / 100 * hose["spacing"] * 0.998 * 9.80665

    def marched(far_flow):
        end = 119.9 - loss(hose, far_flow, length, hose["hose_id"], hose.get("kd", 0)) - fall
        return march(hose, end, end_flow=-far_flow)

    far_flow = brentq(lambda flow: marched(flow)[0] - 120, -1500, 1500, xtol=1e-9)
    assert (result.far_flow, result.inlet_flow) == pytest.approx((far_flow, sum(marched(far_flow)[3])), rel=1e-4)
