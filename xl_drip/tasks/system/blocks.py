"""A system's blocks: solved as given, or sized."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xl_drip.design import units as u
from xl_drip.design.block_keys import MOST_EMITTERS
from xl_drip.design.design import Design, present
from xl_drip.design.lists import MOST_ROWS
from xl_drip.design.system_keys import OWN_TO_A_BLOCK
from xl_drip.errors import InputError, Problem, refusal
from xl_drip.handbook.lateral import Lateral, emitter_flow
from xl_drip.hydraulics.ties import first_lowest, steady
from xl_drip.layout.block import Block, listed_rows
from xl_drip.layout.dripline import Dripline
from xl_drip.results.result import Result
from xl_drip.results.worksheet import Worksheet
from xl_drip.tasks import block, size_manifold
from xl_drip.tasks.system.factors import GIVEN, NEAR_ENOUGH

# A block that gives one of these keys does not take the listed ones from the design above it.
_DISPLACES = {
    "length": ("row_lengths",),
    "uphill_length": ("uphill_lengths",),
    "slope": ("elevations",),
    "rows": ("row_lengths", "uphill_lengths"),
    "row_lengths": ("rows", "uphill_lengths"),
    "manifold": ("rows", "uphill_manifold"),
}


@dataclass
class DesignedBlock:
    name: str
    node: str | None
    station: int | None
    result: Result

    @property
    def flow(self) -> float:
        return self.result.si["inlet_flow"]

    @property
    def area(self) -> float:
        design = self.result.design
        return self.result.si["emitters"] * design.spacing * design.row_spacing


def _own_design(design: Design, row: Mapping[str, Any], flow: float) -> Design:
    own = {key: row[key] for key in OWN_TO_A_BLOCK if key in row}
    cleared: dict[str, Any] = {other: None for key in own for other in _DISPLACES.get(key, ())}
    rows = own.get("rows") or len(own.get("row_lengths", ()))
    if rows and design.manifold and not design.uphill_manifold and listed_rows(design.manifold) < rows:
        cleared["manifold"] = None
    elif rows and design.manifold and not own.get("uphill_rows", design.uphill_rows):
        cleared["manifold"] = design.manifold if listed_rows(design.manifold) == rows else None
    single = design.replaced(**(cleared | own), given="average_flow", average_flow=flow)
    if not (single.length or single.row_lengths or single.sections):
        raise refusal("length", "is missing. Give the hose length.")
    return single.replaced(task="block" if single.manifold else "size_manifold")


def solve_blocks(design: Design, worksheet: Worksheet) -> list[DesignedBlock]:
    """Every block at the design's average flow. Like blocks are solved once."""
    rows: Sequence[Mapping[str, Any]] = design.blocks or [{}]
    if sum(row.get("count", 1) for row in rows) > MOST_ROWS:
        raise refusal("blocks", f"there are more than {MOST_ROWS:,} blocks. Divide the system.")
    solved: dict[tuple, Result] = {}
    blocks, emitters = [], 0
    for number, row in enumerate(rows, 1):
        name, kind = row.get("name") or str(number), tuple(row.get(key) for key in OWN_TO_A_BLOCK)
        if kind not in solved:
            try:
                single = _own_design(design, row, worksheet["average_flow"])
                if len(rows) > 1 and (emitters := emitters + Block.of(single).emitters) > MOST_EMITTERS:
                    raise refusal("blocks", f"unlike blocks hold over {MOST_EMITTERS:,} emitters. Divide the system.")
                solved[kind] = (block if single.manifold else size_manifold).run(single)
            except InputError as error:
                if not design.blocks:
                    raise
                own = [Problem("blocks", f"block {name}, {key}: {text}") if key in row else
                       Problem(key, f"in block {name}, {text}") for key, text in error.problems]  # fmt: skip
                raise InputError(own) from None
        blocks += [
            DesignedBlock(name, row.get("node"), row.get("station"), solved[kind]) for _ in range(row.get("count", 1))
        ]
    if not design.blocks:
        count = max(round(design.area / blocks[0].area), 1) if design.area else design.stations or 1
        if count > MOST_ROWS:
            raise refusal(
                "area", f"{design.shown('area')} takes {count:,} such blocks. Check it, or enlarge the block."
            )
        blocks = [DesignedBlock(str(number + 1), None, None, blocks[0].result) for number in range(count)]
    _enter(design, worksheet, blocks)
    return blocks


def _eu_estimate(result: Result, average_pressure: float) -> float:
    """NEH 7-39, 7-38 and 7-33a, with Christiansen's drop along the longest hose of each side."""
    dripline, solution = Dripline.of(result.design), result.solution
    drop = 0.0
    for side in {place.side for place in result.places}:
        hoses = [hose for hose, place in zip(solution.network.hoses, result.places, strict=True) if place.side == side]
        hose = max(hoses, key=lambda hose: len(hose.distance))
        bore = float(hose.bore if isinstance(hose.bore, float) else hose.bore.mean())
        spacing = dripline.one_spacing(bore)
        rise = float(hose.elevation[-1]) * dripline.water.weight
        drop = max(drop, Lateral.at(average_pressure, dripline.law, len(hose.distance), spacing, rise).deepest_drop)
    lowest = float(solution.hose_inlet_pressure.min()) - drop
    lowest -= result.si["average_pressure"] - float(solution.nozzle_pressure.mean())
    return result.si["du_cv"] * min(emitter_flow(dripline.law, lowest) / result.si["average_flow"], 1.0)


def _enter(design: Design, worksheet: Worksheet, blocks: list[DesignedBlock]) -> None:
    laid = sum(each.area for each in blocks)
    worksheet.enter("area", design.area or laid, GIVEN if design.area else "The blocks' area")
    if abs(laid / worksheet["area"] - 1) > NEAR_ENOUGH:
        worksheet.warnings.append(
            f"The blocks cover {design.show(u.FIELD_AREA, laid)}, but area is {design.shown('area')}. Flows follow "
            "the blocks, and the seasonal volume follows area. Make the two agree."
        )
    worksheet.enter("emitters", sum(each.result.si["emitters"] for each in blocks), "All blocks")
    unlike = {id(each.result): each for each in reversed(blocks)}.values()
    worst = blocks[first_lowest([each.result.si["eu"] for each in blocks])]
    eu = worksheet.enter("eu", worst.result.si["eu"], "Every emitter solved; the least of the blocks")
    worksheet.enter(
        "eu_estimate", _eu_estimate(worst.result, worksheet["emitter_head"]), "NEH 7-33a, 7-38, 7-39; that block"
    )
    worksheet.enter("du", min(each.result.si["du"] for each in unlike), "Every emitter solved; the least of the blocks")
    if eu < present(design.target_eu) - 1e-9:
        worksheet.warnings.append(
            f"Block {worst.name} has an EU of {steady(eu):.3f}, under the target_eu of {design.shown('target_eu')} "
            "on which the depths rest, so its driest plants get too little. "
            "Use larger pipe or hose, or lower target_eu."
        )
    said: dict[str, list[str]] = {}
    for each in reversed(unlike):
        for warning in each.result.warnings:
            said.setdefault(warning, []).append(each.name)
    worksheet.warnings += [
        warning if len(names) == len(unlike) else f"Block {', '.join(names)}: {warning}"
        for warning, names in said.items()
    ]
