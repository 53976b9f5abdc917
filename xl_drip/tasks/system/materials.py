"""The bill of materials. Amounts and prices are in the design's units, since each row has its own."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.results.declared import ResultName
from xl_drip.results.result import Result, Table
from xl_drip.results.worksheet import Worksheet, table_of
from xl_drip.sizing.mainline import MainLine
from xl_drip.sizing.pipes import PipeRange, pipes_on_offer
from xl_drip.tasks.system.blocks import DesignedBlock

_INJECTED: dict[ResultName, str] = {
    "fertilizer_injection": "Fertilizer",
    "chlorine_injection": "Chlorine",
    "acid_injection": "Acid",
}
_Line = tuple[str, float, str, float | None, str]  # item, amount, unit, unit price, source


def _by_bore(bores: Any, lengths: Any) -> Counter[float]:
    sizes, which = np.unique(np.broadcast_to(bores, np.shape(lengths)), return_inverse=True)
    return Counter(dict(zip(sizes.tolist(), np.bincount(which, lengths).tolist(), strict=True)))


def _hose_and_manifold(result: Result) -> tuple[Counter[float], Counter[float]]:
    network = result.solution.network
    hose: Counter[float] = Counter()
    for laid, count in zip(*_unlike(network.hoses), strict=True):
        hose += _by_bore(laid.bore, count * (laid.length - result.design.barb_length))
    assert network.manifold
    pipes = network.manifold.arms.segments
    return hose, _by_bore(pipes.bore, pipes.length)


def _unlike(things: list[Any]) -> tuple[list[Any], list[int]]:
    counts = Counter(map(id, things))
    distinct = list({id(thing): thing for thing in things}.values())
    return distinct, [counts[id(thing)] for thing in distinct]


def _pipe_lines(
    design: Design, what: str, lengths: Counter[float], pipes: PipeRange | None, source: str
) -> Iterator[_Line]:
    unit = u.LENGTH.unit[design.units]
    for bore, length in sorted(lengths.items(), reverse=True):
        index = pipes.position_of(bore) if pipes else None
        price, name = design.hose_price if what == "Hose" else None, ""
        if pipes and index is not None:
            price, name = None if pipes.by_weight else float(pipes.costs[index]), pipes.names[index]
        item = f"{what}, {design.show(u.BORE, bore)} bore" + (f" ({name})" if name else "")
        yield item, unit.from_si(length), unit.name, None if price is None else price * unit.size, source


def _equipment(design: Design, worksheet: Worksheet) -> Iterator[tuple[str, float]]:
    if worksheet["tdh"]:
        flow, head = (
            design.show(u.SYSTEM_FLOW, worksheet["system_capacity"], 1),
            design.show(u.HEAD, worksheet["tdh"], 1),
        )
        yield f"Pump, {flow} at {head}", 1
    if "filter_mesh" in worksheet:
        yield f"Filter, {worksheet['filter_mesh']} mesh", 1
    if design.sand_filters:
        diameter = worksheet.get("filter_diameter", worksheet["least_filter_diameter"])
        yield f"Sand filter, {design.show(u.DEPTH, diameter)} or more", design.sand_filters
    if "tank_size" in worksheet:
        yield f"Fertilizer tank, {design.show(u.VOLUME, worksheet['tank_size'], 1)}", 1
    for name, chemical in _INJECTED.items():
        if rate := worksheet.get(name):
            yield f"{chemical} injector, {design.show(u.INJECTION, rate, 1)}", 1


def bill_of_materials(design: Design, worksheet: Worksheet, blocks: list[DesignedBlock], main: MainLine) -> Table:
    hose: Counter[float] = Counter()
    manifold: Counter[float] = Counter()
    hoses = 0
    for result, count in zip(*_unlike([block.result for block in blocks]), strict=True):
        for total, own in zip((hose, manifold), _hose_and_manifold(result), strict=True):
            total.update({bore: count * length for bore, length in own.items()})
        hoses += count * len(result.places)
    mains = _by_bore(*np.array([piece[1:3] for piece in main.pieces]).T) if main.pieces else Counter[float]()
    rating = f"{design.shown('nominal_flow')} at {design.shown('nominal_pressure')}"
    lines: list[_Line] = [
        *_pipe_lines(design, "Hose", hose, None, "Rows, with their extra length"),
        (f"Emitter, {design.emitter or rating}", worksheet["emitters"], "each", design.emitter_price, "All blocks"),
        ("Hose connector", hoses, "each", None, "One a hose"),
        ("Hose end closure", hoses, "each", None, "One a hose"),
        *_pipe_lines(design, "Manifold pipe", manifold, pipes_on_offer(design), "Blocks"),
        ("Manifold valve and regulator", len(blocks), "each", None, "One a block"),
        *_pipe_lines(design, "Main-line pipe", mains, main.offer, "Main line"),
        *((item, amount, "each", None, "Pump and treatment") for item, amount in _equipment(design, worksheet)),
    ]
    rows = [(*line[:4], None if line[3] is None else line[1] * line[3], line[4]) for line in lines]
    if costs := [row[4] for row in rows if row[4] is not None]:
        worksheet.enter("materials_cost", sum(costs), f"{len(costs)} of the {len(rows)} items have a price")
    return table_of(("item", "amount", "unit", "price", "cost", "source"), rows)
