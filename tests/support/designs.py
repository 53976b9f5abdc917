"""Designs that many tests share."""

from functools import cache
from pathlib import Path

import pytest

from xl_drip import DripError, load, solve
from xl_drip.examples import example_path

BASE = {"hose_id": 0.875, "length": 500, "spacing": 12, "slope": 0.2, "temperature": 70, "extra_length": 2, "cv": 0.03}
BASE |= {"nominal_flow": 0.27, "nominal_pressure": 5, "exponent": 0.5, "kd": 0}
CASES = Path(__file__).parents[1] / "cases"
WATER = {"units": "SI", "density": 998.0, "viscosity": 1e-6}


def example(name, **changes):
    return load(example_path(name)).overridden(changes)


def case(name, **changes):
    """One of the designs that an earlier release got wrong."""
    (path,) = CASES.glob(f"*/{name}.toml")
    return load(path).overridden(changes)


def said(result):
    return " ".join(result.warnings)


def by_name(table, column):
    """A column, by the first one's values."""
    return dict(zip(next(iter(table.values())), table[column], strict=True))


@cache
def solved_example(name):
    return solve(example(name))


def refused(action, *arguments, **named):
    """The message with which something is refused."""
    with pytest.raises(DripError) as caught:
        action(*arguments, **named)
    return str(caught.value)


def random_hose(dice, most=120):
    """An ordinary hose in SI, with a random choice of the options."""
    spacing = dice.choice([0.2, 0.3, 0.5, 1.0])
    hose = {"hose_id": dice.uniform(11, 22), "spacing": spacing, "length": dice.randint(1, most) * spacing}
    hose |= {
        "nominal_flow": dice.uniform(0.8, 6),
        "nominal_pressure": dice.uniform(70, 150),
        "slope": dice.uniform(-2, 2),
    }
    hose |= {
        "exponent": dice.uniform(0.1, 1),
        "friction": dice.choice(["fanning", "blasius", "colebrook", "hazen_williams"]),
    }
    options = {"kd": dice.uniform(0, 0.8), "barb_length": dice.uniform(0, 0.2), "extra_length": dice.uniform(0, 5)}
    options |= {"first_emitter": dice.uniform(0.1, 3), "tdr": dice.uniform(0.9, 1.1), "compensation_pressure": 110}
    return WATER | hose | {"roughness": 0.01, "hw_c": 145} | {k: v for k, v in options.items() if dice.random() < 0.4}
