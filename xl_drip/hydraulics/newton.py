"""One step of Newton's method for every pressure in a network.

The unknowns are the nozzle pressures, the inlet pressure and any open ends' flows; all else follows
from them. Each hose's tridiagonal system is eliminated first, which leaves a small one for the manifolds.
Every change is carried as two rows: its value with the inlet held, and its value per pascal at the inlet.
"""

from typing import Any, NamedTuple

import numpy as np

from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.friction import Loss
from xl_drip.hydraulics.headers import Header, HoseResponse, header_changes, header_state
from xl_drip.hydraulics.network import Aim, Goal, Network, Solution


class State(NamedTuple):
    inlet: float
    nozzle: Floats
    end_flow: Floats


class _Pass(NamedTuple):
    loss: Loss
    imbalance: Floats
    feed_slope: Floats | None


class Trial:
    """The flows and losses that follow from a state, and how far it is from an answer."""

    def __init__(self, network: Network, state: State) -> None:
        self.network, self.state = network, state
        inlet, nozzle, end_flow = state
        flow = np.empty_like(nozzle)
        pressure = np.empty_like(nozzle) if network.feed else nozzle
        inflow, hose_inlet = np.empty_like(end_flow), np.empty_like(end_flow)
        open_ended = bool(network.end_flow or network.far)
        self._passes = []
        for chains, hoses, emitters in network.groups:
            flow[emitters] = outflow = network.law.discharge(nozzle[emitters])
            carried = chains.carried(outflow)
            if open_ended:
                carried = carried + chains.spread(end_flow[hoses])
            inflow[hoses] = carried[chains.first]
            feed_slope = None
            if network.feed:
                feed_loss, feed_slope = network.feed.loss(outflow, carried, chains.segments.area)
                pressure[emitters] = nozzle[emitters] + feed_loss
            loss = chains.segments.loss(carried)
            self._passes.append(_Pass(loss, chains.imbalance(0.0, pressure[emitters], loss), feed_slope))

        self._supply: Header | None = None
        if network.manifold:
            self._supply = header_state(network.manifold, inlet, inflow)
            hose_inlet[:] = self._supply.pressure[network.manifold.outlet_of_hose]
        else:
            hose_inlet[:] = inlet
        errors = np.empty_like(end_flow)
        for (chains, hoses, _), (_, imbalance, _) in zip(network.groups, self._passes, strict=True):
            imbalance[chains.first] += hose_inlet[hoses]
            errors[hoses] = chains.totals(np.abs(imbalance))

        self._drain: Header | None = None
        if far := network.far:
            beyond: Any = inlet if far.pressure is None else far.pressure
            if far.manifold:
                self._drain = header_state(far.manifold, beyond, -end_flow)
                beyond = self._drain.pressure[far.manifold.outlet_of_hose]
            self._link_loss = far.links.loss(end_flow)
            ends = pressure[network.starts()[1:] - 1]
            self._link_imbalance = ends + far.gain - self._link_loss.pressure - beyond
            errors += np.abs(self._link_imbalance)

        self.error = float(errors.max())
        along = self._supply.pressure if self._supply else None
        self.solution = Solution(network, inlet, pressure, nozzle, flow, end_flow, inflow, hose_inlet, along)

    def step(self, goal: Goal, most_inlet_change: float) -> State:
        """The change of state that would meet the goal if every law were a straight line."""
        network, now = self.network, self.solution
        open_end = network.far is not None
        discharged = np.empty((3 if open_end else 2, len(now.end_flow)))
        at_end = np.empty_like(discharged)
        responses, shares = [], []
        for (chains, hoses, emitters), (loss, imbalance, feed_slope) in zip(network.groups, self._passes, strict=True):
            slope = network.law.slope(now.nozzle_pressure[emitters], now.flow[emitters])
            share = None  # of a change in the hose's pressure, the part that reaches the nozzle
            if feed_slope is not None:
                share = 1 / (1 + feed_slope * slope)
                slope *= share
            conductance = chains.conductance(loss)
            response = chains.respond(conductance, slope, chains.surplus(conductance, imbalance), open_end)
            if chains.single:
                discharged[:, hoses] = response @ slope
            else:
                discharged[:, hoses] = np.add.reduceat(response * slope, chains.first, axis=1)
            if open_end:
                at_end[:, hoses] = response[:, chains.last]
            responses.append(response)
            shares.append(share)

        link = None
        if network.far:
            link = (self._link_imbalance, network.far.links.resistance(self._link_loss))
        at_inlets, drawn = header_changes(network, HoseResponse(discharged, at_end), self._supply, self._drain, link)

        def change(group: int, rise: float | None) -> Floats:
            """One group's change of hose pressure for a rise at the inlet, or per pascal if None."""
            (chains, hoses, _), response = network.groups[group], responses[group]

            def of(rows: Floats) -> Any:
                return chains.spread(rows[1, hoses] if rise is None else rows[0, hoses] + rise * rows[1, hoses])

            total = response[1] * of(at_inlets)
            if drawn is not None:
                total += response[2] * of(drawn)
            if rise is not None:
                total += response[0]
            return total

        match goal.aim:
            case Aim.INLET_PRESSURE:
                rise = goal.value - now.inlet_pressure
            case Aim.AVERAGE_FLOW:
                total = at_inlets @ discharged[1]
                if drawn is not None:
                    total += drawn @ discharged[2]
                short = goal.value * len(now.flow) - now.flow.sum() - discharged[0].sum() - total[0]
                rise = short / total[1] if total[1] > 0 else np.sign(short) * most_inlet_change
            case Aim.END_PRESSURE:
                rise = (goal.value - now.pressure[-1] - change(-1, 0.0)[-1]) / change(-1, None)[-1]
            case Aim.MIN_END_VELOCITY:
                assert network.far and drawn is not None
                rise = ((goal.value * network.far.links.area - now.end_flow - drawn[0]) / drawn[1]).max()
            case _:
                at_nozzle = goal.aim is Aim.MIN_NOZZLE_PRESSURE
                rise = -np.inf
                for index, (group, share) in enumerate(zip(network.groups, shares, strict=True)):
                    short = goal.value - (now.nozzle_pressure if at_nozzle else now.pressure)[group.emitters]
                    if at_nozzle and share is not None:
                        short /= share
                    rise = max(rise, ((short - change(index, 0.0)) / change(index, None)).max())
        rise = min(max(float(rise), -most_inlet_change), most_inlet_change)

        nozzle = np.empty_like(now.nozzle_pressure)
        for index, (group, share) in enumerate(zip(network.groups, shares, strict=True)):
            nozzle[group.emitters] = change(index, rise) if share is None else change(index, rise) * share
        return State(rise, nozzle, np.zeros_like(now.end_flow) if drawn is None else drawn[0] + rise * drawn[1])
