"""Flushing one hose through its open end."""

from dataclasses import replace

from xl_drip.design import units as u
from xl_drip.design.design import Design, present
from xl_drip.errors import refusal
from xl_drip.hydraulics.friction import Segments, area
from xl_drip.hydraulics.network import FarEnds, Network
from xl_drip.layout.dripline import Dripline, Place, end_bore
from xl_drip.layout.goals import wanted
from xl_drip.layout.solving import attempt, solve_or_refuse
from xl_drip.results.advice import SLOWEST_FLUSH
from xl_drip.results.hose import hose_result, travel_time
from xl_drip.results.result import Findings, Result, Values


def flushing_answer(found: Findings) -> str:
    pressure, flow = found.shown("inlet_pressure"), found.shown("inlet_flow")
    return f"Flushing at {found.shown('flush_velocity')} takes {pressure} and {flow} at the inlet."


def _open_ended(design: Design, dripline: Dripline, closed: Network, end_area: float) -> Network:
    """The hose with its end held at the end pressure, if the inlet pressure drives any flow out."""
    at_end = wanted(design, "end_pressure")
    flushed = replace(closed, end_flow=SLOWEST_FLUSH * end_area)
    still = attempt(closed, at_end)
    if still is None or present(design.inlet_pressure) <= still.inlet_pressure * (1 + 1e-6):
        needed = solve_or_refuse(dripline, flushed, at_end, [Place()]).inlet_pressure
        raise refusal(
            "inlet_pressure",
            f"{design.shown('inlet_pressure')} cannot hold {design.shown('end_pressure')} at the end, so nothing "
            f"flushes. Use {design.show(u.PRESSURE, needed, 1)} for {design.show(u.VELOCITY, SLOWEST_FLUSH)}, "
            "or a lower end_pressure.",
        )
    outlet = Segments(0.0, end_bore(closed.hoses[0]), 0.0, dripline.friction, dripline.water)
    return replace(flushed, far=FarEnds(outlet, 0.0, design.end_pressure))


def run(design: Design) -> Result:
    dripline, places = Dripline.of(design), [Place()]
    hose = dripline.hose(dripline.row_emitters())
    end_area = area(end_bore(hose))
    if design.given == "inlet_pressure":
        network, goal = _open_ended(design, dripline, dripline.network([hose]), end_area), wanted(design)
    else:
        flow = design.flush_flow if design.given == "flush_flow" else design.flush_velocity * end_area
        network, goal = dripline.network([hose], end_flow=flow), wanted(design, "end_pressure")
    solution = solve_or_refuse(dripline, network, goal, places)
    flow = float(solution.end_flow[0])
    extra: Values = {
        "flush_velocity": flow / end_area,
        "flush_flow": flow,
        "travel_time": travel_time(dripline, solution, 0),
    }
    return hose_result(design, dripline, solution, places, flushing_answer, extra)
