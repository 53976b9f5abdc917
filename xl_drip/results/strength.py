"""Running, static and surge pressure, each set against what the pipe can bear."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.catalogue import Pipe, family_of
from xl_drip.design.design import Design, present
from xl_drip.handbook import pumping
from xl_drip.handbook.pipe_strength import MODULUS, derating
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.ties import first_highest
from xl_drip.results.block import supply
from xl_drip.results.farm import FarmAtWork
from xl_drip.results.result import Table
from xl_drip.results.worksheet import table_of_records

_TIE = 1 + 1e-9


class Strength(NamedTuple):
    """Of one pipe in this design's water. What is not known is None."""

    rating: float | None
    sdr: float | None
    modulus: float

    @classmethod
    def of(cls, design: Design, pipe: Pipe, as_typed: bool = False) -> "Strength":
        """With `as_typed`, the main line's own keys describe it. A rating is never more than its series'."""
        rating, sdr, modulus = pipe.rating, pipe.sdr, MODULUS[pipe.material]
        if as_typed:
            rating = min(filter(None, (rating, design.pipe_rating)), default=None)
            sdr, modulus = design.pipe_sdr or sdr, design.pipe_modulus if "pipe_modulus" in design.stated else modulus
        return cls(rating and rating * derating(pipe.material, design.temperature), sdr, modulus)

    def surge(self, speed: float) -> float | None:
        return pumping.surge(speed, self.sdr, self.modulus) if self.sdr else None


class Load(NamedTuple):
    """What one length of pipe must bear."""

    where: str
    pipe: Pipe
    rating: float | None
    running: float
    static: float
    surge: float | None  # the rise when its flow stops at once...
    before_surge: float  # ...on top of this

    @property
    def pressures(self) -> dict[str, float]:
        peak = {} if self.surge is None else {"surge": self.before_surge + self.surge}
        return {"running": self.running, "static": self.static} | peak

    @property
    def failures(self) -> list[str]:
        return [
            kind
            for kind, pressure in self.pressures.items()
            if self.rating is not None and pressure > self.rating * _TIE
        ]

    @property
    def strain(self) -> tuple[bool, float]:
        """The greater, the worse. A steady pressure that fails is worse than any surge."""
        return self.failures not in ([], ["surge"]), round(max(self.pressures.values()) / (self.rating or 1.0), 9)


def manifold_loads(
    design: Design, solution: Solution, pipe_of: Callable[[float], Pipe], where: str, as_typed: bool = False
) -> list[Load]:
    """One for each size. With the block's valve shut, a manifold bears only the fall of its own ground."""
    header = supply(solution)
    arms, loads = header.manifold.arms, []
    fall = np.append(arms.accumulated(arms.gain), 0.0)
    running = np.maximum(header.pressure, header.pressure - arms.gain + header.loss.pressure)  # at either end
    for bore in np.unique(arms.segments.bore)[::-1].tolist():
        laid, pipe = arms.segments.bore == bore, pipe_of(bore)
        strength = Strength.of(design, pipe, as_typed)
        speeds = np.abs(header.flow / arms.segments.area)[laid]
        peaks = running[laid] + speeds * (strength.surge(1.0) or 0.0)
        worst, static = first_highest(peaks), float(fall[:-1][laid].max() - fall.min())
        surge = strength.surge(float(speeds[worst]))
        loads.append(
            Load(where, pipe, strength.rating, float(running[laid].max()), static, surge, float(running[laid][worst]))
        )
    return loads


def is_of_the_typed_series(design: Design, pipe: Pipe) -> bool:
    return not (design.pipe_series and pipe.name) or pipe.name.endswith(design.pipe_series)


