"""NEH's design factors, from the crop's need to the emitter's flow and the season's volume."""

from scipy.constants import day

from xl_drip.design import units as u
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design, present
from xl_drip.design.parts import Emitter
from xl_drip.errors import refusal
from xl_drip.handbook import water_need
from xl_drip.handbook.lateral import allowable_difference
from xl_drip.hydraulics.ties import steady
from xl_drip.hydraulics.uniformity import manufacturing_uniformity
from xl_drip.results.worksheet import Worksheet

GIVEN = "Given"
_MUCH_MORE_HEAD = 0.1
NEAR_ENOUGH = 0.05  # two statements of one quantity may differ by this share before a warning


def _plant_spacings(design: Design) -> tuple[float, float]:
    along = design.plant_spacing or design.spacing * design.emitters_per_plant
    return along, design.plant_row_spacing or present(design.row_spacing)


def _outlets(design: Design, worksheet: Worksheet, plant_area: float) -> float:
    laid = plant_area * design.hoses_per_row / (design.spacing * present(design.row_spacing))
    if design.outlets_per_plant is None:
        return worksheet.enter("outlets_per_plant", laid, "Sp Sr / (Se Sl)")
    if abs(design.outlets_per_plant / laid - 1) > NEAR_ENOUGH:
        worksheet.warnings.append(
            f"outlets_per_plant is {design.shown('outlets_per_plant')}, but the spacings lay {steady(laid):.3g} a "
            "plant, so "
            "the hours are not those that the blocks need. Check the spacings, or clear outlets_per_plant."
        )
    return worksheet.enter("outlets_per_plant", design.outlets_per_plant, GIVEN)


def _wetted_area(design: Design, worksheet: Worksheet, outlets: float, plant_area: float) -> None:
    layout = design.layout or ("spray" if design.spray_diameter else "drip")
    needs: dict[str, tuple[KeyName, ...]] = {
        "spray": ("spray_diameter",),
        "double_line": ("wetted_width", "optimum_spacing"),
    }
    if missing := [key for key in needs.get(layout, ("wetted_width",)) if design.value(key) is None]:
        if design.water_holding:
            worksheet.warnings.append(f"The area wetted and the longest interval are left out. Give {missing[0]}.")
        return
    if layout == "spray":
        diameter, spread = present(design.spray_diameter), design.optimum_spacing or 0.0
        sectors = water_need.wetted_by_spray(outlets, diameter, design.spray_angle, spread)
        # Sprays that overlap wet no more than one strip.
        wetted, source = min(sectors, water_need.wetted_by_line(outlets, design.spacing, diameter + spread)), "NEH 7-3"
    elif layout == "double_line":
        width, optimum = present(design.wetted_width), present(design.optimum_spacing)
        # NEH spaces the emitters at S'e. Closer ones wet no more ground, and two lines no more than two strips.
        wetted = water_need.wetted_by_pair(outlets, optimum, width) * min(design.spacing / optimum, 1.0)
        wetted, source = (
            min(wetted, water_need.wetted_by_line(outlets, design.spacing, width)),
            "NEH 7-2, at the emitters' own spacing",
        )
    else:
        width = present(design.wetted_width)
        wetted, source = water_need.wetted_by_line(outlets, min(design.spacing, width), width), "NEH 7-1"
        if design.spacing > width:
            worksheet.warnings.append(
                "The emitters are farther apart than wetted_width, so they wet separate spots and no unbroken strip. "
                "For a row crop, use a closer spacing."
            )
    share = worksheet.enter("wetted_area", min(wetted / plant_area, 1.0), source)
    if design.water_holding and design.allowed_depletion and design.root_depth:
        worksheet.enter(
            "max_net_depth", design.allowed_depletion * design.water_holding * design.root_depth * share, "NEH 7-4"
        )


def _leaching(design: Design, worksheet: Worksheet) -> float:
    if design.min_salinity is not None and design.max_salinity and design.water_salinity is not None:
        loss = water_need.yield_loss(design.water_salinity, design.min_salinity, design.max_salinity)
        if worksheet.enter("yield_loss", loss, "NEH 7-15"):
            worksheet.warnings.append(
                f"Salt in this water costs about {steady(loss):.0%} of the yield, even with leaching."
            )
    if design.leaching is not None:
        return worksheet.enter("leaching", design.leaching, GIVEN)
    if design.water_salinity is not None and design.max_salinity:
        return worksheet.enter(
            "leaching", water_need.leaching_requirement(design.water_salinity, design.max_salinity), "NEH 7-17"
        )
    if design.water_salinity:
        worksheet.warnings.append("No water is allowed for leaching. Give max_salinity or leaching.")
    return 0.0


def _plant_need(design: Design, worksheet: Worksheet, leaching: float) -> float:
    """A plant's gross need, as a steady flow."""
    use = worksheet.enter(
        "peak_transpiration", present(design.peak_use) * water_need.canopy_factor(design.shaded), "NEH 7-5"
    )
    if "max_net_depth" in worksheet:
        longest = worksheet.enter("max_interval", worksheet["max_net_depth"] / use, "Fmn / Td")
        if design.interval > longest:
            worksheet.warnings.append(
                f"The wetted soil holds water for {design.show(u.DAYS, longest, -1)}, less than the interval of "
                f"{design.shown('interval')}. Shorten the interval, or wet more ground."
            )
    net = worksheet.enter("net_depth", use * design.interval, "NEH 7-6")
    equation = "NEH 7-8b" if water_need.leaching_governs(design.peak_ratio, leaching) else "NEH 7-8a"
    gross = worksheet.enter(
        "gross_depth", water_need.gross_depth(net, present(design.target_eu), design.peak_ratio, leaching), equation
    )
    return worksheet.enter("plant_volume", water_need.daily_need(*_plant_spacings(design), use, net / gross), "NEH 7-9")


