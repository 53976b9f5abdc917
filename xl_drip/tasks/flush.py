"""Flushing one hose through its open end."""

from dataclasses import replace

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.errors import refusal
from xl_drip.hydraulics.friction import Segments, area
from xl_drip.hydraulics.network import FarEnds, Hose, Network, Solution
from xl_drip.tasks.advice import SLOWEST_FLUSH
from xl_drip.tasks.bernoulli import carried_flow
from xl_drip.tasks.goals import wanted
from xl_drip.tasks.outcome import outcome
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Findings, Place, Result
from xl_drip.tasks.solving import attempt, solved


def end_bore(hose: Hose) -> float:
    return float(np.atleast_1d(hose.bore)[-1])


def travel_time(pipework: Pipework, solution: Solution, index: int) -> float:
    """How long water takes from a hose's inlet to its end."""
    hose = solution.network.hoses[index]
    start, stop = solution.network.starts()[index : index + 2]
    held = (hose.length - pipework.design.barb_length) * area(hose.bore)
    return float((held / carried_flow(solution.flow[start:stop], solution.end_flow[index])).sum())


def flushing_answer(found: Findings) -> str:
    pressure, flow = found.shown("inlet_pressure"), found.shown("inlet_flow")
    return f"Flushing at {found.shown('flush_velocity')} takes {pressure} and {flow} at the inlet."


def _open_ended(pipework: Pipework, closed: Network, end_area: float) -> Network:
    """The hose with its end held at the end pressure, if the inlet pressure drives any flow out."""
    design, at_end = pipework.design, wanted(pipework, "end_pressure")
    flushed = replace(closed, end_flow=SLOWEST_FLUSH * end_area)
    still = attempt(closed, at_end)
    if still is None or design.inlet_pressure <= still.inlet_pressure * (1 + 1e-6):
        needed = solved(pipework, flushed, at_end, [Place()]).inlet_pressure
        raise refusal(
            "inlet_pressure",
            f"{design.shown('inlet_pressure')} cannot hold {design.shown('end_pressure')} at the end, so nothing "
            f"flushes. Use {design.show(u.PRESSURE, needed, 1)} for {design.show(u.VELOCITY, SLOWEST_FLUSH)}, "
            "or a lower end_pressure.",
        )
    outlet = Segments(0.0, end_bore(closed.hoses[0]), 0.0, pipework.friction, pipework.water)
    return replace(flushed, far=FarEnds(outlet, 0.0, design.end_pressure))


def run(design: Design) -> Result:
    pipework, places = Pipework(design), [Place()]
    hose = pipework.hose(pipework.row_emitters())
    end_area = area(end_bore(hose))
    if design.given == "inlet_pressure":
        network, goal = _open_ended(pipework, pipework.network([hose]), end_area), wanted(pipework)
    else:
        flow = design.flush_flow if design.given == "flush_flow" else design.flush_velocity * end_area
        network, goal = pipework.network([hose], end_flow=flow), wanted(pipework, "end_pressure")
    solution = solved(pipework, network, goal, places)
    flow = float(solution.end_flow[0])
    extra = {"flush_velocity": flow / end_area, "flush_flow": flow, "travel_time": travel_time(pipework, solution, 0)}
    return outcome(pipework, solution, places, flushing_answer, extra)
