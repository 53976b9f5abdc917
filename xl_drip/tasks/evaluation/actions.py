"""What to do about an evaluation."""

from collections.abc import Iterator

from xl_drip.design import units as u
from xl_drip.hydraulics.ties import steady
from xl_drip.results.worksheet import Worksheet

_WORTH_ACTING = 0.03  # of DU
_OFF_RATING = 0.1
_DIRTY_FILTER = u.PRESSURE.unit["US"].to_si(10)  # where NEH's filters flush


def actions(found: Worksheet, units: str) -> Iterator[str]:
    if found["clogged"]:
        clogged = f"{found['clogged']} of {found['count']}"
        yield f"Clean or replace the emitters that gave nothing: {clogged}. Look for others like them."
    clogging = found.get("du_lost_clogging", 0.0) - found.get("du_lost_manufacture", 0.0)
    if clogging > _WORTH_ACTING:
        yield (
            f"Clogging and wear cost {steady(clogging):.2f} of DU. Flush the laterals, inspect the filter, test the "
            "water to "
            "choose chlorine or acid, and replace emitters that do not recover."
        )
    if found.get("du_lost_pressure", 0.0) > _WORTH_ACTING:
        yield (
            f"Pressure differences cost {steady(found['du_lost_pressure']):.2f} of DU. Look for leaks, kinks and "
            "dirty hose "
            "screens; then consider regulators, shorter laterals or compensating emitters."
        )
    if "du_corrected" not in found and found["rating"] != "excellent":
        yield "Measure the pressure at each catch, and give the emitter's exponent, to tell pressure from clogging."
    if found.get("erf", 1.0) < 1 - _WORTH_ACTING:
        yield f"Set every manifold to the same pressure: their differences cost {steady(1 - found['erf']):.0%} of EU'."
    if abs((ratio := found.get("flow_ratio", 1.0)) - 1) > _OFF_RATING:
        cause = "are partly blocked" if ratio < 1 else "are worn, or not of the type recorded"
        yield (
            f"At their pressure the emitters give {steady(ratio):.0%} of their rating, so they {cause}. Inspect a few."
        )
    elif abs((ratio := found.get("flow_over_predicted", 1.0)) - 1) > _OFF_RATING:
        yield f"The flow is {steady(ratio):.0%} of the design's. Check the inlet pressure against the design."
    if found.get("filter_loss", 0.0) > _DIRTY_FILTER:
        yield f"The filter loses {u.PRESSURE.show(found['filter_loss'], units)}. Clean or backflush it."
    if found.get("irrigation", "about right") != "about right":
        duration = u.HOURS.show(found["needed_duration"], units, 1)
        yield f"The field is {found['irrigation']}. Run each irrigation for {duration}."
