"""The longest hose that meets its targets."""

import math
from functools import cache
from itertools import pairwise
from typing import Any

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.keys import KEYS
from xl_drip.errors import refusal
from xl_drip.hydraulics.network import Network
from xl_drip.hydraulics.ties import first_lowest, steady
from xl_drip.layout.dripline import Dripline, Place
from xl_drip.layout.goals import wanted
from xl_drip.layout.solving import attempt, solve_or_refuse
from xl_drip.results.advice import most_pressure
from xl_drip.results.hose import hose_result, uniformity
from xl_drip.results.result import Findings, Result
from xl_drip.sizing.search import first_true, lowest
from xl_drip.sizing.targets import TARGETS, check_within_manufacture, target_margins

_GROWTH = 1.2
_FAILED = {"dry": -math.inf}
_OTHER_LIMITS = {
    "dry": "a longer hose would run dry",
    "rating": "a longer hose would need more pressure than the hose or its emitter is rated for",
    "regulation": "a longer hose would leave an emitter below its nominal_pressure",
}


class _Search:
    def __init__(self, design: Design, dripline: Dripline) -> None:
        self.dripline, self.design = dripline, design
        self.wanted = wanted(design)
        survey = self.design.elevations
        self.reach = survey[-1][0] if survey else KEYS["length"].bounds[self.design.hose_type][1]
        self.most = max(dripline.emitters_in(self.reach), 1)
        self.look = cache(self._look)

    def network(self, emitters: int) -> Network:
        return self.dripline.network([self.dripline.hose(emitters)])

    def _look(self, emitters: int) -> tuple[dict[str, float], bool]:
        """The margin on every limit, and whether friction has begun to outweigh the fall of the ground."""
        design = self.design
        solution = attempt(self.network(emitters), self.wanted)
        if solution is None or not solution.is_wet:
            return _FAILED, solution is None or solution.inlet_pressure > solution.pressure[-1]
        margins: dict[Any, float] = dict(target_margins(design, uniformity(self.dripline, solution)))
        if design.min_pressure:
            margins["min_pressure"] = float(solution.pressure.min()) / design.min_pressure - 1
        elif self.dripline.law.is_constant:
            margins["regulation"] = float(solution.nozzle_pressure.min()) / design.nominal_pressure - 1
        rating = most_pressure(design)
        if design.exponent == 0 and self.wanted.key == "average_flow":  # nothing else would stop it
            rating = min(rating, design.working_range[1] or rating)
        margins["rating"] = 1 - max(solution.inlet_pressure, float(solution.pressure.max())) / rating
        return margins, bool(solution.pressure[-1] < solution.pressure[0])

    def shortfall(self, emitters: int) -> float:
        return -min(self.look(emitters)[0].values()) - 1e-7  # the solver's own tolerance is not a miss

    def binding(self, emitters: int) -> Any:
        margins = self.look(emitters)[0]
        return list(margins)[first_lowest(list(margins.values()))]

    def scan(self) -> list[int]:
        """Ever longer hoses, until no longer one can pass. Downhill, a long one may pass where a shorter fails."""
        counts = [1]
        while counts[-1] < self.most:
            counts.append(min(math.ceil(counts[-1] * _GROWTH), self.most))
            worsening = self.shortfall(counts[-1]) >= max(self.shortfall(counts[-2]), 0.0)
            if worsening and self.look(counts[-1])[1] and not self.design.elevations:
                break
        return counts

    def longest(self, counts: list[int]) -> int | None:
        passing = [count for count in counts if self.shortfall(count) <= 0]
        best = max(passing, default=0)
        for before, here, after in zip(counts, counts[1:], [*counts[2:], counts[-1]], strict=False):
            if here > best and self.shortfall(before) > self.shortfall(here) <= self.shortfall(after):
                nearest = lowest(self.shortfall, before, after, 8)
                best = nearest if self.shortfall(nearest) <= 0 else best
        if not best:
            return None
        failing = next((after for before, after in pairwise(counts) if before <= best < after), best)
        return first_true(lambda count: self.shortfall(count) > 0, best, failing) - 1


def _refuse(search: _Search) -> Exception:
    design = search.design
    solution = solve_or_refuse(search.dripline, search.network(1), search.wanted, [Place()])
    key = search.binding(1)
    if key == "min_pressure":
        reached = design.show(u.PRESSURE, float(solution.pressure[0]), -1)
    elif key in TARGETS:
        reached = f"{steady(uniformity(search.dripline, solution)[TARGETS[key]]):.3f}"
    else:
        asked = design.shown(search.wanted.key) if search.wanted.key in design.stated else "the nominal flow"
        text = f"{asked} puts even one emitter outside its working pressures. Use a value nearer the emitter's rating."
        return refusal(search.wanted.key, text)
    text = f"{design.shown(key)} is missed even by a hose of one emitter, which reaches {reached}."
    return refusal(key, f"{text} Ease {key}, or raise {search.wanted.key}.")


def _answer(found: Findings) -> str:
    return (
        f"The longest hose is {found.shown('length')}. It takes {found.shown('inlet_pressure')} "
        f"at the inlet and has a DU of {found.shown('du')}."
    )


def run(design: Design) -> Result:
    check_within_manufacture(design)
    dripline, places = Dripline.of(design), [Place()]
    search = _Search(design, dripline)
    counts = search.scan()
    emitters = search.longest(counts)
    if emitters is None:
        raise _refuse(search)
    notes = list(search.wanted.notes)
    if emitters == search.most:
        end = "the end of the survey" if design.elevations else "the longest that is solved"
        notes.append(f"The targets are still met at {design.show(u.LENGTH, search.reach)}, {end}.")
    elif reason := _OTHER_LIMITS.get(search.binding(emitters + 1)):
        notes.append(f"The targets are not what limits the length: {reason}.")
    if missed := [count for count in counts if count < emitters and search.shortfall(count) > 0]:
        length = design.show(u.LENGTH, missed[-1] * design.spacing)
        notes.append(
            f"Friction offsets the slope at this length. A shorter hose, such as {length}, misses the targets."
        )
    solution = solve_or_refuse(dripline, search.network(emitters), search.wanted, places)
    return hose_result(design, dripline, solution, places, _answer, {"length": emitters * design.spacing}, notes)
