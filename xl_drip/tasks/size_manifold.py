"""The cheapest manifold that keeps a block within its limits."""

import math

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design, present
from xl_drip.errors import InputError, Problem, refusal
from xl_drip.hydraulics.friction import area
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.uniformity import manufacturing_uniformity
from xl_drip.layout.block import Block, ManifoldRoute
from xl_drip.layout.goals import wanted
from xl_drip.results.block import block_result, lost_uniformity, manifold_sizes, manifold_variation
from xl_drip.results.figures import FIGURES, PIPE_SIZES, Figure
from xl_drip.results.hose import uniformity
from xl_drip.results.result import Findings, Result, Values
from xl_drip.sizing.manifold import ManifoldSizer
from xl_drip.sizing.pipes import pipes_on_offer
from xl_drip.sizing.taper import Limits
from xl_drip.sizing.targets import TARGETS, check_within_manufacture


def _limits(design: Design) -> Limits:
    du_cv = manufacturing_uniformity(design.cv, design.emitters_per_plant)
    keys: tuple[KeyName, ...] = ("allowable_variation", *TARGETS)
    bounds = {key: design.value(key) for key in keys if design.value(key)}
    for key in bounds.keys() & {"target_du", "target_eu"}:
        bounds[key] = max(1 - bounds[key] / du_cv, 1e-9)
    return Limits(bounds, design.max_velocity, design.max_sizes)


def _check_velocity(design: Design, sizer: ManifoldSizer) -> None:
    pipes = sizer.offer
    flow = float(sizer.anchor.carried.max())
    speed = flow / area(pipes.bores[-1])
    if speed > design.max_velocity * (1 + 1e-7):
        needed = design.show(u.BORE, math.sqrt(flow / design.max_velocity / area(1.0)), 1)
        raise refusal(
            "max_velocity",
            f"{design.shown('max_velocity')} cannot be kept: the largest pipe, {design.show(u.BORE, pipes.bores[-1])}, "
            f"runs at {design.show(u.VELOCITY, speed, 1)}. Raise max_velocity to that, or offer a pipe of {needed}.",
        )


def _reached(sizer: ManifoldSizer, key: KeyName, solution: Solution) -> str:
    """A limit that this solution meets."""
    dripline = sizer.route.block.dripline
    if key == "allowable_variation":
        return dripline.words.show(u.PRESSURE, manifold_variation(solution), 1)
    value = uniformity(dripline, solution)[TARGETS[key]]
    return dripline.words.show(u.FRACTION, value, 1 if key == "target_flow_variation" else -1)


def _nothing_fits(design: Design, sizer: ManifoldSizer) -> InputError:
    route, limits = sizer.route, sizer.limits

    def nearest(eased: Limits) -> tuple[bool, Solution]:
        tried = ManifoldSizer(route, sizer.offer, sizer.goal, eased).approach()
        if tried is None:  # every manifold runs dry, and the largest says where
            return False, route.solve(sizer.offer.bores[[-1] * route.block.rows], sizer.goal)
        return tried.excess <= 0, tried.solution

    problems = []
    for key, bound in limits.bounds.items():
        alone = limits._replace(bounds={key: bound})
        fits, solution = nearest(alone)
        if fits:
            continue
        cure = "offer other pipes, or use fewer rows"
        if nearest(alone._replace(sizes=len(sizer.offer.bores)))[0]:
            cure = f"raise max_sizes, which binds at {design.max_sizes}"
        elif nearest(alone._replace(velocity=math.inf))[0]:
            cure = f"raise max_velocity, which binds at {design.shown('max_velocity')}"
        elif key != "allowable_variation" and sizer.misses_without_manifold(key):
            cure = f"use shorter or larger hoses, which alone allow {_reached(sizer, key, sizer.ideal)}"
        text = (
            f"{design.shown(key)} cannot be met: the best that these pipes reach is {_reached(sizer, key, solution)}."
        )
        problems.append(Problem(key, f"{text} Ask for that, or {cure}."))
    if not problems:
        solution = nearest(limits)[1]
        reached = ", ".join(f"{key} {_reached(sizer, key, solution)}" for key in limits.bounds)
        text = f"each limit can be met, but not all at once. The nearest manifold reaches {reached}. Ease one."
        problems.append(Problem(next(iter(limits.bounds)), text))
    return InputError(problems)


def _answer(found: Findings) -> str:
    sizes = " and behind the inlet ".join(found.shown(key) for key in PIPE_SIZES if key in found.si)
    cost = f"{'weighs' if found.figures['cost'].quantity is u.MASS else 'costs'} {found.shown('cost')}"
    return f"The cheapest manifold, as rows x bore, is {sizes}. It {cost} and takes {found.shown('inlet_pressure')}."


def _with_two_manifolds(design: Design) -> Result:
    """Each is sized for half of every row, and then the whole block is solved."""
    route, goal = ManifoldRoute(Block.of(design)), wanted(design, "average_flow")
    half = max(len(route.block.hoses[0].distance) + 1, 2) // 2 * design.spacing
    one = run(design.replaced(both_ends=False, length=half, row_lengths=None))
    bores = present(one.solution.network.manifold).arms.segments.bore
    solution, pipes = route.solve(bores, goal), present(pipes_on_offer(design))
    laid = route.length + present(present(solution.network.far).manifold).arms.segments.length
    cost = float(pipes.costs[np.searchsorted(pipes.bores, bores)] @ laid)
    extra: Values = {**manifold_sizes(route, bores), "cost": cost, **lost_uniformity(route.block, solution, goal)}
    note = "Each manifold is sized for half of every row. The cost is of both, and of the pipe between them."
    result = block_result(design, route, solution, _answer, extra, [note, *goal.notes])
    result.figures = one.figures
    return result


def run(design: Design) -> Result:
    check_within_manufacture(design)
    if design.both_ends:
        return _with_two_manifolds(design)
    block = Block.of(design)
    route, pipes, goal = ManifoldRoute(block), pipes_on_offer(design), wanted(design, "average_flow")
    if pipes is None:
        raise refusal("manifold", "is missing. Give its sizes, or give pipes or pipe_series to have it sized.")
    sizer = ManifoldSizer(route, pipes, goal, _limits(design))
    _check_velocity(design, sizer)
    best = sizer.cheapest()
    if best is None:
        raise _nothing_fits(design, sizer)
    extra: Values = {**manifold_sizes(route, pipes.bores[best.choice]), "cost": best.cost}
    extra |= lost_uniformity(block, best.solution, goal)
    result = block_result(design, route, best.solution, _answer, extra, goal.notes)
    if pipes.by_weight:
        result.figures = {**FIGURES, "cost": Figure("Weight of the manifold", u.MASS)}
    return result
