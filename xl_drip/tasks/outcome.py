"""The results that every hydraulic task reports."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from xl_drip.hydraulics.friction import area
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.uniformity import low_quarter_uniformity, manufacturing_uniformity
from xl_drip.tasks.advice import advice
from xl_drip.tasks.bernoulli import hose_table
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Findings, Place, Result, Table


def uniformity(pipework: Pipework, solution: Solution) -> dict[str, float]:
    flow, design = solution.flow, pipework.design
    lowest, highest = float(flow.min()), float(flow.max())
    mean = min(max(float(flow.sum()) / len(flow), lowest), highest)  # rounding can put it outside
    du_lq = low_quarter_uniformity(flow)
    du_cv = manufacturing_uniformity(design.cv, design.emitters_per_plant)
    return {
        "average_flow": mean,
        "min_flow": lowest,
        "max_flow": highest,
        "du_lq": du_lq,
        "du_cv": du_cv,
        "du": du_lq * du_cv,
        "eu": du_cv * lowest / mean,
        "flow_variation": (highest - lowest) / highest,
    }


def _hose_velocity(pipework: Pipework, solution: Solution) -> float:
    if not pipework.design.sections:
        most = solution.hose_inflow.max()
        if solution.network.far:
            most = max(most, -solution.end_flow.min())
        return float(most) / area(pipework.design.hose_id)
    fastest = 0.0
    for chains, hoses, emitters in solution.network.groups:
        carried = chains.carried(solution.flow[emitters]) + chains.spread(solution.end_flow[hoses])
        fastest = max(fastest, float(np.abs(carried / chains.segments.area).max()))
    return fastest


def outcome(
    pipework: Pipework,
    solution: Solution,
    places: list[Place],
    answer: Callable[[Findings], str],
    extra: dict[str, Any] | None = None,
    notes: Iterable[str] = (),
    tables: Callable[[], dict[str, Table]] | None = None,
) -> Result:
    """The Result of a wet solution. Without `tables`, it has one table for a lone hose."""
    design, pressure = pipework.design, solution.pressure
    values: dict[str, Any] = {
        "inlet_pressure": solution.inlet_pressure,
        "inlet_flow": float(solution.hose_inflow.sum()),
        **uniformity(pipework, solution),
        "average_pressure": float(pressure.sum()) / len(pressure),
        "min_pressure": float(pressure.min()),
        "max_pressure": float(pressure.max()),
        "end_pressure": float(pressure[-1]),
        "emitters": len(pressure),
        "hose_velocity": _hose_velocity(pipework, solution),
    }
    if pipework.feed:
        values["min_nozzle_pressure"] = float(solution.nozzle_pressure.min())
    values |= extra or {}
    return Result(
        task=design.task,
        units=design.units,
        si=values,
        answer=answer,
        warnings=[*notes, *advice(design, solution, values)],
        make_tables=tables or (lambda: {"downhill": hose_table(pipework, solution, 0)}),
        design=design,
        solution=solution,
        places=places,
    )
