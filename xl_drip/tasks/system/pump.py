"""The pump that a design calls for: its duties, its power and their cost, and whether the given source serves."""

from collections.abc import Iterator

from xl_drip.design import units as u
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design
from xl_drip.design.key import listed
from xl_drip.design.parts import Equipment
from xl_drip.errors import Note
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.ties import first_highest, first_lowest, steady
from xl_drip.results.strength import Load
from xl_drip.results.worksheet import Worksheet
from xl_drip.sizing.economics import Economics
from xl_drip.tasks.system.head import StationHead, lift_of
from xl_drip.tasks.system.proof import Proof

_ANOTHER_DUTY = 0.95  # a station with less than this share of the greatest flow, or head, is at another point
_AT_NO_FLOW = 4 / 3  # of a fixed-speed pump's working head, as a rule
_SMALLER_LOSSES: dict[KeyName, str] = {
    "main_valve_loss": "the main valves",
    "meter_loss": "a meter",
    "block_valve_loss": "the blocks' valves and regulators",
    "riser_loss": "risers",
    "screen_loss": "screens",
}


def enter_economics(design: Design, worksheet: Worksheet) -> None:
    if economics := Economics.of(design):
        worksheet.enter("crf", economics.crf, "NEH 7-56")
        worksheet.enter("eae", economics.eae, "NEH 7-55")
        if economics.water_energy_price is not None:
            worksheet.enter("water_power_cost", economics.water_energy_price * worksheet["seasonal_hours"], "NEH 7-57")


def two_duties(heads: list[StationHead]) -> tuple[StationHead, StationHead] | None:
    """The stations of greatest flow and of greatest head, if no one station comes near to both."""
    most_flow, most_head = max(head.flow for head in heads), max(head.total for head in heads)
    if most_head <= 0 or any(
        h.flow >= _ANOTHER_DUTY * most_flow and h.total >= _ANOTHER_DUTY * most_head for h in heads
    ):
        return None
    by_flow = max(heads, key=lambda head: (steady(head.flow / most_flow) >= 0.999, steady(head.total)))
    return by_flow, heads[first_highest([head.total for head in heads])]


def duty_words(design: Design, head: StationHead) -> str:
    return f"{design.show(u.SYSTEM_FLOW, head.flow)} at {design.show(u.HEAD, max(head.total, 0.0))}"


def enter_head(design: Design, worksheet: Worksheet, proof: Proof, is_pumped: bool) -> None:
    critical, work = proof.critical, proof.work
    worksheet.enter("critical_inlet", work.where(work.critical), "The greatest inlet head plus Hfe")
    worksheet.enter("mainline_head", critical.mainline_head, "NEH 7-60")
    source = "The sum of the items" + (f", for station {critical.station}" if len(proof.heads) > 1 else "")
    tdh = worksheet.enter("tdh", max(critical.total, 0.0) * is_pumped, source if is_pumped else "No pump")
    worksheet.enter("pump_pressure", tdh - lift_of(design) + 0.0, "TDH less lift and suction friction")
    if proof.margins:
        station = proof.heads[first_lowest(proof.margins)].station
        worksheet.enter("source_margin", min(proof.margins), f"What it gives less what station {station} needs")
    if is_pumped and (both := two_duties(proof.heads)):
        worksheet.warnings.append(
            f"The greatest flow and the greatest head belong to different stations: station {both[0].station} needs "
            f"{duty_words(design, both[0])}, and station {both[1].station} {duty_words(design, both[1])}. "
            "Choose a pump for both points, such as a variable-speed one, or add a booster."
        )


def enter_power(design: Design, worksheet: Worksheet, proof: Proof, volumes: Floats, pipe_cost: float | None) -> None:
    """Each station at its own duty. `volumes` is the water that each pumps in a year."""
    duties = proof.work.duties
    water_energy = [volume * max(duty.head, 0.0) for duty, volume in zip(duties, volumes.tolist(), strict=True)]
    if pipe_cost is not None:
        worksheet.enter("mainline_cost", pipe_cost, "Length × price")
        if "water_power_cost" in worksheet:
            energy_cost = worksheet["water_power_cost"] / worksheet["seasonal_hours"] * sum(water_energy)
            worksheet.enter(
                "annual_cost", worksheet["crf"] * pipe_cost + energy_cost, "CRF × pipe + Cwhp × water power"
            )
    efficiencies = [duty.efficiency or design.pump_efficiency or 0.0 for duty in duties]
    if not all(efficiencies):
        return
    power = max(duty.flow * max(duty.head, 0.0) / share for duty, share in zip(duties, efficiencies, strict=True))
    worksheet.enter("brake_power", power, "Flow × head / Ep (Rain Bird), the greatest of any station")
    if design.motor_efficiency:
        worksheet.enter("electrical_power", power / design.motor_efficiency, "Brake power / Em (Rain Bird)")
        energy = (
            sum(given / share for given, share in zip(water_energy, efficiencies, strict=True))
            / design.motor_efficiency
        )
        worksheet.enter("seasonal_energy", energy, "Each station's water at its own head")
        if design.energy_price is not None:
            worksheet.enter("energy_cost", energy * design.energy_price, "Energy × price")


def enter_surge(design: Design, worksheet: Worksheet, loads: list[Load]) -> None:
    """Of the pipe that it strains most."""
    if surged := [load for load in loads if load.surge is not None]:
        load = max(surged, key=lambda load: steady(load.pressures["surge"] - (load.rating or 0.0)))
        worksheet.enter("surge", load.surge, f"ρ c V in {load.where} (Rain Bird)")
        peak = worksheet.enter("peak_pressure", load.pressures["surge"], "Pump pressure, fall of the ground, and surge")
        if load.rating is not None:
            worksheet.enter("rating_margin", load.rating - peak, "Its rating at this temperature")
    rise = (_AT_NO_FLOW - 1) * worksheet["tdh"] * (not design.pump_curve)
    at_risk = (load for load in loads if load.rating and load.static <= load.rating < load.static + rise)
    for load in [load for load in at_risk if load.where.startswith("section")][:1]:
        worksheet.warnings.append(
            f"With every valve shut, a fixed-speed pump may take {load.where} to about "
            f"{design.show(u.PRESSURE, load.static + rise, 1)}, "
            "past its rating. Give pump_curve to check that, or fit a pressure switch or a relief valve."
        )


def left_out(design: Design, worksheet: Worksheet) -> Iterator[str]:
    """Everything for which the head counts nothing."""
    cure = "or 0, before choosing a pump"
    if design.suction_lift is None and design.source_pressure is None:
        yield f"The TDH includes nothing for suction_lift. Type the lift, {cure}."
    if not any(label == "Filter" for label, _, _ in Equipment.of(design).head_works):
        yield f"The TDH includes nothing for the filter. Type filter_loss, {cure}."
    if not design.mainline:
        yield (
            "The TDH includes nothing for a main line: it takes the pump to stand at the manifold. List mainline if "
            "it does not."
        )
    smaller = dict(_SMALLER_LOSSES)
    if worksheet.keys() & {"fertilizer_injection", "chlorine_injection", "acid_injection"}:
        smaller["injector_loss"] = "the injector"
    if empty := [f"{what} ({key})" for key, what in smaller.items() if design.value(key) is None]:
        yield Note(f"The TDH includes nothing for {listed(empty)}. Type each loss, or 0.")
