"""What the solver is to meet, from what the design gives."""

import math
from typing import NamedTuple, cast

from xl_drip.design import units as u
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design, Wording
from xl_drip.design.parts import Emitter
from xl_drip.errors import Note, refusal
from xl_drip.hydraulics.emitters import DRY
from xl_drip.hydraulics.network import Aim, Goal

NEAR_THE_RATING = 1e-3  # a wanted flow this close to a compensating emitter's is taken as its own


class Wanted(NamedTuple):
    key: KeyName
    value: float
    goal: Goal
    notes: tuple[str, ...] = ()


def wanted(design: Design, key: KeyName | None = None) -> Wanted:
    """The goal for this key, or for the one that the design gives."""
    key = key or cast(KeyName, design.given or "inlet_pressure")
    if key == "average_flow":
        return wanted_flow(Emitter.of(design), design.average_flow, design.words)
    value = design.value(key)
    if key in ("end_pressure", "min_pressure") and value < 2 * DRY:
        least = design.show(u.PRESSURE, 2 * DRY, 1)
        raise refusal(key, f"{design.shown(key)} leaves an emitter dry. Use at least {least}.")
    return Wanted(key, value, Goal(Aim(key), value))


def wanted_flow(emitter: Emitter, typed: float | None, words: Wording) -> Wanted:
    law, flow = emitter.law, typed or emitter.usual_flow
    if law.exponent:
        return Wanted("average_flow", flow, Goal(Aim.AVERAGE_FLOW, flow))
    if math.isclose(flow, law.flow, rel_tol=NEAR_THE_RATING):
        key, least = (
            "compensation_pressure" if law.compensation else "nominal_pressure",
            law.compensation or law.pressure,
        )
        note: str = Note(
            "With exponent 0 the flow does not fix a pressure. The answer is the lowest inlet pressure "
            f"that keeps every emitter at its {key}, {words.show(u.PRESSURE, least)}."
        )
        return Wanted("average_flow", law.flow, Goal(Aim.MIN_NOZZLE_PRESSURE, least), (note,))
    asked, rated = words.show(u.EMITTER_FLOW, flow), words.show(u.EMITTER_FLOW, law.flow)
    if flow > law.flow or not law.compensation:
        raise refusal(
            "average_flow",
            f"{asked} cannot be reached: with exponent 0 the emitter gives {rated} at every working pressure. "
            "Clear average_flow, or choose another emitter.",
        )
    note = f"average_flow: {asked} is less than the emitter's {rated}, so it is reached only by starving emitters."
    return Wanted("average_flow", flow, Goal(Aim.AVERAGE_FLOW, flow), (note,))
