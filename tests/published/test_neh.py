"""USDA National Engineering Handbook, chapter 7: trickle irrigation."""

import pytest

from tests.published.rows import FOOT, each, rows
from tests.support.designs import example, solved_example
from xl_drip import solve, udfs

ORCHARD_ROW = {
    "task": "manifold",
    "length": 648,
    "nominal_flow": 1.11,
    "nominal_pressure": "44.65 ft",
    "exponent": 0.42,
}
ORCHARD_ROW |= {"slope": 0.5, "hose_id": 0.58, "spacing": "6 ft", "barb_length": 0.4, "criterion": "equal_minimum"}


def inlet(result):
    return result.inlet_pressure / FOOT


def variation(result):
    return result.manifold_variation / FOOT


def tomato_block():
    return solve(example("neh-tomato", task="block"))


ROWS = [
    *rows(
        "NEH orchard laterals",
        lambda: solve(ORCHARD_ROW),
        ("inlet head, ft", 46.4, inlet, "1%"),
        ("share downhill", 0.62, lambda r: r.downhill_length / 648, "0.03"),
    ),
    *rows(
        "NEH spray block",
        lambda: solved_example("block"),
        ("flow, gpm", 178, "inlet_flow", "1%"),
        ("inlet head, ft", 66.8, inlet, "1%"),
        ("manifold variation, ft", 6.4, variation, "5%"),
        ("EU", 0.90, "eu", "0.015"),
    ),
    *rows(
        "NEH tomato block",
        tomato_block,
        ("flow, gpm", 177, "inlet_flow", "1%"),
        ("inlet head, ft", 12.8, inlet, "2%"),
        ("manifold variation, ft", 2.2, variation, "5%"),
        ("EU", 0.86, "eu", "0.01"),
    ),
    *rows(
        "NEH spray manifold, least cost",
        lambda: solved_example("size-manifold"),
        ("weight, lb", 476, "cost", "at most"),
        ("manifold variation, ft", 6.4, variation, "at most"),
    ),
    *rows(
        "NEH orchard system",
        lambda: solved_example("neh-orchard"),
        ("capacity, gpm", 648, "system_capacity", "1%"),
        ("CRF", 0.205, "crf", "1%"),
        ("EAE", 1.594, "eae", "1%"),
        ("$ a year per water hp", 207, "water_power_cost", "1%"),
        ("main line, ft", 7.16, "mainline_head", "5%"),
        ("TDH, ft", 112.3, "tdh", "4%"),
        ("EU", 0.91, "eu", "0.02"),
    ),
    *rows(
        "NEH spray system",
        lambda: solved_example("neh-spray"),
        ("area wetted, %", 46.4, "wetted_area", "2%"),
        ("gal/day a plant", 51.4, "plant_volume", "2%"),
        ("hours a day at the rated flow", 4.5, "trial_time", "2%"),
        ("capacity, gpm", 178, "system_capacity", "2%"),
        ("seasonal volume, acre-ft", 22.6, "seasonal_volume", "2%"),
        ("seasonal hours", 689, "seasonal_hours", "2%"),
        ("TDH, ft", 140, "tdh", "5%"),
    ),
    *rows(
        "NEH tomato system",
        lambda: solved_example("neh-tomato"),
        ("hours a day", 3.0, "application_time", "2%"),
        ("capacity, gpm", 177, "system_capacity", "2%"),
        ("seasonal volume, acre-ft", 7.0, "seasonal_volume", "2%"),
        ("TDH, ft", 131.4, "tdh", "4%"),
    ),
]

# Appendix B, rows that fit their neighbours: bore, gpm, ft per 100 ft.
FRICTION = [
    (0.58, 3.0, 11.62), (0.70, 3.4, 5.92), (1.532, 10, 0.95), (1.754, 20, 1.69), (2.193, 46, 2.55),
    (2.655, 54, 1.36), (3.284, 178, 4.16), (4.28, 175, 1.13), (6.301, 430, 0.89), (8.205, 1000, 1.15),
]  # fmt: skip


@each(ROWS)
def test_published(row):
    row.check()


@pytest.mark.parametrize(("bore", "flow", "printed"), FRICTION)
def test_appendix_b(bore, flow, printed):
    assert udfs.DRIP_FRICTION(flow, bore, 100, None, "friction=colebrook") / FOOT == pytest.approx(printed, rel=0.04)


@pytest.mark.parametrize(
    ("result", "marched"),
    [(lambda: solved_example("block"), (178.3, 67.31, 6.13, 0.909)), (tomato_block, (177.2, 12.66, 2.15, 0.858))],
)
def test_blocks_agree_with_a_separate_march(result, marched):
    found = result()
    assert (found.inlet_flow, inlet(found), variation(found), found.eu) == pytest.approx(marched, rel=0.005)


def test_spray_manifold_5_sets_the_head():
    assert solved_example("neh-spray").critical_inlet == "block 5 at node C"


def test_injection_equations_7_41_and_7_43():
    assert udfs.DRIP_INJECTION(400, 5, 5.25, 1.08) == pytest.approx(0.006 * 5 * 400 / (5.25 * 1.08), rel=0.002)
    assert udfs.DRIP_FERTILIZER(10, 8, 3.5, 4, 0.8) == pytest.approx(10 * 8 / (3.5 * 4 * 0.8))
