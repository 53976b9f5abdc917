"""Where a farm's water comes from: a pump, a hydrant or a tank. Heads are pressures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class PumpCurve:
    """A smooth falling curve through a pump's points, which runs on past both ends.

    One point gives the usual parabola: 4/3 of its head at no flow, and none at twice its flow.

    >>> [round(PumpCurve([(2.0, 30.0)]).head(flow)[0], 9) for flow in (0.0, 2.0, 4.0)]
    [40.0, 30.0, 0.0]
    """

    def __init__(self, points: Sequence[Sequence[float]]) -> None:
        points = sorted(points, key=lambda point: point[0])
        self.flows, self.heads = np.array([point[:2] for point in points]).T
        self._efficiencies = np.array([(point[0], point[2]) for point in points if len(point) > 2])
        self._between = None
        if len(points) == 1:
            self._first_slope = -2 / 3 * self.heads[0] / self.flows[0]
            return
        from scipy.interpolate import PchipInterpolator  # slow to load

        self._between = PchipInterpolator(self.flows, self.heads)
        chords = np.diff(self.heads) / np.diff(self.flows)
        self._first_slope = float(self._between(self.flows[0], 1))
        # The curve may end level; past its points it must fall, or the pump would seem to have no limit.
        self._last_slope = min(float(self._between(self.flows[-1], 1)), chords[chords < 0][-1])

    def head(self, flow: float) -> tuple[float, float]:
        """The head at full speed, and its slope against the flow."""
        first = self.flows[0]
        if self._between is not None and flow >= self.flows[-1]:
            return self.heads[-1] + self._last_slope * (flow - self.flows[-1]), self._last_slope
        if self._between is not None and flow >= first:
            return float(self._between(flow)), float(self._between(flow, 1))
        if not first:
            return self.heads[0] + self._first_slope * flow, self._first_slope
        bend = self._first_slope / (2 * first)  # of a parabola that is level at no flow
        return float(self.heads[0] + bend * (flow * abs(flow) - first**2)), float(2 * bend * abs(flow))

    def speed_for(self, flow: float, head: float) -> float:
        """The share of full speed that gives this head, by the affinity laws; never more than all."""
        if head >= self.head(flow)[0]:
            return 1.0
        from scipy.optimize import brentq

        def excess(speed: float) -> float:
            return speed**2 * self.head(flow / speed)[0] - head

        return 0.0 if head <= 0 else brentq(excess, 1e-9, 1.0)

    def efficiency(self, flow: float) -> float | None:
        """At full speed, between the points that give one."""
        return float(np.interp(flow, *self._efficiencies.T)) or None if len(self._efficiencies) else None


class Source(NamedTuple):
    curve: PumpCurve | None
    held: float | None  # a hydrant's or tank's pressure, or a variable-speed pump's set point
    lift: float = 0.0  # from the water to a pump's outlet

    def pressure(self, flow: float) -> tuple[float, float]:
        """At the first node, and its slope against the flow."""
        held = np.inf if self.held is None else max(self.held, -self.lift)  # no pump can lower the pressure
        if self.curve is not None:
            head, slope = self.curve.head(flow)
            if head - self.lift < held:
                return head - self.lift, slope
        return held, 0.0

    def pump_head(self, flow: float) -> float:
        return self.pressure(flow)[0] + self.lift if self.curve else 0.0
