"""A whole block, emitter by emitter."""

from functools import cache
from math import inf

import numpy as np

from xl_drip.design.design import Design
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.network import Aim, Goal, Solution
from xl_drip.hydraulics.newton import State
from xl_drip.hydraulics.uniformity import low_quarter_uniformity, manufacturing_uniformity
from xl_drip.tasks.block_outcome import block_outcome
from xl_drip.tasks.field import Arms, Field
from xl_drip.tasks.goals import Wanted, wanted
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Findings, Result
from xl_drip.tasks.search import lowest
from xl_drip.tasks.solving import attempt, solved


def _without_manifold(field: Field, goal: Wanted) -> Solution | None:
    """Every hose at one inlet pressure; of a rectangular block, one row stands for all."""
    if field.is_rectangular:
        return attempt(field.pipework.network(field.hoses[: len(field.hoses) // field.rows]), goal)
    return attempt(field.network(), goal)


def warm_start(field: Field, goal: Wanted) -> State | None:
    row = _without_manifold(field, goal) if field.is_rectangular else None
    return row and State(row.inlet_pressure, np.tile(row.nozzle_pressure, field.rows), np.zeros(len(field.hoses)))


def solve_block(arms: Arms, bores: Floats, goal: Wanted, start: State | None = None) -> Solution:
    field = arms.field
    network = field.network(manifold=arms.manifold(bores))
    return solved(field.pipework, network, goal, arms.places(), start or warm_start(field, goal))


def losses(field: Field, solution: Solution, goal: Wanted) -> dict[str, float]:
    """Shares of 1 - DU. The hoses' is what they would lose if every one had the same inlet pressure."""
    du_cv = manufacturing_uniformity(field.design.cv, field.design.emitters_per_plant)
    actual = ideal = low_quarter_uniformity(solution.flow)
    if actual < 1 - 1e-12:
        same_flow = goal._replace(goal=Goal(Aim.AVERAGE_FLOW, solution.measure(Aim.AVERAGE_FLOW)))
        if alone := _without_manifold(field, same_flow):
            ideal = max(low_quarter_uniformity(alone.flow), 0.0)
    return {
        "du_lost_manifold": du_cv * (ideal - actual),
        "du_lost_hose": du_cv * (1 - ideal),
        "du_lost_manufacture": 1 - du_cv,
    }


def _best_feed(field: Field, goal: Wanted) -> Arms:
    if field.design.uphill_manifold:
        raise refusal("find_feed", "a moved inlet takes both arms' sizes from manifold. Clear uphill_manifold.")
    start = warm_start(field, goal)

    @cache
    def score(behind: int) -> tuple[float, ...]:
        arms = Arms(field, behind)
        solution = attempt(field.network(manifold=arms.manifold(arms.listed_bores())), goal, start)
        if solution is None or not solution.is_wet:
            return inf, abs(behind - field.rows / 2)
        spread = float(np.ptp(solution.pressure))  # settles the matter for compensating emitters
        return -round(low_quarter_uniformity(solution.flow), 9), round(spread, 2), behind

    return Arms(field, lowest(score, 0, field.rows, 16))


def block_answer(found: Findings) -> str:
    return (
        f"The block takes {found.shown('inlet_flow')} at {found.shown('inlet_pressure')}, "
        f"with a DU of {found.shown('du')} and an EU of {found.shown('eu')}."
    )


def _feed_answer(found: Findings) -> str:
    behind = found.uphill_rows
    where = {0: "before the first row", found.rows: "after the last row"}.get(behind)
    return f"Feed the manifold {where or f'between rows {behind} and {behind + 1}'}. {block_answer(found)}"


def run(design: Design) -> Result:
    field = Field(Pipework(design))
    goal = wanted(field.pipework)
    arms = _best_feed(field, goal) if design.find_feed else Arms(field)
    bores = arms.listed_bores()
    solution = solve_block(arms, bores, goal)
    extra = losses(field, solution, goal) | (arms.sizes(bores) if design.find_feed else {})
    return block_outcome(arms, solution, _feed_answer if design.find_feed else block_answer, extra, goal.notes)
