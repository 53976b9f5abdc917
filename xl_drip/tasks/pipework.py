"""A design's water, emitter and hoses, in the form that the solver takes."""

from typing import Any

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.emitters import EmitterLaw, Feed, Riser, Tube
from xl_drip.hydraulics.friction import Friction, Segments, barb_coefficient
from xl_drip.hydraulics.network import Hose, Network, grouped
from xl_drip.hydraulics.water import Water, water_at

_ROUNDING = 1 + 1e-9  # 319.5 ft at 18 in must not lose an emitter to floating point


def emitter_law(design: Design) -> EmitterLaw:
    flow, knee = design.nominal_flow * design.tdr, design.compensation_pressure or 0.0
    return EmitterLaw(flow, design.nominal_pressure, design.exponent, knee)


class Losses:
    """What decides a pipe's loss, apart from its size and flow."""

    def __init__(self, design: Design) -> None:
        self.design = design
        water = water_at(design.temperature)
        self.water = Water(
            design.density or water.density, design.viscosity or water.viscosity, design.gravity or water.gravity
        )
        self.friction = Friction(design.friction, design.hw_c, design.roughness)
        self.kd = design.kd if design.barb_blockage is None else barb_coefficient(1, 1 - design.barb_blockage)

    def friction_length(self, run: Any) -> Any:
        return run * (1 + self.design.extra_length) + self.design.barb_length

    def segments(self, hose: Hose) -> Segments:
        return Segments(hose.length, hose.bore, hose.minor_k, self.friction, self.water)

    def one_spacing(self, run: float, bore: float) -> Segments:
        """The hose from one outlet to the next, with its barb."""
        return Segments(self.friction_length(run), bore, self.kd, self.friction, self.water)


class Pipework(Losses):
    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.law = emitter_law(design)
        self.first_emitter = design.spacing if design.first_emitter is None else design.first_emitter
        self.feed = self._feed()

    def _feed(self) -> Feed | None:
        design = self.design
        if design.riser_id:
            return Riser(design.riser_height, design.riser_id, self.friction, self.water)
        if design.tube_length or design.coupler_k:
            tube, coupler = design.tube_id or design.coupler_id, design.coupler_id or design.tube_id
            return Tube.sized(design.tube_length or 0.0, tube, design.coupler_k or 0.0, coupler, self.water)
        return None

    @property
    def length(self) -> float:
        return self.design.length or sum(length for length, _ in self.design.sections)

    def emitters_in(self, length: float) -> int:
        return int(length / self.design.spacing * _ROUNDING)

    def row_emitters(self) -> int:
        """Emitters in the whole row; there must be one."""
        emitters = self.emitters_in(self.length)
        if not emitters:
            length, spacing = self.design.show(u.LENGTH, self.length), self.design.shown("spacing")
            text = f"{length} is less than the spacing of {spacing}, so the hose has no emitter."
            raise refusal("length", f"{text} Lengthen the hose, or check the spacing and its unit.")
        return emitters

    def ground(self, position: Any) -> Any:
        """Elevation at a position along the row. A survey runs on at its last slope."""
        if not self.design.elevations:
            return position * -self.design.slope + 0.0
        along, height = np.array(self.design.elevations).T
        last_slope = (height[-1] - height[-2]) / (along[-1] - along[-2])
        return np.interp(position, along, height) + np.maximum(position - along[-1], 0.0) * last_slope

    def _covers(self, key: str, reach: float, needed: float) -> None:
        if reach * _ROUNDING < needed:
            has, wants = self.design.show(u.LENGTH, reach), self.design.show(u.LENGTH, needed, 1)
            raise refusal(key, f"the list ends at {has}, short of the last emitter. Extend it to {wants}.")

    def _bores(self, distance: Floats, run: Floats) -> Floats | float:
        if not self.design.sections:
            return self.design.hose_id
        lengths, bores = np.array(self.design.sections).T
        ends = lengths.cumsum()
        self._covers("sections", ends[-1], len(distance) * self.design.spacing)
        return bores[np.minimum(np.searchsorted(ends, distance - run / 2), len(bores) - 1)]

    def hose(self, emitters: int, start: float = 0.0, side: int = 1) -> Hose:
        """A hose whose inlet is `start` along the row, running with (1) or against (-1) the distances."""
        design = self.design
        distance = np.arange(emitters) * design.spacing
        distance += self.first_emitter
        run = np.full(emitters, design.spacing)
        run[0] = self.first_emitter
        if design.elevations:
            self._covers("elevations", design.elevations[-1][0], start + max(side, 0) * emitters * design.spacing)
            elevation = self.ground(start + side * distance) - self.ground(start)
        else:
            elevation = self.ground(distance if side > 0 else -distance)
        return Hose(distance, elevation, self.friction_length(run), self._bores(distance, run), self.kd)

    def network(self, hoses: list[Hose], **parts: Any) -> Network:
        return Network(hoses, grouped(hoses, self.friction, self.water), self.law, self.feed, **parts)
