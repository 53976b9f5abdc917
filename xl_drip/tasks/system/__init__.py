"""A whole system, from crop and soil to pump and bill of materials."""

from collections import Counter

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.layout.dripline import Dripline as Dripline
from xl_drip.results.figures import PIPE_SIZES as PIPE_SIZES
from xl_drip.results.result import Findings, Result, Table
from xl_drip.results.worksheet import Worksheet, table_of
from xl_drip.sizing.mainline import MainLine
from xl_drip.sizing.targets import check_within_manufacture
from xl_drip.tasks.system import factors, pump, schedule, treatment
from xl_drip.tasks.system.blocks import DesignedBlock, solve_blocks
from xl_drip.tasks.system.figures import COLUMNS, FIGURES
from xl_drip.tasks.system.mainline import main_line
from xl_drip.tasks.system.materials import bill_of_materials


def _sizes(result: Result) -> str:
    design, unit = result.design, u.BORE.unit[result.units]
    arms = [result.si.get("manifold") or design.manifold, result.si.get("uphill_manifold") or design.uphill_manifold]
    listed = [" | ".join(f"{rows} x {u.significant(unit.from_si(bore))}" for rows, bore in arm) for arm in arms if arm]
    return "; behind the inlet ".join(f"{sizes} {unit.name}" for sizes in listed)


def _blocks_table(blocks: list[DesignedBlock], main: MainLine) -> Table:
    heads = main.heads()
    most, rows = (heads + main.need).max(), []
    for block, inlet, along in zip(blocks, main.inlet, heads[main.tree.leg_of_block], strict=True):
        spare = round(most - inlet - along, 3) + 0.0  # the critical block has none, not a rounding error of it
        hydraulics = block.flow, block.result.si["eu"], inlet, along, spare
        rows.append((block.name, block.node or "", block.station, *hydraulics, _sizes(block.result)))
    columns = "block", "count", "node", "station", "flow", "eu", "inlet_head", "mainline_head", "spare_head", "sizes"
    return table_of(columns, [(row[0], count, *row[1:]) for row, count in Counter(rows).items()])


def _answer(found: Findings) -> str:
    stations = "One station runs" if found.stations == 1 else f"Each of {found.stations} stations runs"
    return (
        f"The pump must give {found.shown('system_capacity')} at {found.shown('tdh')} of head. "
        f"{stations} {found.shown('application_time')}, with an EU of {found.shown('eu')}."
    )


def run(design: Design) -> Result:
    check_within_manufacture(design)
    worksheet = Worksheet()
    factors.trial_design(design, worksheet)
    schedule.check_one_station_fits(design, worksheet)
    blocks = solve_blocks(design, worksheet)
    stations = schedule.assign_stations(design, worksheet, blocks)
    mean_flow = schedule.station_flow(blocks) / len(stations)
    factors.season(design, worksheet, mean_flow)
    factors.application_rates(design, worksheet)

    pump.economic_factors(design, worksheet)
    before_main = (design.suction_lift or 0.0) + sum(loss for _, loss, _ in pump.equipment_losses(design))
    main = main_line(design, worksheet, blocks, mean_flow, free_head=max(-before_main, 0.0))
    critical, heads = pump.dynamic_head(design, worksheet, blocks, main)
    pump.power_and_cost(design, worksheet, main, mean_flow)
    pump.check_main_line(design, worksheet, main, critical)
    treatment.filtration(design, worksheet)
    treatment.injection(design, worksheet, stations)
    materials = bill_of_materials(design, worksheet, blocks, main)

    def tables() -> dict[str, Table]:
        return {
            "blocks": _blocks_table(blocks, main),
            "mainline": main.table(),
            "trims": main.trims(),
            "tdh": heads,
            "schedule": schedule.schedule_table(design, worksheet, stations),
            "materials": materials,
            **critical.result.make_tables(),
        }

    return Result(
        task=design.task,
        units=design.units,
        si={name: worksheet[name] for name in FIGURES if name in worksheet},
        answer=_answer,
        warnings=worksheet.warnings,
        make_tables=tables,
        figures=FIGURES,
        columns=COLUMNS,
        sources=worksheet.sources,
        design=design,
        solution=critical.result.solution,
        places=critical.result.places,
        block=critical.result,
    )
