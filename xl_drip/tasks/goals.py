"""What the solver is to meet, from what the design gives."""

import math
from typing import NamedTuple

from xl_drip.design import units as u
from xl_drip.errors import refusal
from xl_drip.hydraulics.emitters import DRY
from xl_drip.hydraulics.network import Aim, Goal
from xl_drip.tasks.pipework import Pipework


class Wanted(NamedTuple):
    key: str
    value: float
    goal: Goal
    notes: tuple[str, ...] = ()


def wanted(pipework: Pipework, key: str | None = None) -> Wanted:
    """The goal for this key, or for the one that the design gives."""
    design = pipework.design
    key = key or design.given
    if key == "average_flow":
        return _average_flow(pipework)
    value = getattr(design, key)
    if key in ("end_pressure", "min_pressure") and value < 2 * DRY:
        least = design.show(u.PRESSURE, 2 * DRY, 1)
        raise refusal(key, f"{design.shown(key)} leaves an emitter dry. Use at least {least}.")
    return Wanted(key, value, Goal(Aim(key), value))


def _average_flow(pipework: Pipework) -> Wanted:
    design, law = pipework.design, pipework.law
    flow = design.average_flow or (design.nominal_flow if law.exponent else law.flow)
    if law.exponent:
        return Wanted("average_flow", flow, Goal(Aim.AVERAGE_FLOW, flow))
    if math.isclose(flow, law.flow, rel_tol=1e-3):
        key = "compensation_pressure" if law.compensation else "nominal_pressure"
        note = (
            "With exponent 0 the flow does not fix a pressure. The answer is the lowest inlet pressure "
            f"that keeps every emitter at its {key}, {design.shown(key)}."
        )
        return Wanted("average_flow", law.flow, Goal(Aim.MIN_NOZZLE_PRESSURE, getattr(design, key)), (note,))
    asked, rated = design.show(u.EMITTER_FLOW, flow), design.show(u.EMITTER_FLOW, law.flow)
    if flow > law.flow or not law.compensation:
        raise refusal(
            "average_flow",
            f"{asked} cannot be reached: with exponent 0 the emitter gives {rated} at every working pressure. "
            "Clear average_flow, or choose another emitter.",
        )
    note = f"average_flow: {asked} is less than the emitter's {rated}, so it is reached only by starving emitters."
    return Wanted("average_flow", flow, Goal(Aim.AVERAGE_FLOW, flow), (note,))
