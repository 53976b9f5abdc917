"""A system's blocks: solved as given, or sized."""

from typing import NamedTuple

from xl_drip.design import units as u
from xl_drip.design.design import Design, present
from xl_drip.design.own_block import COMPENSATING_UP_TO
from xl_drip.errors import InputError, Note
from xl_drip.handbook.lateral import Lateral, emitter_flow
from xl_drip.hydraulics.network import Aim, Goal, Solution
from xl_drip.hydraulics.solver import state_of
from xl_drip.hydraulics.ties import first_lowest, steady
from xl_drip.layout.dripline import Dripline
from xl_drip.layout.farm import FarmBlock, Pattern
from xl_drip.layout.goals import Wanted, wanted
from xl_drip.layout.solving import solve_or_refuse
from xl_drip.results.declared import ResultName
from xl_drip.results.farm import FarmAtWork
from xl_drip.results.result import Result
from xl_drip.results.worksheet import Worksheet
from xl_drip.sizing.pipes import PipeRange, pipes_on_offer
from xl_drip.tasks import size_manifold
from xl_drip.tasks.system import flushing
from xl_drip.tasks.system.factors import GIVEN, NEAR_ENOUGH

COMPENSATING_MARGIN = 20_000.0  # Pa, about 3 psi, over the pressure at which an emitter begins to regulate


class BlockDesign(NamedTuple):
    """What like blocks are built of, and what they do at the pressure that they are designed for."""

    solution: Solution
    pipes: PipeRange | None  # of its manifold
    notes: list[str]
    flush: Result | None = None

    @property
    def inlet(self) -> float:
        return self.solution.inlet_pressure


Designs = dict[Pattern, BlockDesign]


def least_regulating(design: Design) -> float | None:
    """The pressure that a compensating emitter must have."""
    if design.exponent > COMPENSATING_UP_TO:
        return None
    return design.compensation_pressure or (None if design.exponent else design.nominal_pressure)


def _at_inlet(pattern: Pattern, near: Solution, pressure: float) -> Solution:
    goal = Wanted("regulator", pressure, Goal(Aim.INLET_PRESSURE, pressure))
    return solve_or_refuse(pattern.block.dripline, near.network, goal, pattern.places, state_of(near))


def _sized(pattern: Pattern, head_price: float) -> size_manifold.Sized:
    design = pattern.design.replaced(half_diameter=pattern.design.half_diameter is not False)
    if flushing.is_wanted(design):
        try:
            return size_manifold.sized(design.replaced(max_velocity=flushing.speed_to_size_for(pattern)), head_price)
        except InputError:  # no pipe on offer is large enough for flushing, which its own warning will say
            pass
    return size_manifold.sized(design, head_price)


def design_block(pattern: Pattern, head_price: float) -> BlockDesign:
    """`head_price` is what a pascal less at its inlet is worth."""
    design, notes = pattern.design, list[str]()
    with pattern.blaming():
        if design.manifold:
            pipes = pipes_on_offer(design)
            solution = pattern.route.solve(pattern.route.listed_bores(), wanted(design, "average_flow"))
        else:
            result, pipes, _ = _sized(pattern, head_price)
            solution, notes = result.solution, [text for text in result.warnings if "of the stronger" in text]
        if design.regulator:
            solution = _at_inlet(pattern, solution, design.regulator)
        elif (least := least_regulating(design)) and (
            short := least + COMPENSATING_MARGIN - solution.nozzle_pressure.min()
        ) > 0:
            solution = _at_inlet(pattern, solution, solution.inlet_pressure + float(short))
            margin = design.show(u.PRESSURE, COMPENSATING_MARGIN, 1)
            notes.append(
                Note(
                    f"The lowest compensating emitter is given a margin of {margin} over the "
                    f"{design.show(u.PRESSURE, least)} that it needs."
                )
            )
        pattern.network = solution.network
        return BlockDesign(
            solution, pipes, notes, flushing.flushed(pattern, pipes) if flushing.is_wanted(design) else None
        )


def _eu_estimate(result: Result, average_pressure: float) -> float:
    """NEH 7-39, 7-38 and 7-33a, with Christiansen's drop along the longest hose of each side."""
    dripline, solution = Dripline.of(result.design), result.solution
    drop = 0.0
    for side in {place.side for place in result.places}:
        hoses = [hose for hose, place in zip(solution.network.hoses, result.places, strict=True) if place.side == side]
        hose = max(hoses, key=lambda hose: len(hose.distance))
        hose = hose.shortened((len(hose.distance) + 1) // 2) if result.design.both_ends else hose
        spacing = dripline.one_spacing(float(hose.bore if isinstance(hose.bore, float) else hose.bore.mean()))
        rise = float(hose.elevation[-1]) * dripline.water.weight
        drop = max(drop, Lateral.at(average_pressure, dripline.law, len(hose.distance), spacing, rise).deepest_drop)
    lowest = float(solution.hose_inlet_pressure.min()) - drop
    lowest -= result.si["average_pressure"] - float(solution.nozzle_pressure.mean())
    return result.si["du_cv"] * min(emitter_flow(dripline.law, lowest) / result.si["average_flow"], 1.0)


def enter_area(design: Design, worksheet: Worksheet, blocks: list[FarmBlock]) -> None:
    laid = sum(block.pattern.block.area for block in blocks)
    worksheet.enter("area", design.area or laid, GIVEN if design.area else "The blocks' area")
    if abs(laid / worksheet["area"] - 1) > NEAR_ENOUGH:
        worksheet.warnings.append(
            f"The blocks cover {design.show(u.FIELD_AREA, laid)}, but area is {design.shown('area')}. Flows follow "
            "the blocks, and the seasonal volume follows area. Make the two agree."
        )


def enter_uniformity(design: Design, worksheet: Worksheet, work: FarmAtWork) -> None:
    found, results = work.figures(), [work.result_of(each) for each in work.running]
    worksheet.enter("emitters", found["emitters"], "All blocks")
    solved: tuple[ResultName, ...] = "eu", "du", "du_lq", "min_pressure", "max_pressure"
    for name in solved:
        worksheet.enter(name, found[name], "Every emitter of every station, solved")
    worksheet.enter("highest_pressure", found["highest_pressure"], "Running or static, without surge")
    worst = first_lowest([result.si["eu"] for result in results])
    average = float(results[worst].solution.nozzle_pressure.mean())
    worksheet.enter("eu_estimate", _eu_estimate(results[worst], average), "NEH 7-33a, 7-38, 7-39; the least even block")
    if found["eu"] < present(design.target_eu) - 1e-6:
        block_is_at_fault = results[worst].si["eu"] < present(design.target_eu) - 1e-6
        what, eu = (
            (f"Block {work.running[worst].block.name}", results[worst].si["eu"])
            if block_is_at_fault
            else ("The field", found["eu"])
        )
        cure = "Use larger pipe or hose" if block_is_at_fault else "Fit regulators"
        worksheet.warnings.append(
            f"{what} has an EU of {steady(eu):.3f}, under the target_eu of {design.shown('target_eu')} "
            f"on which the depths rest, so its driest plants get too little. {cure}, or lower target_eu."
        )