def trial_design(design: Design, worksheet: Worksheet) -> None:
    """Everything up to the application time, and the emitter's flow and head."""
    emitter = Emitter.of(design)
    law = emitter.law
    along, across = _plant_spacings(design)
    outlets = _outlets(design, worksheet, along * across)
    _wetted_area(design, worksheet, outlets, along * across)
    leaching = _leaching(design, worksheet)
    flow = design.average_flow or emitter.usual_flow
    time, flow_source = design.application_time, GIVEN if design.average_flow else "The emitter's rating"
    if design.peak_use:
        daily = _plant_need(design, worksheet, leaching) * day / outlets
        needed = worksheet.enter("trial_time", daily / flow, "NEH 7-30")
        if time and law.exponent and not design.average_flow:
            flow, flow_source = daily / time, "NEH 7-30, for the application time"
        elif time and abs(time / needed - 1) > NEAR_ENOUGH / 2:
            worksheet.warnings.append(
                f"{design.shown('application_time')} gives the crop {steady(time / needed):.0%} of its peak need. "
                f"It needs {design.show(u.DAILY_HOURS, needed, 1)}; clear application_time to use that."
            )
    worksheet.enter("application_time", time or worksheet["trial_time"], GIVEN if time else "NEH 7-30")
    worksheet.enter("average_flow", flow, flow_source)
    head = worksheet.enter("emitter_head", law.pressure_for(flow), "NEH 7-31")
    if flow_source.endswith("time") and abs(head / law.pressure_for(emitter.usual_flow) - 1) > _MUCH_MORE_HEAD:
        rated, hours = (
            design.show(u.HEAD, law.pressure_for(emitter.usual_flow)),
            design.show(u.DAILY_HOURS, worksheet["trial_time"]),
        )
        worksheet.warnings.append(
            f"An application_time of {design.shown('application_time')} in place of {hours} takes the emitters' head "
            f"from {rated} "
            f"to {design.show(u.HEAD, head)}, for the flow must change to suit. Clear application_time to run them at "
            "their rating."
        )
    if law.exponent:
        du_cv = manufacturing_uniformity(design.cv, design.emitters_per_plant)
        spread = allowable_difference(present(design.target_eu), du_cv, head, law.exponent)
        worksheet.enter("allowable_head_variation", spread, "NEH 7-33a, 7-34")


def run_time(design: Design, worksheet: Worksheet, own: Design, flow: float) -> float:
    """The hours a day of a block with this design and emitter flow, which may differ from the farm's."""

    def rate(each: Design, each_flow: float) -> float:
        return each.hoses_per_row * water_need.precipitation_rate(each_flow, each.spacing, present(each.row_spacing))

    if own.peak_use and not design.peak_use:
        depth = own.peak_use * water_need.canopy_factor(design.shaded) * day
        return water_need.gross_depth(
            depth, present(design.target_eu), design.peak_ratio, worksheet.get("leaching", 0.0)
        ) / rate(own, flow)
    thirst = own.peak_use / design.peak_use if own.peak_use and design.peak_use else 1.0
    return worksheet["application_time"] * (thirst * (rate(design, worksheet["average_flow"]) / rate(own, flow)))


def season(design: Design, worksheet: Worksheet, mean_flow: float) -> None:
    leaching = worksheet.get("leaching", 0.0)
    efficiency = water_need.efficiency(present(design.target_eu), design.seasonal_ratio, leaching)
    worksheet.enter("seasonal_efficiency", efficiency, "NEH 7-11" if efficiency == design.target_eu else "NEH 7-12")
    if design.seasonal_hours:
        worksheet.enter("seasonal_hours", design.seasonal_hours, GIVEN)
        worksheet.enter("seasonal_volume", design.seasonal_hours * mean_flow, "NEH 7-37, for the hours given")
        return
    unmet = present(design.seasonal_use) - design.rainfall - design.stored_moisture
    if unmet <= 0:
        text = f"{design.shown('seasonal_use')} is met by rainfall and stored_moisture, so no water would be pumped."
        raise refusal("seasonal_use", f"{text} Use a dry year's rainfall, or give seasonal_hours.")
    depth = worksheet.enter("seasonal_depth", unmet * water_need.canopy_factor(design.shaded), "NEH 7-10")
    volume = worksheet.enter("seasonal_volume", depth * worksheet["area"] / (efficiency * (1 - leaching)), "NEH 7-14")
    hours = worksheet.enter("seasonal_hours", volume / mean_flow, "NEH 7-37")
    if hours > u.YEAR:
        raise refusal(
            "seasonal_use",
            f"{design.shown('seasonal_use')} would take {design.show(u.HOURS, hours)} of pumping, more than a year. "
            "Check it against peak_use and area, or use fewer stations.",
        )


def application_rates(design: Design, worksheet: Worksheet, time: float) -> None:
    """Of the design's own emitter and spacings, which run for this time each day."""
    gross = water_need.precipitation_rate(
        worksheet["outlets_per_plant"] * worksheet["average_flow"], *_plant_spacings(design)
    )
    worksheet.enter("gross_rate", gross, "Ch. 17, 17.8")
    running = worksheet["daily_operation"]
    estimate = water_need.capacity(worksheet["area"], gross * time, running, 1.0)
    worksheet.enter("capacity_estimate", estimate, "NEH 7-35; Ch. 17, 17.14")
    net = worksheet.enter("net_rate", gross * worksheet["eu"], "NEH 7-40, with the final EU")
    worksheet.enter("daily_application", net * time / day, "Net rate × Ta")
    worksheet.enter("max_daily_application", net / worksheet["stations"], "Net rate × 24 h / N")
