"""Total dynamic head, item by item; power and its cost; surge."""

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design, present
from xl_drip.design.keys import KEYS
from xl_drip.handbook import pumping
from xl_drip.hydraulics.ties import first_highest, steady
from xl_drip.results.result import Result, Table
from xl_drip.results.worksheet import Worksheet, table_of
from xl_drip.sizing.mainline import MainLine
from xl_drip.tasks.system.blocks import DesignedBlock
from xl_drip.tasks.system.factors import GIVEN
from xl_drip.tasks.system.mainline import ECONOMICS

_EQUIPMENT: tuple[KeyName, ...] = (
    *("filter_loss", "injector_loss", "meter_loss", "main_valve_loss", "block_valve_loss"),
    *("riser_loss", "screen_loss", "regulator_loss"),
)


def economic_factors(design: Design, worksheet: Worksheet) -> None:
    if design.interest is None or design.life is None:
        return
    years = design.life / u.YEAR
    worksheet.enter("crf", pumping.capital_recovery(design.interest, years), "NEH 7-56")
    eae = worksheet.enter("eae", pumping.energy_escalation(design.escalation, design.interest, years), "NEH 7-55")
    if all(design.value(key) is not None for key in ECONOMICS):
        drawn = pumping.power(1.0, 1.0, present(design.pump_efficiency), present(design.motor_efficiency))
        worksheet.enter("water_power_cost", drawn * worksheet["seasonal_hours"] * design.energy_price * eae, "NEH 7-57")


def equipment_losses(design: Design) -> list[tuple[str, float, str]]:
    items = [(KEYS[key].label, design.value(key), GIVEN) for key in _EQUIPMENT]
    if design.filter_loss is None and design.filter_clean_loss is not None:
        items[0] = "Filter", design.filter_clean_loss + design.backflush_trigger, "Clean loss and backflush trigger"
    return [item for item in items if item[1] is not None]


def _block_friction(result: Result) -> float:
    """The most that friction takes between a block's inlet and the end of any of its hoses."""
    solution = result.solution
    ends = solution.pressure[solution.network.starts()[1:] - 1]
    rise = [
        place.height + hose.elevation[-1] for place, hose in zip(result.places, solution.network.hoses, strict=True)
    ]
    weight = solution.network.groups[0].chains.segments.water.weight
    return float((solution.inlet_pressure - ends - weight * np.array(rise)).max())


def dynamic_head(
    design: Design, worksheet: Worksheet, blocks: list[DesignedBlock], main: MainLine
) -> tuple[DesignedBlock, Table]:
    """The block that sets the head, and the items that add up to it."""
    tree, heads = main.tree, main.heads()
    to_blocks = heads[tree.leg_of_block]
    index = first_highest(to_blocks + main.inlet)
    critical, needed = blocks[index], to_blocks[index] + main.inlet[index]
    where = f"block {critical.name}" + (f" at node {critical.node}" if tree.sections else "")
    worksheet.enter("critical_inlet", where, "The greatest inlet head plus Hfe")
    along = worksheet.enter("mainline_head", float(to_blocks[index]), "NEH 7-60")
    items = [
        (f"Manifold inlet of {where}", float(main.inlet[index]), "Every emitter solved"),
        ("Main-line friction and elevation", along, "NEH 7-60" if tree.sections else "No main line is given"),
    ]
    if steady(heads.max()) > steady(needed):
        leg = first_highest(heads)
        top = f"node {tree.sections[tree.section[leg]].end}" if leg < len(tree.flow) else "the pump"
        items.append((f"To keep the main line full at {top}", float(heads.max() - needed), "NEH 7-60"))
    if design.suction_lift is not None:
        items.append((KEYS["suction_lift"].label, design.suction_lift, GIVEN))
    equipment = equipment_losses(design)
    # As in NEH's designs, the safety factor is on the greatest frictions, which need not be the critical inlet's.
    friction = max(map(_block_friction, {block.result for block in blocks})) + (heads - main.lift).max()
    safety = design.friction_safety * float(friction + sum(loss for _, loss, _ in equipment))
    share = design.shown("friction_safety")
    items += [*equipment, ("Safety factor on friction", safety, f"{share} of pipe friction and equipment losses")]
    if design.deterioration is not None:
        items.append((KEYS["deterioration"].label, design.deterioration, GIVEN))
    total = sum(head for _, head, _ in items)
    worksheet.enter("tdh", max(total, 0.0), "The sum of the items")
    worksheet.enter(
        "pump_pressure", max(total, 0.0) - (design.suction_lift or 0.0), "TDH less lift and suction friction"
    )
    if total <= 0:
        worksheet.warnings.append(
            f"No pump is needed: the source has {design.show(u.HEAD, -total)} to spare. Regulate it."
        )
    omitted = {"suction_lift": design.suction_lift is None, "the filter and valves": not equipment}
    for what in (what for what, left_out in omitted.items() if left_out):
        worksheet.warnings.append(
            f"The TDH includes nothing for {what}. Type the losses, or 0, before choosing a pump."
        )
    return critical, table_of(("item", "head", "source"), items)


