"""The choice of a tapered manifold's pipes as a mixed-integer program, made linear about a solved block."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from xl_drip.hydraulics import Floats, Ints
from xl_drip.hydraulics.friction import area, pipe_loss
from xl_drip.hydraulics.network import Solution
from xl_drip.tasks.field import Arms
from xl_drip.tasks.offer import Offer
from xl_drip.tasks.program import Program

_KPA = 1000.0  # pressures are in kPa and flows in mean flows, so that HiGHS sees numbers near 1
_CUTS = (0.1, 0.4, 1.0)  # across each row's range of flows


class Limits(NamedTuple):
    """What a manifold must keep within. Each bound is on something that is better smaller."""

    bounds: Mapping[str, float]  # by key: the variation, 1 - du_lq, 1 - lowest / mean flow, or flow variation
    velocity: float
    sizes: int


class Scope(NamedTuple):
    """How freely to choose. For each segment: the span whose size it shares, and its least and greatest size."""

    spans: Ints
    least: Ints
    most: Ints


class Anchor:
    """A solved block, row by row: what its rows draw, and how their emitters answer to pressure."""

    def __init__(self, arms: Arms, solution: Solution, response: Floats) -> None:
        """`response` is each emitter's change of flow for a pascal at its row's inlet."""
        self.arms, self.solution = arms, solution
        rows, starts = arms.field.rows, solution.network.starts()
        self.outlet = np.repeat(arms.outlet_of_hose, np.diff(starts))
        mean = solution.flow.mean()
        self.flow, self.response = solution.flow / mean, response * (_KPA / mean)
        self.served = np.unique(arms.outlet_of_hose)
        self.pressure = np.zeros(rows)
        self.pressure[arms.outlet_of_hose] = solution.hose_inlet_pressure / _KPA
        self.lowest, self.highest = np.full(rows, np.inf), np.full(rows, -np.inf)
        np.minimum.at(self.lowest, arms.outlet_of_hose, np.minimum.reduceat(self.flow, starts[:-1]))
        np.maximum.at(self.highest, arms.outlet_of_hose, np.maximum.reduceat(self.flow, starts[:-1]))
        self.draw = self.by_row(self.response)
        self.emitters = np.bincount(self.outlet, minlength=rows)
        manifold = arms.manifold(np.ones(rows))
        self.carried = manifold.arms.carried(manifold.gathered(solution.hose_inflow))

    def by_row(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.outlet, values, self.arms.field.rows), float)


class Taper:
    """Segments of one span share a size. `steps[span, j]` is 1 where its pipe is larger than size j."""

    def __init__(self, anchor: Anchor, offer: Offer, limits: Limits, scope: Scope, excess: float | None) -> None:
        """Bounds may be passed by the share `excess`; with None, that share is what is minimised."""
        spans = scope.spans
        self.anchor, self.offer, self.spans = anchor, offer, spans
        self.program = program = Program()
        self.excess = program.variables(1, *((-0.5, np.inf) if excess is None else (excess, excess)))
        arms, pipework = anchor.arms, anchor.arms.field.pipework
        heads = np.flatnonzero(np.diff(spans, prepend=-1))
        opens_arm = np.isin(np.arange(len(spans)), (0, arms.ahead))

        loss = pipe_loss(anchor.carried[:, None], arms.length[:, None], offer.bores, pipework.friction, pipework.water)
        speed = anchor.carried[:, None] / area(offer.bores)
        # Only the inlet's flow is known exactly, so elsewhere the velocity limit eases like the others.
        too_fast = speed > limits.velocity * np.where(opens_arm, 1 + 1e-9, 1 + (excess or 0.0))[:, None]
        hopeless = loss > 10 * anchor.solution.inlet_pressure + np.abs(arms.gain).sum()
        too_small = (too_fast | hopeless)[:, :-1]
        smallest = np.take_along_axis(loss, too_small.sum(axis=1, keepdims=True), 1)
        loss = np.minimum(loss, smallest) / _KPA
        size = np.arange(len(offer.bores) - 1)
        forced = np.maximum.reduceat(too_small | (scope.least[:, None] > size), heads)
        allowed = np.maximum.reduceat(scope.most[:, None] > size, heads) | forced
        self.steps = steps = program.variables(forced.shape, forced, allowed, whole=True)
        following = np.flatnonzero(~opens_arm[heads])
        program.require((1, steps[following - 1].ravel()), (-1, steps[following].ravel()), least=0)
        program.require((1, steps[:, :-1].ravel()), (-1, steps[:, 1:].ravel()), least=0)
        if limits.sizes < min(len(offer.bores), len(heads)):
            self._limit_sizes(limits.sizes)

        self.inlet, self.pressure = program.variables(1, 0), program.variables(len(spans), 0)
        upstream = np.where(opens_arm, self.inlet, np.roll(self.pressure, 1))
        fall = arms.gain / _KPA - loss[:, 0]
        program.require((1, self.pressure), (-1, upstream), (np.diff(loss), steps[spans]), least=fall, most=fall)
        self._hold_average_flow()
        for key, bound in limits.bounds.items():
            getattr(self, f"_bound_{key.removeprefix('target_')}")(bound)
        span_length = np.add.reduceat(arms.length, heads)
        self._step_cost = span_length[:, None] * np.diff(offer.costs)
        self._base_cost = float(span_length.sum() * offer.costs[0])

    def _limit_sizes(self, most: int) -> None:
        program, steps = self.program, self.steps
        ones, zeros = (program.variables((len(steps), 1), value, value) for value in (1, 0))
        used = program.variables(len(self.offer.bores), 0, 1, whole=True)
        at_least, larger = np.hstack([ones, steps]), np.hstack([steps, zeros])
        program.require((1, at_least.ravel()), (-1, larger.ravel()), (-1, np.tile(used, len(steps))), most=0)
        program.require((1, used[None]), most=most)

    def _hold_average_flow(self) -> None:
        anchor = self.anchor
        if anchor.draw.sum() > 0:
            weights = anchor.draw / anchor.draw.sum()
            mean = weights @ anchor.pressure
            self.program.require((weights[None], self.pressure[None]), least=mean, most=mean)

    def _flow_of(self, at_anchor: Floats) -> tuple[tuple[Floats, Ints], Floats]:
        """One emitter's flow in each row: its term in the row's pressure, and its constant part."""
        anchor, rows = self.anchor, self.anchor.served
        slope = anchor.draw[rows] / anchor.emitters[rows]
        return (slope, self.pressure[rows]), at_anchor[rows] - slope * anchor.pressure[rows]

    def _bound_allowable_variation(self, bound: float) -> None:
        program, points = self.program, np.append(self.inlet, self.pressure)
        low, high = program.variables(1), program.variables(1)
        program.require((1, points), (-1, low), least=0)
        program.require((1, points), (-1, high), most=0)
        program.require((1, high), (-1, low), (-bound / _KPA, self.excess), most=bound / _KPA)

    def _bound_eu(self, bound: float) -> None:
        term, constant = self._flow_of(self.anchor.lowest)
        self.program.require(term, (bound, self.excess), least=1 - bound - constant)

    def _bound_flow_variation(self, bound: float) -> None:
        program, highest = self.program, self.program.variables(1)
        term, constant = self._flow_of(self.anchor.highest)
        program.require(term, (-1, highest), most=-constant)
        term, constant = self._flow_of(self.anchor.lowest)
        program.require(term, (bound - 1, highest), (bound * self.anchor.highest.max(), self.excess), least=-constant)

    def _bound_du(self, bound: float) -> None:
        """The low quarter's mean is the most, over levels t, of t less four times the mean shortfall below t."""
        anchor, program = self.anchor, self.program
        level, shortfall = program.variables(1), program.variables(len(anchor.pressure), 0)
        lowest, highest = anchor.lowest[anchor.outlet], anchor.highest[anchor.outlet]
        quartile = np.partition(anchor.flow, len(anchor.flow) // 4)[len(anchor.flow) // 4]
        cuts = [anchor.flow <= quartile, anchor.flow < quartile]
        scale = anchor.emitters.max()
        for below in cuts + [anchor.flow <= lowest + cut * (highest - lowest) + 1e-12 for cut in _CUTS]:
            count, flow, slope = (anchor.by_row(below * part) / scale for part in (1.0, anchor.flow, anchor.response))
            program.require(
                (1, shortfall), (-count, level), (slope, self.pressure), least=slope * anchor.pressure - flow
            )
        share = 4 * scale / len(anchor.flow)
        program.require((1, level), (-share, shortfall[None]), (bound, self.excess), least=1 - bound)

    def exclude(self, choices: Iterable[Ints]) -> None:
        heads = np.flatnonzero(np.diff(self.spans, prepend=-1))
        for choice in choices:
            if np.array_equal(choice[heads][self.spans], choice):
                taken = (choice[heads, None] > np.arange(self.steps.shape[1])).ravel()
                self.program.require(((1 - 2.0 * taken)[None], self.steps.ravel()[None]), least=1 - taken.sum())

    def _choice(self, point: Floats | None) -> Ints | None:
        return None if point is None else point[self.steps].round().astype(np.intp).sum(axis=1)[self.spans]

    def cheapest(self, under: float | None) -> Ints | None:
        """The size of each segment, as an index into the offer."""
        if under is not None:
            scale = under or 1.0
            most = (under - self._base_cost) / scale - 2e-6
            self.program.require((self._step_cost.ravel()[None] / scale, self.steps.ravel()[None]), most=most)
        return self._choice(self.program.minimise((self._step_cost, self.steps)))

    def nearest(self) -> Ints | None:
        """The sizes that pass the bounds by least."""
        return self._choice(self.program.minimise((1, self.excess), gap=0.02))
