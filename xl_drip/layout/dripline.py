"""A hose with its emitters, on its ground, in the form that the solver takes."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design, Wording, present
from xl_drip.design.parts import Emitter, Ground, Tubing, feed_of, friction_of, pipe_friction_of, water_of
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.emitters import EmitterLaw, Feed
from xl_drip.hydraulics.friction import Friction, Segments
from xl_drip.hydraulics.network import Hose, Network, grouped
from xl_drip.hydraulics.water import Water

SIDES = {1: "downhill", -1: "uphill"}
_ROUNDING = 1 + 1e-9  # 319.5 ft at 18 in must not lose an emitter to floating point


class Place(NamedTuple):
    """Where a hose lies in the field."""

    row: int = 0  # from 1 in a block
    side: int = 1  # 1 runs with the slope as typed; -1 runs against it
    offset: float = 0.0  # along the manifold from its inlet
    height: float = 0.0  # of its inlet above the manifold's


def end_bore(hose: Hose) -> float:
    return float(np.atleast_1d(hose.bore)[-1])


@dataclass(frozen=True)
class Dripline:
    emitter: Emitter
    tubing: Tubing
    ground: Ground
    feed: Feed | None
    friction: Friction
    pipe_friction: Friction  # of the manifold that feeds it
    water: Water
    words: Wording

    @classmethod
    def of(cls, design: Design) -> "Dripline":
        friction, water = friction_of(design), water_of(design)
        feed = feed_of(design, friction, water)
        return cls(
            Emitter.of(design),
            Tubing.of(design),
            Ground.of(design),
            feed,
            friction,
            pipe_friction_of(design),
            water,
            design.words,
        )

    @property
    def law(self) -> EmitterLaw:
        return self.emitter.law

    @property
    def spacing(self) -> float:
        return self.tubing.spacing

    @property
    def length(self) -> float:
        return self.tubing.length or sum(length for length, _ in present(self.tubing.sections))

    def segments(self, hose: Hose) -> Segments:
        return Segments(hose.length, hose.bore, hose.minor_k, self.friction, self.water)

    def one_spacing(self, bore: float) -> Segments:
        return self.tubing.barbs.one_spacing(self.spacing, bore, self.friction, self.water)

    def emitters_in(self, length: float) -> int:
        return int(length / self.spacing * _ROUNDING)

    def row_emitters(self) -> int:
        """Emitters in the whole row; there must be one."""
        emitters = self.emitters_in(self.length)
        if not emitters:
            length, spacing = self.words.show(u.LENGTH, self.length), self.words.key("spacing", self.spacing)
            text = f"{length} is less than the spacing of {spacing}, so the hose has no emitter."
            raise refusal("length", f"{text} Lengthen the hose, or check the spacing and its unit.")
        return emitters

    def _covers(self, key: str, reach: float, needed: float) -> None:
        if reach * _ROUNDING < needed:
            has, wants = self.words.show(u.LENGTH, reach), self.words.show(u.LENGTH, needed, 1)
            raise refusal(key, f"the list ends at {has}, short of the last emitter. Extend it to {wants}.")

    def _bores(self, distance: Floats, run: Floats) -> Floats | float:
        if not self.tubing.sections:
            return present(self.tubing.bore)
        lengths, bores = np.array(self.tubing.sections).T
        ends = lengths.cumsum()
        self._covers("sections", ends[-1], len(distance) * self.spacing)
        return bores[np.minimum(np.searchsorted(ends, distance - run / 2), len(bores) - 1)]

    def hose(self, emitters: int, start: float = 0.0, side: int = 1) -> Hose:
        """A hose whose inlet is `start` along the row, running with (1) or against (-1) the distances."""
        tubing, ground = self.tubing, self.ground
        distance = np.arange(emitters, dtype=float) * tubing.spacing
        distance += tubing.first_emitter
        run = np.full(emitters, tubing.spacing)
        run[0] = tubing.first_emitter
        if ground.survey:
            self._covers("elevations", ground.survey[-1][0], start + max(side, 0) * emitters * tubing.spacing)
            elevation = ground.height(start + side * distance) - ground.height(start)
        else:
            elevation = ground.height(distance if side > 0 else -distance)
        return Hose(distance, elevation, tubing.barbs.friction_length(run), self._bores(distance, run), tubing.barbs.kd)

    def network(self, hoses: list[Hose], **parts: Any) -> Network:
        return Network(hoses, grouped(hoses, self.friction, self.water), self.law, self.feed, **parts)
