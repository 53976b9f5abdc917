"""The uniformity targets that bound a search."""

from collections.abc import Mapping

from xl_drip.design.design import Design
from xl_drip.design.rules import TARGETS
from xl_drip.errors import refusal
from xl_drip.hydraulics.ties import steady
from xl_drip.hydraulics.uniformity import manufacturing_uniformity


def bounded_result(target: str) -> str:
    return target.removeprefix("target_")


def target_margins(design: Design, values: Mapping[str, float]) -> dict[str, float]:
    """By how much each target is met; negative where it is missed."""
    margins = {}
    for target in TARGETS:
        if (limit := getattr(design, target)) is not None:
            reached = values[bounded_result(target)]
            margins[target] = limit - reached if target == "target_flow_variation" else reached - limit
    return margins


def check_within_manufacture(design: Design) -> None:
    """Refuse a target that the emitters' own variation already misses."""
    best = manufacturing_uniformity(design.cv, design.emitters_per_plant)
    for target in ("target_du", "target_eu"):
        if (getattr(design, target) or 0) > steady(best):
            raise refusal(
                target,
                f"{design.shown(target)} cannot be reached: a cv of {design.shown('cv')} alone allows only "
                f"{int(steady(best * 1000)) / 1000}. Lower the target, or use a lower cv or more emitters_per_plant.",
            )