def main_line_loads(design: Design, work: FarmAtWork, pipes: Sequence[Pipe]) -> list[Load]:
    """One for each piece. A surge comes on top of the source's whole pressure, for friction stops with the flow."""
    farm, loads = work.farm, []
    at_source = max(station.main.source_pressure for station in work.stations)
    for piece, pipe, speed in zip(farm.pieces, pipes, work.speeds.tolist(), strict=True):
        ends, strength = farm.mains.ends[piece.section], Strength.of(design, pipe, is_of_the_typed_series(design, pipe))
        running, static = float(work.node_pressure[:, ends].max()), float(work.static_pressure[ends].max())
        stopped = at_source - float(farm.mains.lift[ends].min())
        where = f"section {farm.sections[piece.section].name}"
        loads.append(Load(where, pipe, strength.rating, running, static, strength.surge(speed), stopped))
    return loads


def worst_failure(loads: Sequence[Load]) -> Load | None:
    return max((load for load in loads if load.failures), key=lambda load: load.strain, default=None)


def _failure(design: Design, load: Load) -> str:
    kind = load.failures[0]
    pressure, rating = (design.show(u.PRESSURE, value) for value in (load.pressures[kind], present(load.rating)))
    cause = "A sudden stop takes" if kind == "surge" else f"The {kind} pressure takes"
    return f"{cause} {load.where} to {pressure}{' of surge pressure' * (kind == 'surge')}, above its rating of {rating}"


def first_sentence(design: Design, loads: Sequence[Load]) -> str:
    """What an answer must open with, if any pipe fails."""
    if (load := worst_failure(loads)) is None:
        return ""
    kind = load.failures[0]
    pressure, rating = (design.show(u.PRESSURE, value) for value in (load.pressures[kind], present(load.rating)))
    pipe = "The pipe cannot bear"
    if design.pipe_series and load.pipe.name:
        family, stronger = family_of(design.pipe_series)
        pipe = f"No {family} pipe can bear" if load.pipe.name.endswith([design.pipe_series, *stronger][-1]) else pipe
    guard = ", so it needs slow-closing valves and a relief valve" if kind == "surge" else ""
    return f"{pipe} the {kind} pressure in {load.where}, {pressure} against a rating of {rating}{guard}. "


def strength_advice(design: Design, loads: Sequence[Load]) -> Iterator[str]:
    failing = [load for load in loads if load.failures]
    for by_surge in (False, True):
        if of_a_kind := [load for load in failing if (load.failures == ["surge"]) == by_surge]:
            worst = present(worst_failure(of_a_kind))
            others = len({load.where for load in of_a_kind}) - 1
            cure = "stronger or larger pipe, or slow-closing valves and a relief valve"
            cure = cure if by_surge else "stronger pipe, or a pressure-reducing valve above it"
            likewise = f", and {others} more pipe{'s' * (others > 1)} likewise" if others else ""
            yield f"{_failure(design, worst)}{likewise}. Use {cure}."
    if warm := {derating(load.pipe.material, design.temperature) for load in loads if load.rating is not None} - {1.0}:
        yield (
            f"At {design.shown('temperature')} the pipe keeps only {int(100 * min(warm) + 1e-6)}% of its rating, "
            "which is allowed for."
        )


def ratings_table(design: Design, loads: Sequence[Load]) -> Table:
    """For each kind of pipe, in main line and manifolds apart, the place where it is most strained."""
    worst: dict[tuple[bool, str, float], Load] = {}
    for load in sorted(loads, key=lambda load: load.strain):
        worst[load.where.startswith("section"), load.pipe.name, load.pipe.bore] = load
    return table_of_records(
        [
            {
                "pipe": load.pipe.name or f"{design.show(u.BORE, load.pipe.bore)} bore",
                "running_pressure": load.running,
                "static_pressure": load.static,
                "surge_pressure": load.pressures.get("surge"),
                "rating": load.rating,
                "verdict": "FAILS" if load.failures else "not rated" if load.rating is None else "bears all",
                "place": "; ".join([load.where, *load.failures]),
            }
            for _, load in sorted(worst.items(), key=lambda item: (not item[0][0], -item[0][2]))
        ]
    )
