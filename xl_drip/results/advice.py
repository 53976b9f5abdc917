"""The warnings that a good designer would give."""

from collections.abc import Iterator

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.keys import KEYS
from xl_drip.hydraulics.network import Solution
from xl_drip.hydraulics.ties import steady
from xl_drip.results.result import Values

LEAST_GOOD_EU = 0.8  # NEH rates anything lower as fair or poor
MOST_FLOW_VARIATION = 0.2
FASTEST = u.VELOCITY.unit["US"].to_si(5)  # NEH's limit for plastic pipe
SLOWEST_FLUSH = KEYS["flush_velocity"].si_default

_TIE = 1e-6  # a figure that the solver set to a limit is not past it


def most_pressure(design: Design) -> float:
    """The highest pressure that this type of hose is taken to stand."""
    return KEYS["inlet_pressure"].bounds[design.hose_type][1]


def advice(design: Design, solution: Solution, values: Values) -> Iterator[str]:
    flushing = "flush_velocity" in values
    if values["hose_velocity"] > FASTEST:
        speed, limit = design.show(u.VELOCITY, values["hose_velocity"]), design.show(u.VELOCITY, FASTEST)
        yield f"The velocity in the hose reaches {speed}, above {limit}. Use a larger or a shorter hose."
    yield from _pressures(design, solution, values, flushing)
    if flushing and values["flush_velocity"] < SLOWEST_FLUSH * (1 - _TIE):
        speed, least = design.show(u.VELOCITY, values["flush_velocity"]), design.show(u.VELOCITY, SLOWEST_FLUSH)
        yield f"The flush velocity of {speed} is too slow to carry sediment out. ASAE EP405 advises {least} or more."
    if not flushing:
        yield from _uniformity(values)


def _uniformity(values: Values) -> Iterator[str]:
    cure = "Use a shorter or larger hose, or compensating emitters."
    if steady(values["eu"]) < LEAST_GOOD_EU:
        if values["du_cv"] < values["eu"] / values["du_cv"]:
            cure = "Use emitters with a lower cv, or more emitters a plant."
        yield f"Uniformity is poor: EU is {steady(values['eu']):.3f}, under {LEAST_GOOD_EU:.2f}. {cure}"
    elif steady(values["flow_variation"]) > MOST_FLOW_VARIATION:
        spread = f"{steady(values['flow_variation']):.1%}, over {MOST_FLOW_VARIATION:.0%}"
        yield f"Uniformity suffers: emitter flows vary by {spread}. {cure}"


def _pressures(design: Design, solution: Solution, values: Values, flushing: bool) -> Iterator[str]:
    def show(pressure: float) -> str:
        return design.show(u.PRESSURE, pressure)

    peak = max(values["max_pressure"], values["inlet_pressure"])
    if peak > most_pressure(design) * (1 + _TIE):
        yield (
            f"The pressure reaches {show(peak)}, past the {show(most_pressure(design))} limit for "
            f"{design.hose_type}, and may burst it. Use a shorter or larger hose."
        )
    lowest: float = values.get("min_nozzle_pressure") or values["min_pressure"]
    highest = float(solution.nozzle_pressure.max()) if solution.network.feed else values["max_pressure"]
    floor, ceiling = design.working_range
    floor = max(floor or 0.0, design.compensation_pressure or 0.0)
    if not floor and design.exponent == 0:
        floor = design.nominal_pressure
    if lowest < floor * (1 - _TIE) and not flushing:
        what = "where it stops compensating" if design.compensation_pressure else "the bottom of its range"
        yield f"The lowest emitter has {show(lowest)}, below {show(floor)}, {what}. Raise the inlet pressure."
    if ceiling and highest > ceiling * (1 + _TIE):
        yield f"An emitter has {show(highest)}, above {show(ceiling)}, the top of its range. Lower the pressure."
    # With no range from the maker, half to twice the rating is as far as the flow law is trusted.
    too_low = not floor and lowest < design.nominal_pressure / 2
    too_high = not ceiling and design.exponent > 0 and highest > 2 * design.nominal_pressure
    if (too_low or too_high) and not flushing:
        yield (
            f"Emitter pressures run from {show(lowest)} to {show(highest)}, far from the nominal "
            f"{design.shown('nominal_pressure')}. Check that this is within the maker's range."
        )
