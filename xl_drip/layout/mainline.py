"""The main line as a tree from the pump, and the flow in it while each station runs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Wording
from xl_drip.design.numerals import canonical, quoted
from xl_drip.design.system_keys import MOST_SECTIONS
from xl_drip.errors import InputError, refusal


class Section(NamedTuple):
    start: str
    end: str
    length: float
    elevation: float  # of its end, above the pump
    bore: float | None
    parent: int  # the section that feeds it; -1 at the pump

    @property
    def name(self) -> str:
        return f"{self.start}-{self.end}"


def _fault(text: str) -> InputError:
    return refusal("mainline", text)


def from_the_pump(rows: Sequence[Mapping[str, Any]], words: Wording) -> list[Section]:
    """Sections in an order that puts each after the one that feeds it."""
    if len(rows) > MOST_SECTIONS:
        raise _fault(f"it has {len(rows):,} sections, and the most is {MOST_SECTIONS}. Join sections of one size.")
    starts, ends = ([canonical(row[end]) for row in rows] for end in ("from", "to"))
    pump = next((start for start in starts if start not in ends), starts[0] if rows else "")
    reached, sections, waiting = {pump: -1}, list[Section](), dict(enumerate(rows))
    while any(starts[index] in reached for index in waiting):
        for index in (index for index in list(waiting) if starts[index] in reached):
            row, parent = waiting.pop(index), reached[starts[index]]
            name = f"section {row['from']}-{row['to']}, row {index + 1},"
            if ends[index] in reached:
                raise _fault(f"{name} closes a loop: water already reaches {quoted(row['to'])}. Remove it.")
            below = sections[parent].elevation if parent >= 0 else 0.0
            elevation = row.get("elevation", below)
            if abs(elevation - below) > row["length"] * (1 + 1e-9):
                change = words.show(u.LENGTH, abs(elevation - below))
                raise _fault(f"{name} changes height by {change}, more than its length. Measure from the pump.")
            reached[ends[index]] = len(sections)
            sections.append(Section(row["from"], row["to"], row["length"], elevation, row.get("id"), parent))
    for index, row in waiting.items():
        source = rows[starts.index(pump)]["from"]
        cure = f"Add a section that leads to it, such as one from {quoted(sections[-1].end)}"
        if ends[index] in reached:
            cure = "Swap its from and to if the water runs the other way, or remove it"
        raise _fault(
            f"node {quoted(row['from'])}, in row {index + 1}, is not connected to the pump at {quoted(source)}. {cure}."
        )
    return sections


class Offtake(NamedTuple):
    """What a block takes from the main line."""

    block: str
    node: str | None
    station: int
    flow: float


class Legs:
    """A leg is a section while one station runs through it. Legs, too, come after the ones that feed them."""

    def __init__(self, sections: list[Section], blocks: list[Offtake]) -> None:
        self.sections = sections
        self.section_of_block = [self._section_of(block) for block in blocks]
        flows: dict[tuple[int, int], float] = {}
        for block, section in zip(blocks, self.section_of_block, strict=True):
            while section >= 0:
                flows[section, block.station] = flows.get((section, block.station), 0.0) + block.flow
                section = sections[section].parent
        legs = {leg: index for index, leg in enumerate(sorted(flows))}
        if idle := sorted(set(range(len(sections))) - {section for section, _ in legs}):
            last = sections[idle[-1]]
            raise _fault(
                f"no block is at or past node {quoted(last.end)}. Put one there, or remove section {last.name}."
            )
        self.section = np.array([section for section, _ in legs], np.intp)
        self.flow = np.array([flows[leg] for leg in legs])
        self.parent = np.array(
            [legs.get((sections[section].parent, station), -1) for section, station in legs], np.intp
        )
        at = zip(self.section_of_block, blocks, strict=True)
        self.leg_of_block = np.array([legs.get((section, block.station), -1) for section, block in at], np.intp)

    def _section_of(self, block: Offtake) -> int:
        sections = self.sections
        if not sections:
            return -1
        if block.node is None:
            tips = set(range(len(sections))) - {section.parent for section in sections}
            if len(tips) > 1:
                raise refusal(
                    "blocks", f"the main line branches, so block {block.block} needs a node. List it with one."
                )
            return len(sections) - 1
        nodes = {canonical(sections[0].start): -1} | {canonical(each.end): i for i, each in enumerate(sections)}
        if canonical(block.node) not in nodes:
            text = f"block {block.block} is at node {quoted(block.node)}, which the main line does not reach."
            raise refusal("blocks", f"{text} Add a section to it, or use a node such as {quoted(sections[-1].end)}.")
        return nodes[canonical(block.node)]

    def accumulated(self, per_leg: np.ndarray) -> np.ndarray:
        """Totals from the pump to each leg's end, and then a zero, which index -1 finds for the pump itself."""
        total = np.append(per_leg, 0.0)
        for leg, parent in enumerate(self.parent.tolist()):
            total[leg] += total[parent]
        return total

    def greatest_flow(self) -> np.ndarray:
        most = np.zeros(len(self.sections))
        np.maximum.at(most, self.section, self.flow)
        return most
