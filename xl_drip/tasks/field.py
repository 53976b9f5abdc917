"""The rows and manifold of a block, laid out for the solver."""

from functools import cache
from typing import Any

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.block_keys import MOST_EMITTERS
from xl_drip.design.lists import MOST_ROWS
from xl_drip.errors import refusal
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.chains import Chains
from xl_drip.hydraulics.friction import Segments
from xl_drip.hydraulics.network import Hose, Manifold, Network, grouped
from xl_drip.tasks.pipework import Pipework
from xl_drip.tasks.result import Place

Sizes = list[tuple[int, float]]  # rows and bore, from the inlet


def listed_rows(sizes: Sizes | None) -> int:
    return sum(rows for rows, _ in sizes or ())


class Field:
    """The hoses of a block. Rows count from 1, from the far end of any arm behind the inlet."""

    def __init__(self, pipework: Pipework) -> None:
        self.pipework, self.design = pipework, pipework.design
        self.rows = self._count_rows()
        uphill, downhill = self._side_lengths()
        counts = {-1: [*map(pipework.emitters_in, uphill)], 1: [*map(pipework.emitters_in, downhill)]}
        self.emitters = sum(counts[-1]) + sum(counts[1])
        if self.emitters > MOST_EMITTERS:
            text = f"{self.rows:,} rows hold {self.emitters:,} emitters, and the most is {MOST_EMITTERS:,}."
            raise refusal("rows", f"{text} Divide the block, or check spacing and its unit.")
        if not self.emitters:
            text = f"no hose is as long as the spacing of {self.design.shown('spacing')}, so there is no emitter."
            raise refusal("row_lengths" if self.design.row_lengths else "length", f"{text} Lengthen the rows.")
        self._manifold_at = max(uphill)
        laid = cache(self._hose)  # like hoses must be one object, to share their geometry
        where = [(row, side) for row in range(self.rows) for side in (-1, 1) if counts[side][row]]
        self.hoses = [laid(counts[side][row], side) for row, side in where]
        self.row_of_hose, self.side_of_hose = np.array(where).T
        self.is_rectangular = all(len(set(side)) == 1 for side in counts.values())
        self.groups = grouped(self.hoses, pipework.friction, pipework.water)

    def _count_rows(self) -> int:
        design = self.design
        listed = listed_rows(design.manifold) + listed_rows(design.uphill_manifold)
        if design.uphill_rows and not design.uphill_manifold:
            listed = 0  # the sizes could be of one arm or of both
        rows = design.rows or len(design.row_lengths or design.uphill_lengths or ()) or listed
        if not rows:
            raise refusal("rows", "is missing. Give the number of rows on the whole manifold.")
        if rows > MOST_ROWS:
            raise refusal("manifold", f"it serves {rows:,} rows, and the most is {MOST_ROWS:,}. Divide the block.")
        for key in ("row_lengths", "uphill_lengths"):
            if (lengths := getattr(design, key)) and len(lengths) != rows:
                raise refusal(key, f"it lists {len(lengths):,} lengths for {rows:,} rows. Give one length a row.")
        if (design.uphill_rows or 0) > rows:
            raise refusal("uphill_rows", f"{design.uphill_rows:,} is more than the {rows:,} rows. Lower it.")
        return rows

    def _side_lengths(self) -> tuple[list[float], list[float]]:
        design = self.design
        whole = design.row_lengths or [self.pipework.length] * self.rows
        uphill = design.uphill_lengths or [design.uphill_length] * self.rows
        for row, (length, part) in enumerate(zip(whole, uphill, strict=True), 1):
            if part > length * (1 + 1e-9):
                text = f"{design.show(u.LENGTH, part)} is more than all {design.show(u.LENGTH, length)} of row {row}."
                key = "uphill_lengths" if design.uphill_lengths else "uphill_length"
                raise refusal(key, f"{text} Shorten it; for rows that differ, list uphill_lengths.")
        return list(uphill), [max(length - part, 0.0) for length, part in zip(whole, uphill, strict=True)]

    def _hose(self, emitters: int, side: int) -> Hose:
        hose, design = self.pipework.hose(emitters, self._manifold_at, side), self.design
        if not design.connector_k:
            return hose
        bore = float(np.atleast_1d(hose.bore)[0])
        minor_k = np.full(emitters, self.pipework.kd)
        minor_k[0] += design.connector_k * (bore / (design.connector_id or bore)) ** 4
        return hose._replace(minor_k=minor_k)

    def network(self, **parts: Any) -> Network:
        return Network(self.hoses, self.groups, self.pipework.law, self.pipework.feed, **parts)


class Arms:
    """A field's manifold, fed after `behind` rows. Outlets run from the inlet: those ahead, then those behind."""

    def __init__(self, field: Field, behind: int | None = None) -> None:
        design = field.design
        if behind is None:
            behind = listed_rows(design.uphill_manifold) if design.uphill_rows is None else design.uphill_rows
            behind = min(behind, field.rows)
        self.field, self.behind, self.ahead = field, behind, field.rows - behind
        self.counts = np.array([count for count in (self.ahead, behind) if count])
        first = design.row_spacing / len(self.counts) if design.first_row is None else design.first_row
        steps = np.concatenate([np.arange(self.ahead), np.arange(behind)])
        direction = np.where(np.arange(field.rows) < self.ahead, 1, -1)
        self.row = np.where(direction > 0, behind + steps, behind - 1 - steps)
        self.length = np.where(steps == 0, first, design.row_spacing)
        self.offset = direction * (first + steps * design.row_spacing)
        self.height = self.offset * -design.manifold_slope + 0.0
        self.gain = direction * self.length * (design.manifold_slope * field.pipework.water.weight) + 0.0
        self.outlet_of_hose = np.argsort(self.row)[field.row_of_hose]

    def places(self) -> list[Place]:
        at = self.outlet_of_hose
        columns = self.field.row_of_hose + 1, self.field.side_of_hose, self.offset[at], self.height[at]
        return list(map(Place, *(column.tolist() for column in columns)))

    def listed_bores(self) -> Floats:
        """The design's sizes, each arm taking them from the inlet as far as it reaches."""
        design = self.field.design
        shared = not design.uphill_manifold and (self.behind or design.find_feed)
        behind = ("uphill_manifold" if design.uphill_manifold else "manifold", self.behind)
        bores = []
        for key, rows in (("manifold", self.ahead), behind):
            sizes = getattr(design, key)
            listed = listed_rows(sizes)
            if rows and (listed < rows or (listed > rows and not shared)):
                raise refusal(key, f"its sizes serve {listed:,} rows, but there are {rows:,}. Make the two agree.")
            bores.append(np.repeat([bore for _, bore in sizes], [count for count, _ in sizes])[:rows])
        return np.concatenate(bores)

    def sizes(self, bores: Floats) -> dict[str, Sizes]:
        """Bores in the form of the manifold keys."""
        arms = {"manifold": bores[: self.ahead], "uphill_manifold": bores[self.ahead :]}
        runs = {key: np.split(arm, np.flatnonzero(np.diff(arm)) + 1) for key, arm in arms.items() if len(arm)}
        return {key: [(len(run), float(run[0])) for run in arm] for key, arm in runs.items()}

    def segments(self, bores: Floats | float) -> Segments:
        return Segments(self.length, bores, 0.0, self.field.pipework.friction, self.field.pipework.water)

    def manifold(self, bores: Floats) -> Manifold:
        return Manifold(Chains(self.counts, self.segments(bores), self.gain), self.outlet_of_hose)
