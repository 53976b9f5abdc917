"""One closed hose: the inlet pressure for a wanted flow, or the flow from a given pressure."""

from xl_drip.design.design import Design
from xl_drip.tasks.goals import wanted
from xl_drip.tasks.outcome import outcome
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Findings, Place, Result
from xl_drip.tasks.solving import solved


def pressure_and_flow(found: Findings) -> str:
    pressure, flow = found.shown("inlet_pressure"), found.shown("average_flow")
    return f"{pressure} at the inlet gives an average emitter flow of {flow}, with a DU of {found.shown('du')}."


def run(design: Design) -> Result:
    pipework, places = Pipework(design), [Place()]
    network = pipework.network([pipework.hose(pipework.row_emitters())])
    goal = wanted(pipework, design.given or "inlet_pressure")
    return outcome(pipework, solved(pipework, network, goal, places), places, pressure_and_flow, notes=goal.notes)
