"""The head that each station needs, item by item, found in the network of the whole farm."""

from typing import NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design, present
from xl_drip.design.keys import KEYS
from xl_drip.errors import refusal
from xl_drip.hydraulics.emitters import DRY
from xl_drip.hydraulics.mains import MainState
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.solver import HIGHEST_PRESSURE, state_of
from xl_drip.hydraulics.source import Source
from xl_drip.hydraulics.ties import first_highest, steady
from xl_drip.layout.dripline import Place
from xl_drip.layout.farm import FarmBlock
from xl_drip.layout.mainline import summits
from xl_drip.layout.operation import Farm, RunningStation
from xl_drip.results.farm_advice import LEAST_AT_A_HIGH_POINT
from xl_drip.tasks.system.blocks import Designs
from xl_drip.tasks.system.factors import GIVEN

Item = tuple[str, float, str]  # what it is, its head, and where that comes from
_FULL = 10 * DRY  # at a node that is no high point


def lift_of(design: Design) -> float:
    """A hydrant is as good as a tank that high."""
    if design.source_pressure is not None and not design.pump_curve:
        return -design.source_pressure
    return design.suction_lift or 0.0


class StationHead(NamedTuple):
    station: int
    flow: float
    critical: FarmBlock
    mainline_head: float  # friction and elevation to that block
    items: list[Item]
    least_pressure: float  # at the source, that gives every block its inlet pressure, with no allowances

    @property
    def total(self) -> float:
        """Negative where gravity or the hydrant gives more than is needed."""
        return sum(head for _, head, _ in self.items)


def _block_friction(solution: Solution, places: list[Place], weight: float) -> float:
    """The most that friction takes between a block's inlet and the end of any of its hoses."""
    ends = solution.pressure[solution.network.starts()[1:] - 1]
    rise = [place.height + hose.elevation[-1] for place, hose in zip(places, solution.network.hoses, strict=True)]
    return float((solution.inlet_pressure - ends - weight * np.array(rise)).max())


