"""A farm's stations, each laid out as one network and solved."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xl_drip.design.block_keys import MOST_EMITTERS
from xl_drip.design.design import Wording
from xl_drip.design.parts import Equipment
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.emitters import DRY
from xl_drip.hydraulics.friction import Friction
from xl_drip.hydraulics.mains import MainState, Outlets, Supply
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.newton import State
from xl_drip.hydraulics.solver import UnsolvedError, state_of
from xl_drip.hydraulics.source import Source
from xl_drip.hydraulics.station import solve_station
from xl_drip.hydraulics.water import Water
from xl_drip.layout.farm import FarmBlock, by_station
from xl_drip.layout.mainline import Piece, Section, mains_of, node_names

_STILL = 1e-9  # of the station's flow


class RunningBlocks(NamedTuple):
    """Like blocks at one node of one station, which all do the same."""

    members: list[FarmBlock]
    solution: Solution
    arriving: float  # the pressure ahead of the regulator

    @property
    def block(self) -> FarmBlock:
        return self.members[0]


class RunningStation(NamedTuple):
    number: int
    source: Source
    main: MainState
    blocks: list[RunningBlocks]
    in_use: np.ndarray  # by node: whether water passes it

    @property
    def node_pressure(self) -> Floats:
        """At the first node, ahead of the head works. A branch that stands idle above the grade drains."""
        return np.maximum(np.append(self.main.source_pressure, self.main.node_pressure[1:]), 0.0)

    @property
    def pump_head(self) -> float:
        return self.source.pump_head(self.main.total)

    @property
    def dry_nodes(self) -> list[int]:
        dry = self.in_use & (self.main.node_pressure < DRY)
        dry[0] = self.main.source_pressure < 0  # a pond's own surface has no pressure
        return np.flatnonzero(dry).tolist()

    @property
    def is_wet(self) -> bool:
        return not self.dry_nodes and all(each.solution.is_wet for each in self.blocks)


class Farm:
    """Blocks that have their stations, on a main line that has its sizes."""

    def __init__(
        self,
        blocks: list[FarmBlock],
        sections: list[Section],
        pieces: list[Piece],
        equipment: Equipment,
        friction: Friction,
    ) -> None:
        dripline = blocks[0].pattern.block.dripline
        self.water: Water = dripline.water
        self.words: Wording = dripline.words
        self.blocks, self.sections, self.pieces, self.equipment = blocks, sections, pieces, equipment
        self.nodes, self.mains = node_names(sections), mains_of(sections, pieces, friction, self.water)
        self.stations = {number: _alike(members) for number, members in by_station(blocks).items()}
        groups = [group for station in self.stations.values() for group in station]
        if sum(group[0].pattern.block.emitters for group in groups) > 4 * MOST_EMITTERS:
            raise refusal("blocks", f"over {4 * MOST_EMITTERS:,} emitters differ in their pressures. Divide the farm.")
        largest = max(sum(block.pattern.flow for block in members) for members in by_station(blocks).values())
        self.head_works = equipment.head_works_loss / largest**2

    def supply(self, station: int, source: Source) -> Supply:
        groups = self.stations[station]
        blocks = [group[0] for group in groups]
        outlets = Outlets(
            node=np.array([block.node for block in blocks]),
            number=np.array([len(group) for group in groups], float),
            lift=np.array([block.height * self.water.weight for block in blocks]),
            resistance=np.array([self.equipment.block_loss / block.pattern.flow**2 for block in blocks]),
            setting=np.array([block.regulator or np.inf for block in blocks]),
        )
        return Supply(self.mains, source, self.head_works, outlets)

    def run(
        self, station: int, source: Source, start: Callable[[FarmBlock], State] | None = None
    ) -> RunningStation | None:
        """The station, wet or not; None if no state balances it."""
        groups = self.stations[station]
        networks, starts = (
            [group[0].pattern.network for group in groups],
            [start(g[0]) for g in groups] if start else None,
        )
        try:
            main, solutions = solve_station(self.supply(station, source), networks, starts)
        except UnsolvedError:
            return None
        in_use = np.zeros(len(self.nodes), bool)
        in_use[self.mains.ends[np.abs(main.section_flow) > _STILL * abs(main.total)]] = True
        in_use[[0, *(group[0].node for group in groups)]] = True
        return RunningStation(
            station, source, main, list(map(RunningBlocks, groups, solutions, main.arriving.tolist())), in_use
        )

    def rerun(self, station: RunningStation, source: Source) -> RunningStation | None:
        """With another source, starting from what is known."""
        states = {id(each.block): state_of(each.solution) for each in station.blocks}
        return self.run(station.number, source, lambda block: states[id(block)])


def _alike(blocks: list[FarmBlock]) -> list[list[FarmBlock]]:
    groups: dict[tuple, list[FarmBlock]] = {}
    for block in blocks:
        groups.setdefault((block.pattern, block.node, block.height, block.regulator), []).append(block)
    return list(groups.values())
