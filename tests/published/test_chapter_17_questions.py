"""The chapter's closing questions, each asked with only what it gives, beside a calculation of its own."""

import math

import pytest
from scipy.optimize import brentq

from xl_drip import solve, udfs

CARROTS = {"units": "SI", "task": "average_flow", "hose_id": "18 mm ID", "length": 120, "spacing": 0.2, "cv": "7 %"}
CARROTS |= {"nominal_flow": 0.15, "nominal_pressure": 1, "exponent": 0.57, "inlet_pressure": 200}
CARROTS |= {"emitters_per_plant": 2, "target_eu": "90 %"}
SUBMAINS = {"units": "SI", "task": "dual_feed", "hose_id": "12 mm ID", "length": 200, "spacing": 0.5}
SUBMAINS |= {"nominal_flow": 0.2, "nominal_pressure": 1, "exponent": 0.5, "inlet_pressure": 100}
_WEIGHT, _VISCOSITY = 9.787, 0.975e-6  # kPa/m and m²/s, at the default 70 °F


def marched(hose, emitters, end_pressure, end_flow=0.0):
    """Back from the end: the inlet pressure, the friction, and every emitter's flow in L/h."""
    bore, spacing = float(hose["hose_id"].split()[0]) / 1000, hose["spacing"]
    pressure, carried, friction, flows = end_pressure, end_flow, 0.0, []
    for _ in range(emitters):
        flows.append(hose["nominal_flow"] * max(pressure, 0.0) ** hose["exponent"])
        carried += flows[-1] / 3.6e6
        speed = carried / (math.pi / 4 * bore**2)
        reynolds = max(speed * bore / _VISCOSITY, 1e-9)
        lost = (
            (64 / reynolds if reynolds < 2100 else 0.0056 + 0.5 * reynolds**-0.32)
            * spacing
            / bore
            * 0.998
            * speed**2
            / 2
        )
        pressure, friction = pressure + lost - hose.get("slope", 0) / 100 * spacing * _WEIGHT, friction + lost
    return pressure, friction, flows


def at_its_inlet_pressure(hose, emitters):
    return marched(hose, emitters, brentq(lambda end: marched(hose, emitters, end)[0] - hose["inlet_pressure"], 1, 400))


def test_1_sand_filters():
    flow = udfs.DRIP_CAPACITY(260, 11, None, None, 0.9, "units=SI")
    assert udfs.DRIP_SAND_FILTERS(flow, "4 ft", "units=SI") == math.ceil(
        2.6e6 * 11 / 0.9 / 86_400 / 18 / (math.pi / 4 * 1.2192**2)
    )


def test_2_settling_basin():
    width = math.sqrt(2 * 3.785412 / (3.43e-5 * 25**2 * 1.65) / 5)
    found = [
        function("1000 gpm", 25, None, "units=SI")
        for function in (udfs.DRIP_BASIN_WIDTH, udfs.DRIP_BASIN_LENGTH, udfs.DRIP_BASIN_AREA)
    ]
    assert found == pytest.approx([width, 5 * width, 5 * width**2])


@pytest.mark.parametrize("change", [{}, {"length": 80, "inlet_pressure": 50}, {"slope": 5}], ids=["3", "4", "5"])
def test_3_to_5_head_loss_and_a_verdict(change):
    hose = CARROTS | change
    result, (_, friction, flows) = solve(hose), at_its_inlet_pressure(hose, 5 * hose["length"])
    eu = (1 - 1.27 * 0.07 / math.sqrt(2)) * min(flows) * len(flows) / sum(flows)
    assert (result.friction_loss, result.eu) == pytest.approx((friction, eu), rel=0.002)
    assert ("It meets" if eu >= 0.9 else "It misses") in result.headline
    assert not any("nominal" in text for text in result.warnings)


def test_6_flushing():
    flush = CARROTS | {"task": "flush", "inlet_pressure": None}
    end_flow = 0.3048 * math.pi / 4 * 0.018**2
    inlet, _, flows = marched(flush, 600, 0.02, end_flow)
    result = solve(flush)
    assert (result.inlet_pressure, result.inlet_flow) == pytest.approx(
        (inlet, sum(flows) + 3.6e6 * end_flow), rel=0.002
    )


def test_7_flushing_downhill():
    flush = CARROTS | {"task": "flush", "slope": 5}
    end_flow = brentq(lambda flow: marched(flush, 600, 0.02, flow)[0] - 200, 1e-5, 1e-3)
    assert solve(flush).flush_flow == pytest.approx(3.6e6 * end_flow, rel=0.002)
    assert "The fall alone flushes" in " ".join(solve(flush | {"inlet_pressure": None}).warnings)


def test_8_application_rate_and_time():
    assert udfs.DRIP_APP_RATE(2, 1, 1, "units=SI") == pytest.approx(2)
    assert udfs.DRIP_RUN_TIME(12, 2, 1, 1, "85 %", "units=SI") == pytest.approx(12 / (2 * 0.85))


def test_9_dual_feed_on_the_level_is_two_halves():
    _, friction, flows = at_its_inlet_pressure(SUBMAINS, 200)
    result = solve(SUBMAINS)
    assert (result.friction_loss, result.inlet_flow) == pytest.approx((friction, 2 * sum(flows)), rel=0.002)


def test_10_dual_feed_on_a_slope_meets_where_its_two_sides_agree():
    def lowest(emitters, slope):
        return (at_its_inlet_pressure(SUBMAINS | {"slope": slope}, emitters)[2][0] / 0.2) ** 2

    downhill = min(range(200, 300, 2), key=lambda count: abs(lowest(count, 1) - lowest(400 - count, -1)))
    assert solve(SUBMAINS | {"slope": 1, "show_grade": "yes"}).downhill_emitters == pytest.approx(downhill, abs=2)


def test_11_a_design_needs_only_an_emitter_to_be_chosen():
    design = {
        "units": "SI",
        "task": "dual_feed",
        "length": 240,
        "slope": 1,
        "emitter": "Streamline X 22080",
        "target_eu": 0.9,
    }
    assert "It meets the target_eu" in solve(design).headline
