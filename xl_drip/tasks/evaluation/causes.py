"""How much unevenness is pressure's doing, and how much remains at one pressure."""

import numpy as np

from xl_drip.design.numerals import canonical
from xl_drip.handbook.lateral import fitted_exponent
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.ties import steady
from xl_drip.hydraulics.uniformity import low_quarter_uniformity, manufacturing_uniformity
from xl_drip.results.worksheet import Worksheet
from xl_drip.tasks.evaluation.readings import Readings, share_along

_LEAST_SPREAD = 1.05  # highest over lowest pressure, to fit an exponent at all
_DOUBTFUL = 0.15  # standard error of a fitted exponent


def pressures_at_catches(readings: Readings, worksheet: Worksheet) -> Floats:
    """NaN where unknown. A plant's catches share a reading, and a lateral read at both ends is filled in between."""
    read: dict[str, dict[str, float]] = {}
    for catch in (*readings.catches, *readings.unmeasured):
        if catch.keys() >= {"lateral", "position", "pressure"}:
            read.setdefault(canonical(catch["lateral"]), {})[canonical(catch["position"])] = catch["pressure"]
    ends = {lateral: {share_along(place): value for place, value in at.items()} for lateral, at in read.items()}
    pressures, filled = [], 0
    for catch in readings.catches:
        lateral, place = canonical(catch.get("lateral")), canonical(catch.get("position"))
        pressure, along, known = (
            catch.get("pressure", read.get(lateral, {}).get(place)),
            share_along(place),
            ends.get(lateral, {}),
        )
        if pressure is None and along is not None and known.keys() >= {0.0, 1.0}:
            pressure, filled = known[1.0] + (known[0.0] - known[1.0]) * (1 - along) ** 2.75, filled + 1
        pressures.append(np.nan if pressure is None else pressure)
    if filled:
        worksheet.warnings.append(
            f"Pressures at {filled} catches were not measured. They are taken from their laterals' ends along the "
            "friction curve of NEH 7-53, which suits level ground."
        )
    return np.array(pressures)


def _fit(flows: Floats, pressures: Floats, worksheet: Worksheet, source: str, known: bool) -> float | None:
    if len(flows) < 2 or pressures.max() < _LEAST_SPREAD * pressures.min():
        return None
    exponent = worksheet.enter("exponent", fitted_exponent(flows, pressures), source)
    scatter = np.log(flows) - exponent * np.log(pressures)
    error = scatter.std() / np.log(pressures).std() / np.sqrt(max(len(flows) - 2, 1))
    if error > _DOUBTFUL or not -_DOUBTFUL <= exponent <= 1 + _DOUBTFUL:
        worksheet.warnings.append(
            f"The fitted exponent, {steady(exponent):.2f} give or take {steady(2 * error):.2f}, is too doubtful to "
            "use. " + ("The maker's is used." if known else "Give the maker's exponent, or do the exponent test.")
        )
        return None
    return min(max(exponent, 0.0), 1.0)


def exponent_to_use(readings: Readings, pressures: Floats, worksheet: Worksheet) -> float | None:
    """The maker's if it is known, or else a sound fit."""
    known = "exponent" in readings.settings
    if test := readings.settings.get("exponent_test"):
        at, flows = np.array(test).T
        fitted = _fit(flows, at, worksheet, "NEH 7-21, from the exponent test", known)
    else:
        usable = (readings.flows > 0) & (pressures > 0)
        fitted = _fit(
            readings.flows[usable], pressures[usable], worksheet, "Least squares on the catches that flowed", known
        )
    if "exponent" not in worksheet and not np.isnan(pressures).all():
        worksheet.warnings.append("No exponent is fitted: the pressures differ by less than 5%.")
    return readings.settings.get("exponent", fitted)


def enter_causes(readings: Readings, pressures: Floats, exponent: float | None, worksheet: Worksheet) -> Floats:
    """Returns each flow corrected to the average pressure, or NaN."""
    known, corrected = ~np.isnan(pressures), np.full(len(pressures), np.nan)
    flows, at, settings = readings.flows[known], pressures[known], readings.settings
    if len(flows) < 2 or not flows.any():
        worksheet.warnings.append("The causes of lost uniformity are left out. They need a pressure at the catches.")
        return corrected
    mean = worksheet.enter("average_pressure", float(at.mean()), "At the catches")
    if exponent is None and np.ptp(at) > 1e-9 * mean:
        worksheet.warnings.append("The causes of lost uniformity are left out. They need the emitter's exponent.")
        return corrected
    wet = at > 0
    at_mean = flows[wet] * (mean / at[wet]) ** (exponent or 0.0)
    corrected[known] = at_mean.mean()  # an emitter with no pressure cannot be blamed for giving nothing
    corrected[np.flatnonzero(known)[wet]] = at_mean
    du = worksheet.enter(
        "du_corrected",
        low_quarter_uniformity(corrected[known]),
        f"Flows corrected with x = {steady(exponent or 0):.2f}",
    )
    lost = 1 - low_quarter_uniformity(flows)
    remaining = worksheet.enter("du_lost_clogging", min(1 - du, lost), "What remains at one pressure")
    worksheet.enter("du_lost_pressure", lost - remaining, "What the correction removes")
    if not known.all():
        worksheet.warnings.append(
            f"The causes rest on the {known.sum()} catches that have a pressure, of {len(known)}."
        )
    if "cv" in settings:
        worksheet.enter(
            "du_lost_manufacture", min(1 - manufacturing_uniformity(settings["cv"], 1), remaining), "1.27 cv"
        )
    if exponent is not None and settings.keys() >= {"nominal_flow", "nominal_pressure"}:
        rated = settings["nominal_flow"] * (mean / settings["nominal_pressure"]) ** exponent
        worksheet.enter("flow_ratio", float(at_mean.mean()) / rated, "At the measured pressure")
    return corrected
