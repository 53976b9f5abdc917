"""Main-line pipes at least yearly cost, and the head that the pump must put into them."""

from typing import NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats, Ints
from xl_drip.hydraulics.friction import area, pipe_loss
from xl_drip.hydraulics.ties import first_highest
from xl_drip.layout.dripline import Dripline
from xl_drip.layout.mainline import Legs, Piece, given_pieces
from xl_drip.results.result import Table
from xl_drip.results.worksheet import table_of
from xl_drip.sizing.linear_program import LinearProgram
from xl_drip.sizing.pipes import PipeRange

_KPA = 1000.0
_SHORTEST_TRIM = 6.0  # m, about one length of pipe


class YearlyCosts(NamedTuple):
    """What turns pipe and head into money a year."""

    of_pipe: float  # for each unit of its price: the capital recovery factor
    of_head: float  # for each pascal at the pump


class MainLine:
    """Arrays by leg have one more entry, at the end, for the pump itself."""

    def __init__(self, legs: Legs, inlet: Floats, offer: PipeRange | None, fastest: float, dripline: Dripline) -> None:
        """`inlet` is the pressure that each block needs."""
        self.tree, self.inlet, self.offer, self.fastest = legs, inlet, offer, fastest
        self.friction, self.water, self.words = dripline.friction, dripline.water, dripline.words
        height = np.array([section.elevation for section in legs.sections])
        self.lift = np.append(height[legs.section], 0.0) * self.water.weight
        self.need = np.zeros(len(self.lift))  # at each leg's end; none, past staying full, where there is no block
        np.maximum.at(self.need, legs.leg_of_block, inlet)
        self.pieces = given_pieces(legs.sections)
        self.unsized = np.array([index for index, each in enumerate(legs.sections) if not each.bore], np.intp)

    def gradient(self, flow: Floats | float, bore: Floats | float) -> Floats:
        return pipe_loss(flow, 1.0, bore, self.friction, self.water)

    def leg_friction(self) -> Floats:
        friction = np.zeros(len(self.tree.flow))
        for section, bore, length, _ in self.pieces:
            legs = self.tree.section == section
            friction[legs] += self.gradient(self.tree.flow[legs], bore) * length
        return friction

    def _fitting_sizes(self, pipes: PipeRange) -> np.ndarray:
        """By unsized section and size: whether it keeps to the velocity limit."""
        speed = self.tree.greatest_flow()[self.unsized, None] / area(pipes.bores)
        fits = speed <= self.fastest * (1 + 1e-7)
        if not fits[:, -1].all():
            worst, show = first_highest(speed[:, -1]), self.words.show
            needed = pipes.bores[-1] * np.sqrt(speed[worst, -1] / self.fastest)
            name = self.tree.sections[self.unsized[worst]].name
            raise refusal(
                "max_velocity",
                f"{show(u.VELOCITY, self.fastest)} cannot be kept in section {name}. Offer a "
                f"pipe of {show(u.BORE, needed, 1)}, or allow {show(u.VELOCITY, speed[worst, -1], 1)}.",
            )
        return fits

    def _add_friction(self, program: LinearProgram, pipes: PipeRange, fits: np.ndarray, laid: Ints) -> Ints:
        """Variables for the friction from the pump to each leg's end, in kPa: its feeder's, and its own."""
        tree = self.tree
        lost = np.append(program.variables(len(tree.flow)), program.variables(1, 0, 0))
        row = np.searchsorted(self.unsized, tree.section).clip(max=len(self.unsized) - 1)  # of `laid`, by leg
        may_be_laid = fits[row] & np.isin(tree.section, self.unsized)[:, None]
        slopes = self.gradient(tree.flow[:, None], pipes.bores) * may_be_laid  # by leg and size
        given = self.leg_friction() / _KPA
        program.require((1, lost[:-1]), (-1, lost[tree.parent]), (-slopes / _KPA, laid[row]), least=given, most=given)
        return lost

    def _lay(self, pipes: PipeRange, lengths: Floats) -> None:
        """Take the lengths found, by unsized section and size, as pieces with the largest first."""
        for section, found in zip(self.unsized.tolist(), lengths, strict=True):
            whole = self.tree.sections[section].length
            used = np.flatnonzero(found > 1e-6 * whole)[::-1]
            self.pieces += [Piece(section, pipes.bores[j], whole * found[j] / found[used].sum()) for j in used]
        self.pieces.sort(key=lambda piece: piece.section)

    def size(self, pipes: PipeRange, costs: YearlyCosts, free_head: float) -> None:
        """A linear program over the length of each pipe in each section. It trims the other branches as it goes."""
        fits = self._fitting_sizes(pipes)
        lengths = np.array([self.tree.sections[index].length for index in self.unsized])
        program = LinearProgram()
        laid = program.variables(fits.shape, 0, fits * lengths[:, None])
        program.require((1, laid), least=lengths, most=lengths)
        lost = self._add_friction(program, pipes, fits, laid)
        head = program.variables(1, free_head / _KPA)
        program.require((1, head), (-1, lost), least=(self.lift + self.need) / _KPA)
        # The floor keeps free energy from leaving the head, and so the choice among equal prices, open.
        energy = max(costs.of_head * _KPA, 1e-6 * costs.of_pipe * pipes.costs.max())
        point = program.minimise((costs.of_pipe * pipes.costs, laid), (energy, head))
        if point is None:
            raise refusal(
                "mainline", "no sizes could be found for it. Check its lengths, or give every section its id."
            )
        self._lay(pipes, point[laid])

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
        return np.array([flows[section] / area(bore) for section, bore, *_ in self.pieces])

    def table(self) -> Table:
        flows, weight, rows = self.tree.greatest_flow(), u.METRE_OF_WATER, []
        for (index, bore, length, _), speed in zip(self.pieces, self.speeds(), strict=True):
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
            if not len(smaller) or tree.greatest_flow()[index] / area(smaller[-1]) > self.fastest:
                continue
            steeper = self.gradient(tree.flow, smaller[-1]) - self.gradient(tree.flow, section.bore or 0)
            per_length = tree.accumulated(np.where(tree.section == index, steeper, 0.0))
            length = min(section.length, (spare[per_length > 0] / per_length[per_length > 0]).min())
            if length >= _SHORTEST_TRIM:
                spare = spare - length * per_length
                rows.append((section.name, length, smaller[-1]))
        return table_of(("section", "length", "smaller_bore"), rows)