class HeadFinder:
    def __init__(self, design: Design, farm: Farm, designs: Designs) -> None:
        self.design, self.farm, self.designs = design, farm, designs
        self._margins = np.full(len(farm.nodes), _FULL)
        self._margins[summits(farm.sections)] = LEAST_AT_A_HIGH_POINT
        weight = farm.water.weight
        self._friction = max(
            _block_friction(each.solution, pattern.places, weight) for pattern, each in designs.items()
        )

    def run(self, station: int, source: Source) -> RunningStation | None:
        return self.farm.run(station, source, lambda block: state_of(self.designs[block.pattern].solution))

    def _blocks(self, station: int) -> list[FarmBlock]:
        return [group[0] for group in self.farm.stations[station]]

    def _lacking(self, station: int, state: MainState) -> tuple[np.ndarray, np.ndarray]:
        """The pressure that each block lacks, and that each node on the way to them does."""
        blocks = self._blocks(station)
        on_the_way = np.append(False, self.farm.mains.path[[block.node for block in blocks]].any(axis=0))
        needed = np.array([self.designs[block.pattern].inlet for block in blocks])
        return needed - state.arriving, np.where(on_the_way, self._margins - state.node_pressure, -np.inf)

    def _most_lacking(self, station: int, state: MainState) -> float:
        return float(max(part.max() for part in self._lacking(station, state)))

    def _just_served(self, station: int) -> MainState:
        """The main line at the least pressure that serves the station. Unregulated blocks take more than planned."""
        blocks = self._blocks(station)
        flows = np.array([self.designs[block.pattern].solution.inlet_flow for block in blocks])
        least = self._most_lacking(station, self.farm.supply(station, Source(None, 0.0)).at(flows))
        if all(block.regulator for block in blocks):
            return self.farm.supply(station, Source(None, least, -least)).at(flows)
        from scipy.optimize import brentq

        def state_at(pressure: float) -> MainState:
            if pressure > HIGHEST_PRESSURE or (running := self.run(station, Source(None, pressure, -pressure))) is None:
                raise refusal(
                    "regulators",
                    f"without them the other blocks of station {station} starve its highest. Set it to yes.",
                )
            return running.main

        def lacking(pressure: float) -> float:
            return self._most_lacking(station, state_at(pressure))

        if (step := lacking(least)) <= 1e-6 * abs(least) + DRY / 100:
            return state_at(least)
        while lacking(least + 2 * step) > 0:
            step *= 2
        return state_at(brentq(lacking, least, least + 2 * step, xtol=1e-3))

    def _equipment(self, block: FarmBlock, state: MainState, flow: float) -> list[Item]:
        """A typed loss is never less than typed, since a filter is left to get as dirty at any flow."""
        equipment = self.farm.equipment
        at_works = self.farm.head_works * state.total**2 / (equipment.head_works_loss or 1.0)
        scales = (equipment.head_works, at_works), (equipment.at_a_block, (flow / block.pattern.flow) ** 2)
        return [
            (label, loss, source) if steady(scale) <= 1.001 else (label, loss * scale, f"{source}, at the flow found")
            for items, scale in scales
            for label, loss, source in items
        ]

    def head_of(self, station: int) -> StationHead:
        farm, design, state = self.farm, self.design, self._just_served(station)
        blocks, (at_blocks, at_nodes) = self._blocks(station), self._lacking(station, state)
        index = first_highest(at_blocks - at_blocks.min() + state.arriving.max())
        block, nodes = blocks[index], state.node_pressure
        along = float(nodes[0] - nodes[block.node]) + block.height * farm.water.weight
        where = f"block {block.name}" + (f" at node {farm.nodes[block.node]}" if farm.sections else "")
        items = [
            (f"Manifold inlet of {where}", self.designs[block.pattern].inlet, "Every emitter solved"),
            ("Main-line friction and elevation", along, "NEH 7-60" if farm.sections else "No main line is given"),
        ]
        if (for_the_top := -float(at_blocks[index])) > DRY:
            top = first_highest(
                np.where(np.isfinite(at_nodes), at_nodes, at_nodes[np.isfinite(at_nodes)].min() - 1)
                + LEAST_AT_A_HIGH_POINT
            )
            margin = (
                f"With a margin of {design.show(u.HEAD, self._margins[top])}"
                if self._margins[top] > _FULL
                else "NEH 7-60"
            )
            items.append((f"To keep the main line full at node {farm.nodes[top]}", for_the_top, margin))
        items += self._source_items()
        equipment = self._equipment(block, state, float(state.flows[index]))
        # As in NEH's designs, the safety factor is on the greatest frictions, which need not be the critical inlet's.
        in_the_main = (nodes[0] - nodes - farm.mains.lift).max()
        friction = self._friction + in_the_main + sum(loss for _, loss, _ in equipment)
        share = f"{design.shown('friction_safety')} of pipe friction and equipment losses"
        items += [*equipment, ("Safety factor on friction", design.friction_safety * float(friction), share)]
        if design.deterioration is not None:
            items.append((KEYS["deterioration"].label, design.deterioration, GIVEN))
        total, through_the_works = sum(head for _, head, _ in items), lift_of(design) + farm.equipment.head_works_loss
        if (total > 0 or lift_of(design) > 0) and total < through_the_works:
            items.append(
                ("To lift the water and pass the filter", through_the_works - total, "The ground falls past them")
            )
        return StationHead(station, state.total, block, along, items, state.source_pressure)

    def _source_items(self) -> list[Item]:
        design = self.design
        if design.source_pressure is not None and not design.pump_curve:
            return [(KEYS["source_pressure"].label, -present(design.source_pressure), GIVEN)]
        return [] if design.suction_lift is None else [(KEYS["suction_lift"].label, design.suction_lift, GIVEN)]
