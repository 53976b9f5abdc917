"""What is reported of a solved block."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from xl_drip.design import units as u
from xl_drip.hydraulics.headers import Header, header_state
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.ties import first_lowest
from xl_drip.tasks.bernoulli import hose_table
from xl_drip.tasks.field import Arms
from xl_drip.tasks.outcome import outcome
from xl_drip.tasks.result import Findings, Result, Table
from xl_drip.tasks.solving import SIDES, locate


def supply(solution: Solution) -> Header:
    assert solution.network.manifold
    return header_state(solution.network.manifold, solution.inlet_pressure, solution.hose_inflow)


def manifold_variation(solution: Solution) -> float:
    assert solution.manifold_pressure is not None
    return float(np.ptp(np.append(solution.manifold_pressure, solution.inlet_pressure)))


def manifold_velocity(solution: Solution) -> float:
    header = supply(solution)
    return float(np.abs(header.flow / header.manifold.arms.segments.area).max())


def _manifold_table(arms: Arms, solution: Solution) -> Table:
    """The inlet, then a row for each outlet with the pipe that leads to it. Distances behind the inlet are negative."""
    manifold, pressure, flow, loss = supply(solution)
    segments, starts = manifold.arms.segments, solution.network.starts()

    def least(per_hose: np.ndarray, empty: np.ndarray) -> np.ndarray:
        values = np.full(len(flow), np.inf)
        np.minimum.at(values, manifold.outlet_of_hose, per_hose)
        return np.where(np.isinf(values), empty, values)

    velocity = flow / segments.area
    lowest = least(np.minimum.reduceat(solution.pressure, starts[:-1]), pressure)
    columns = {
        "row": (0, arms.row + 1),
        "distance": (0.0, arms.offset),
        "elevation": (0.0, arms.height),
        "pressure": (solution.inlet_pressure, pressure),
        "row_flow": (0.0, manifold.gathered(solution.hose_inflow)),
        "manifold_flow": (solution.hose_inflow.sum(), flow),
        "bore": (segments.bore[0], segments.bore),
        "velocity": (velocity[0], velocity),
        "friction_loss": (0.0, loss.pressure),
        "elevation_gain": (0.0, arms.gain),
        "emitters": (0, manifold.gathered(np.diff(starts).astype(float)).astype(int)),
        "min_pressure": (lowest.min(), lowest),
    }
    if solution.network.far:
        columns["flush_velocity"] = 0.0, least(solution.end_flow / solution.network.far.links.area, 0 * flow)
    return {name: np.concatenate(([at_inlet], values)) for name, (at_inlet, values) in columns.items()}


def block_outcome(
    arms: Arms,
    solution: Solution,
    answer: Callable[[Findings], str],
    extra: dict[str, Any],
    notes: Iterable[str],
    worst_hose: int | None = None,
) -> Result:
    """The block's Result. Its Bernoulli tables are of the row with the worst hose, or else the lowest emitter."""
    field, places = arms.field, arms.places()
    pipework, design = field.pipework, field.design
    hose, emitter = locate(solution.network, first_lowest(solution.nozzle_pressure))
    speed = manifold_velocity(solution)
    values = extra | {
        "rows": field.rows,
        **({"uphill_rows": arms.behind} if arms.behind or design.find_feed else {}),
        "manifold_variation": manifold_variation(solution),
        "manifold_velocity": speed,
        "lowest_row": places[hose].row,
        "lowest_side": SIDES[places[hose].side],
        "lowest_emitter": emitter + 1,
        "lowest_distance": float(field.hoses[hose].distance[emitter]),
    }
    notes = list(notes)
    if speed > design.max_velocity * (1 + 1e-6):
        reached, limit = design.show(u.VELOCITY, speed), design.shown("max_velocity")
        notes.append(f"The velocity in the manifold reaches {reached}, above {limit}. Use larger pipe there.")

    def tables() -> dict[str, Table]:
        row = field.row_of_hose[hose if worst_hose is None else worst_hose]
        in_row = np.flatnonzero(field.row_of_hose == row)[::-1].tolist()
        sides = {SIDES[places[index].side]: hose_table(pipework, solution, index) for index in in_row}
        return sides | {"manifold": _manifold_table(arms, solution)}

    return outcome(pipework, solution, places, answer, values, notes, tables)
