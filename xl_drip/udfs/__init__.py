"""The cell functions, as Python callables that take what Excel hands over. They raise DripError."""

from xl_drip.udfs.handbook import (
    DRIP_ALLOWABLE_DP,
    DRIP_CAPACITY,
    DRIP_DAILY_NEED,
    DRIP_EMITTER_Q,
    DRIP_F,
    DRIP_FERTILIZER,
    DRIP_FRICTION,
    DRIP_INJECTION,
    DRIP_LATERAL,
    DRIP_NOZZLE_Q,
    DRIP_POWER,
    DRIP_PRECIP_RATE,
    DRIP_SURGE,
    DRIP_VELOCITY,
)
from xl_drip.udfs.hose import DRIP_AVG_Q, DRIP_DU, DRIP_FLUSH_P, DRIP_INLET_P, DRIP_MANIFOLD, DRIP_RESULT, DRIP_TABLE
from xl_drip.udfs.measured import DRIP_CONVERT, DRIP_DU_LQ, DRIP_EXPONENT
from xl_drip.udfs.registry import FUNCTIONS

__all__ = [
    "DRIP_ALLOWABLE_DP",
    "DRIP_AVG_Q",
    "DRIP_CAPACITY",
    "DRIP_CONVERT",
    "DRIP_DAILY_NEED",
    "DRIP_DU",
    "DRIP_DU_LQ",
    "DRIP_EMITTER_Q",
    "DRIP_EXPONENT",
    "DRIP_F",
    "DRIP_FERTILIZER",
    "DRIP_FLUSH_P",
    "DRIP_FRICTION",
    "DRIP_INJECTION",
    "DRIP_INLET_P",
    "DRIP_LATERAL",
    "DRIP_MANIFOLD",
    "DRIP_NOZZLE_Q",
    "DRIP_POWER",
    "DRIP_PRECIP_RATE",
    "DRIP_RESULT",
    "DRIP_SURGE",
    "DRIP_TABLE",
    "DRIP_VELOCITY",
    "FUNCTIONS",
]
