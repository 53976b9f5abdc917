"""The Keller values of a row: the hand check on where its manifold goes."""

import numpy as np

from xl_drip.handbook.keller import keller_values
from xl_drip.tasks.figures import KELLER
from xl_drip.tasks.pipework import Pipework


def keller_results(pipework: Pipework, length: float, average_flow: float) -> dict[str, float]:
    emitters = pipework.emitters_in(length)
    hose = pipework.hose(emitters)
    segments = pipework.segments(hose)
    friction = float(segments.loss(np.full(emitters, emitters * average_flow)).pressure.sum())
    fall = float(pipework.ground(0.0) - pipework.ground(length)) * pipework.water.weight
    return dict(zip(KELLER, keller_values(emitters, length, friction, fall), strict=True))
