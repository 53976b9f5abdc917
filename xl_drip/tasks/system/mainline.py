"""Main-line pipes at least yearly cost, and the head that the pump must put into them."""

from typing import NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.errors import InputError, Problem, refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.friction import area, pipe_loss
from xl_drip.hydraulics.ties import first_highest
from xl_drip.tasks.ledger import Ledger, table_of
from xl_drip.tasks.offer import Offer, offer
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Table
from xl_drip.tasks.system.blocks import Block
from xl_drip.tasks.system.tree import Tree

ECONOMICS = ("interest", "life", "energy_price", "pump_efficiency", "motor_efficiency")
_KPA = 1000.0
_SHORTEST_TRIM = 6.0  # m, about one length of pipe


class Piece(NamedTuple):
    section: int
    bore: float
    length: float


class MainLine:
    def __init__(self, pipework: Pipework, blocks: list[Block]) -> None:
        self.pipework, self.design, self.blocks = pipework, pipework.design, blocks
        self.tree = tree = Tree(self.design, blocks)
        self.offer = offer(self.design, "mainline_pipes")
        self.inlet = np.array([block.result.si["inlet_pressure"] for block in blocks])
        height = np.array([section.elevation for section in tree.sections])
        self.lift = np.append(height[tree.section], 0.0) * pipework.water.weight
        self.need = np.zeros(len(self.lift))  # at each leg's end; none, past staying full, where there is no block
        np.maximum.at(self.need, tree.leg_of_block, self.inlet)
        self.pieces = [Piece(i, each.bore, each.length) for i, each in enumerate(tree.sections) if each.bore]

    def gradient(self, flow: Floats | float, bore: Floats | float) -> Floats:
        return pipe_loss(flow, 1.0, bore, self.pipework.friction, self.pipework.water)

    def leg_friction(self) -> Floats:
        friction = np.zeros(len(self.tree.flow))
        for section, bore, length in self.pieces:
            legs = self.tree.section == section
            friction[legs] += self.gradient(self.tree.flow[legs], bore) * length
        return friction

    def _priced_offer(self) -> Offer:
        why = "is missing, and sizing the main line needs it. Type it, or give every section its id."
        lacking = [key for key in ECONOMICS if getattr(self.design, key) is None]
        if self.offer is None or self.offer.by_weight:
            lacking.append("pipe_price" if self.offer else "mainline_pipes")
        if lacking or self.offer is None:
            raise InputError(Problem(key, why) for key in lacking)
        return self.offer

    def size(self, ledger: Ledger, mean_flow: float, free_head: float) -> None:
        """A linear program over the length of each pipe in each section. It trims the other branches as it goes."""
        tree, design = self.tree, self.design
        open_ = np.array([index for index, section in enumerate(tree.sections) if not section.bore], np.intp)
        if not len(open_):
            return
        from xl_drip.tasks.program import Program

        pipes, lengths = self._priced_offer(), np.array([tree.sections[index].length for index in open_])
        speed = tree.greatest_flow()[open_, None] / area(pipes.bores)
        fits = speed <= design.max_velocity * (1 + 1e-7)
        if not fits[:, -1].all():
            worst = first_highest(speed[:, -1])
            needed = pipes.bores[-1] * np.sqrt(speed[worst, -1] / design.max_velocity)
            raise refusal(
                "max_velocity",
                f"{design.shown('max_velocity')} cannot be kept in section {tree.sections[open_[worst]].name}. Offer a "
                f"pipe of {design.show(u.BORE, needed, 1)}, or allow {design.show(u.VELOCITY, speed[worst, -1], 1)}.",
            )
        program = Program()
        laid = program.variables(fits.shape, 0, fits * lengths[:, None])
        program.require((1, laid), least=lengths, most=lengths)
        lost = np.append(program.variables(len(tree.flow)), program.variables(1, 0, 0))
        row = np.searchsorted(open_, tree.section).clip(max=len(open_) - 1)
        slopes = self.gradient(tree.flow[:, None], pipes.bores) * (fits[row] & np.isin(tree.section, open_)[:, None])
        fixed = self.leg_friction() / _KPA
        program.require((1, lost[:-1]), (-1, lost[tree.parent]), (-slopes / _KPA, laid[row]), least=fixed, most=fixed)
        head = program.variables(1, free_head / _KPA)
        program.require((1, head), (-1, lost), least=(self.lift + self.need) / _KPA)
        # The floor keeps free energy from leaving the head, and so the choice among equal prices, open.
        energy = max(ledger["water_power_cost"] * mean_flow * _KPA, 1e-6 * ledger["crf"] * pipes.costs.max())
        point = program.minimise((ledger["crf"] * pipes.costs, laid), (energy, head))
        if point is None:
            raise refusal(
                "mainline", "no sizes could be found for it. Check its lengths, or give every section its id."
            )
        for section, found, whole in zip(open_.tolist(), point[laid], lengths, strict=True):
            used = np.flatnonzero(found > 1e-6 * whole)[::-1]
            self.pieces += [Piece(section, pipes.bores[j], whole * found[j] / found[used].sum()) for j in used]
        self.pieces.sort(key=lambda piece: piece.section)

    def heads(self) -> Floats:
        """Friction and elevation from the pump to each leg's end (NEH 7-60)."""
        return self.tree.accumulated(self.leg_friction()) + self.lift

    def cost(self) -> float | None:
        prices = [self.offer.position_of(piece.bore) if self.offer else None for piece in self.pieces]
        if not self.offer or self.offer.by_weight or None in prices:
            return None
        return float(self.offer.costs[np.array(prices, int)] @ np.array([piece.length for piece in self.pieces]))

    def speeds(self) -> Floats:
        flows = self.tree.greatest_flow()
        return np.array([flows[section] / area(bore) for section, bore, _ in self.pieces])

    def table(self) -> Table:
        flows, weight, rows = self.tree.greatest_flow(), u.METRE_OF_WATER, []
        for (index, bore, length), speed in zip(self.pieces, self.speeds(), strict=True):
            section, slope = self.tree.sections[index], float(self.gradient(flows[index], bore)[0])
            chosen = "given" if section.bore else "least cost"
            sizes = flows[index], length, bore, speed, slope / weight, slope * length, section.elevation
            rows.append((section.name, *sizes, chosen))
        names = "section", "flow", "length", "bore", "velocity", "gradient", "friction_head", "elevation", "chosen"
        return table_of(names, rows)

    def trims(self) -> Table:
        """Of given sizes, what could be the next smaller pipe without raising the pump's head (NEH 7-61)."""
        tree, rows = self.tree, []
        spare = self.heads() + self.need
        spare = spare.max() - spare
        for index, section in enumerate(tree.sections if self.offer else ()):
            assert self.offer
            smaller = self.offer.bores[self.offer.bores < (section.bore or 0) * 0.999]
            if not len(smaller) or tree.greatest_flow()[index] / area(smaller[-1]) > self.design.max_velocity:
                continue
            steeper = self.gradient(tree.flow, smaller[-1]) - self.gradient(tree.flow, section.bore or 0)
            per_length = tree.accumulated(np.where(tree.section == index, steeper, 0.0))
            length = min(section.length, (spare[per_length > 0] / per_length[per_length > 0]).min())
            if length >= _SHORTEST_TRIM:
                spare = spare - length * per_length
                rows.append((section.name, length, smaller[-1]))
        return table_of(("section", "length", "smaller_bore"), rows)