def power_and_cost(design: Design, worksheet: Worksheet, main: MainLine, mean_flow: float) -> None:
    duty = worksheet["system_capacity"], worksheet["tdh"]
    if (pipe_cost := main.cost()) is not None and main.pieces:
        worksheet.enter("mainline_cost", pipe_cost, "Length × price")
        if "water_power_cost" in worksheet:
            yearly = worksheet["crf"] * pipe_cost + worksheet["water_power_cost"] * mean_flow * worksheet["tdh"]
            worksheet.enter("annual_cost", yearly, "CRF × pipe + Cwhp × water power")
    if not design.pump_efficiency:
        return
    worksheet.enter("brake_power", pumping.power(*duty, design.pump_efficiency), "Qs × TDH / Ep (Rain Bird)")
    if design.motor_efficiency:
        efficiencies = design.pump_efficiency, design.motor_efficiency
        worksheet.enter("electrical_power", pumping.power(*duty, *efficiencies), "Brake power / Em (Rain Bird)")
        energy = pumping.power(mean_flow, worksheet["tdh"], *efficiencies) * worksheet["seasonal_hours"]
        worksheet.enter("seasonal_energy", energy, "Power at the stations' mean flow × Qt")
        if design.energy_price is not None:
            worksheet.enter("energy_cost", energy * design.energy_price, "Energy × price")


def check_main_line(design: Design, worksheet: Worksheet, main: MainLine, critical: DesignedBlock) -> None:
    """Velocity, and surge on top of the pump's whole pressure, as when a valve shuts at once."""
    speeds, sections = main.speeds(), main.tree.sections
    fast = [sections[piece.section].name for piece, speed in zip(main.pieces, speeds, strict=True)
            if speed > design.max_velocity * (1 + 1e-6)]  # fmt: skip
    if fast:
        reached, limit = design.show(u.VELOCITY, speeds.max()), design.shown("max_velocity")
        worksheet.warnings.append(
            f"The velocity in {', '.join(fast)} reaches {reached}, above {limit}. Use larger pipe."
        )
    if not design.pipe_sdr:
        return
    ends = [(sections[piece.section], sections[sections[piece.section].parent]) for piece in main.pieces]
    lowest = np.array([min(own.elevation, feed.elevation if own.parent >= 0 else 0.0) for own, feed in ends] or [0.0])
    speeds = speeds if len(speeds) else np.array([critical.result.si["manifold_velocity"]])
    surges = np.array([pumping.surge(speed, design.pipe_sdr, design.pipe_modulus) for speed in speeds])
    peaks = worksheet["pump_pressure"] - lowest * main.water.weight + surges
    worst = first_highest(peaks)
    where = f"section {ends[worst][0].name}" if ends else "the manifold"
    worksheet.enter("surge", float(surges[worst]), f"ρ c V in {where} (Rain Bird)")
    peak = worksheet.enter("peak_pressure", float(peaks[worst]), "Pump pressure, fall of the ground, and surge")
    if design.pipe_rating and worksheet.enter("rating_margin", design.pipe_rating - peak, "Given rating") < 0:
        worksheet.warnings.append(
            f"A sudden stop takes {where} to {design.show(u.PRESSURE, peak)}, above its rating of "
            f"{design.shown('pipe_rating')}. Use stronger or larger pipe, or slow-closing valves and a relief valve."
        )
