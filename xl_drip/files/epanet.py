"""A solved hose or block as an EPANET input file."""

import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
from scipy import constants

from xl_drip.design import units as u
from xl_drip.design.numerals import tidy
from xl_drip.files.writing import NETWORK, write_whole
from xl_drip.hydraulics.chains import Chains
from xl_drip.hydraulics.friction import SMOOTH_PLASTIC
from xl_drip.layout.dripline import Dripline
from xl_drip.results.result import Result

LEAST_EXPONENT = 0.05
_PSI_PER_FOOT = 0.4333  # EPANET's own constants
_VISCOSITY = 1.1e-5 * constants.foot**2
_SHORTEST = 1e-4  # m; EPANET refuses a pipe of no length


def _fixed_flows_because(result: Result) -> str:
    network = result.solution.network
    if network.feed:
        return "a tube or riser at each emitter"
    if network.law.exponent < LEAST_EXPONENT:
        return f"an emitter exponent under {LEAST_EXPONENT}"
    return (
        "emitters below their compensation pressure"
        if result.solution.pressure.min() < network.law.compensation
        else ""
    )


class _Network:
    """Nodes are M1, M2... on the manifold and R<row><D or U><emitter> on hoses; a pipe is named for its end."""

    def __init__(self, result: Result) -> None:
        self.result, self.solution, self.network = result, result.solution, result.solution.network
        self.design, self.dripline = result.design, Dripline.of(result.design)
        self.us, self.fixed = result.units == "US", _fixed_flows_because(result)
        self.metre, self.bore = (quantity.unit[result.units].size for quantity in (u.LENGTH, u.BORE))
        self.flow = constants.gallon / constants.minute if self.us else constants.liter
        roughness = max(self.design.roughness, 1e-9) if self.design.friction == "colebrook" else SMOOTH_PLASTIC
        self.roughness = self.design.hw_c if self.design.friction == "hazen_williams" else 1000 * roughness / self.metre
        self.prefixes = [f"R{place.row or 1}{'D' if place.side > 0 else 'U'}" for place in result.places]
        self.nodes: list[tuple[str, float, float, float]] = []  # other than emitters: name, elevation, x, y
        self.reservoirs = [("INLET", self._head(self.solution.inlet_pressure), 0.0, 0.0)]
        self.links: list[str] = []
        self.inlets = ["INLET"] * len(self.prefixes)
        if self.network.manifold:
            self._add_manifold()
        if self.network.far and self.design.task != "flush":
            self._add_far_ends()

    def _head(self, pressure: float) -> float:
        return pressure / self.dripline.water.weight

    def _pipe(self, start: str, end: str, length: float, bore: float, minor_k: float, name: str = "") -> str:
        sizes = f"{max(length, _SHORTEST) / self.metre:.9g} {bore / self.bore:.9g} {self.roughness:.9g} {minor_k:.9g}"
        return f"P{name or end} {start} {end} {sizes}"

    def _chain(self, chains: Chains, roots: list[str], names: list[str], tag: str = "") -> None:
        firsts = dict(zip(np.atleast_1d(chains.first).tolist(), roots, strict=True))
        parts = np.broadcast_arrays(chains.segments.length, chains.segments.bore, chains.segments.minor_k)
        for i, (length, bore, minor_k) in enumerate(zip(*parts, strict=True)):
            self.links.append(
                self._pipe(firsts.get(i) or names[i - 1], names[i], length, bore, minor_k, tag + names[i])
            )

    def _add_manifold(self) -> None:
        assert self.network.manifold
        arms, outlets = self.network.manifold
        names = [f"M{outlet + 1}" for outlet in range(arms.size)]
        height = arms.accumulated(arms.gain) / -self.dripline.water.weight + 0.0
        behind = np.arange(arms.size) >= arms.size - self.result.si.get("uphill_rows", 0)
        offset = arms.accumulated(arms.segments.length) * np.where(behind, -1, 1)
        self.nodes += zip(names, height, 0 * offset, offset, strict=True)
        self.inlets = [names[outlet] for outlet in outlets]
        self._chain(arms, ["INLET"] * len(arms.counts), names)

    def _add_far_ends(self) -> None:
        far, places, hoses = self.network.far, self.result.places, self.network.hoses
        assert far
        ends = [f"{prefix}{len(hose.distance)}" for prefix, hose in zip(self.prefixes, hoses, strict=True)]
        head = self._head(self.solution.inlet_pressure if far.pressure is None else far.pressure)
        if far.manifold is None:
            reach = hoses[0].distance[-1] + self.design.spacing
            self.reservoirs.append(("FAR", head + hoses[0].elevation[-1] - self._head(far.gain), reach, 0.0))
            self.links.append(self._pipe("FAR", ends[0], far.links.length, far.links.bore, far.links.minor_k, "FAR"))
            return
        order = np.argsort(far.manifold.outlet_of_hose)
        valves = []
        for number, hose in enumerate(order[np.atleast_1d(far.manifold.arms.first)], 1):
            place, laid = places[hose], hoses[hose]
            valves.append(f"VALVE{number}")
            x = place.side * (laid.distance[-1] + self.design.row_spacing)
            self.reservoirs.append((valves[-1], head + place.height + laid.elevation[-1], x, place.offset))
        self._chain(far.manifold.arms, valves, [ends[hose] for hose in order], "F")

    def _emitters(self) -> Iterator[tuple[str, float, float, float]]:
        for prefix, place, hose in zip(self.prefixes, self.result.places, self.network.hoses, strict=True):
            for number, (along, height) in enumerate(
                zip(hose.distance.tolist(), hose.elevation.tolist(), strict=True), 1
            ):
                yield f"{prefix}{number}", place.height + height, place.side * along, place.offset

    def _hose_pipes(self) -> Iterator[str]:
        for prefix, before, hose in zip(self.prefixes, self.inlets, self.network.hoses, strict=True):
            parts = (part.tolist() for part in np.broadcast_arrays(hose.length, hose.bore, hose.minor_k))
            for number, sizes in enumerate(zip(*parts, strict=True), 1):
                yield self._pipe(before, before := f"{prefix}{number}", *sizes)

    def lines(self) -> Iterator[str]:
        law, water, metre = self.network.law, self.dripline.water, self.metre
        demand = self.solution.flow.copy() if self.fixed else np.zeros_like(self.solution.flow)
        demand[-1] += self.solution.end_flow[-1] if self.design.task == "flush" else 0.0
        # One line that opens with our own word, so that no name can begin a section or a comment.
        project = tidy("".join(c if c.isprintable() and c not in '";' else " " for c in self.design.project or ""))
        yield from (NETWORK.mark, "[TITLE]", f"Project: {project[:60]}", "", "[JUNCTIONS]", ";ID Elevation Demand")
        yield from (f"{name} {height / metre:.9g} 0" for name, height, _, _ in self.nodes)
        for (name, height, _, _), flow in zip(self._emitters(), demand / self.flow, strict=True):
            yield f"{name} {height / metre:.9g} {flow:.9g}"
        yield from ("", "[RESERVOIRS]", *(f"{name} {head / metre:.9g}" for name, head, _, _ in self.reservoirs))
        yield from ("", "[PIPES]", ";ID Node1 Node2 Length Diameter Roughness MinorLoss", *self.links)
        yield from self._hose_pipes()
        if not self.fixed:
            pressure = constants.psi if self.us else water.weight
            coefficient = law.flow * (pressure / law.pressure) ** law.exponent / self.flow
            yield from ("", "[EMITTERS]")
            yield from (f"{name} {coefficient:.9g}" for name, *_ in self._emitters())
        gravity = water.weight * constants.foot / constants.psi / _PSI_PER_FOOT if self.us else 1.0
        yield from ("", "[OPTIONS]", f"UNITS {'GPM' if self.us else 'LPS'}", f"SPECIFIC GRAVITY {gravity:.9g}")
        yield f"HEADLOSS {'H-W' if self.design.friction == 'hazen_williams' else 'D-W'}"
        yield from (f"VISCOSITY {water.viscosity / _VISCOSITY:.9g}", "TRIALS 200", "ACCURACY 0.00001")
        yield from (f"EMITTER EXPONENT {0.5 if self.fixed else law.exponent:.9g}", "", "[COORDINATES]")
        for group in (self.reservoirs, self.nodes, self._emitters()):
            yield from (f"{name} {x / metre:.7g} {y / metre:.7g}" for name, _, x, y in group)
        yield from ("", "[END]")


def write_epanet(result: Result, path: Path) -> list[str]:
    """Write the network, and return what EPANET cannot represent of it."""
    network = _Network(result.block or result)
    notes = ["The EPANET file holds only the block that sets the pump's head."] if result.block else []
    if network.fixed:
        notes.append(
            f"EPANET cannot represent {network.fixed}. In its file each emitter is a fixed demand at the solved "
            "flow, so it checks the pressures but will not follow a change."
        )
    if not math.isclose(network.dripline.water.gravity, constants.g, rel_tol=1e-3):
        notes.append("EPANET cannot represent your own gravity, so its friction differs a little.")

    def write(file: BinaryIO) -> None:
        text = io.TextIOWrapper(file, "utf-8", "replace")
        text.writelines(line + "\n" for line in network.lines())
        text.detach()

    write_whole(path, write)
    return notes
