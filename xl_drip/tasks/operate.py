"""A farm at work: what each station really does with this pump, hydrant or tank."""

from collections.abc import Iterator
from functools import partial

from xl_drip.design.declared import KeyName
from xl_drip.design.design import Design, present
from xl_drip.design.parts import Equipment, pipe_friction_of, source_of
from xl_drip.errors import Note, refusal
from xl_drip.layout.dry_station import run_or_refuse
from xl_drip.layout.farm import farm_blocks, has_typed_stations
from xl_drip.layout.mainline import from_the_pump, given_pieces
from xl_drip.layout.operation import Farm
from xl_drip.results import farm_advice
from xl_drip.results.farm import FarmAtWork, duty_on_curve
from xl_drip.results.farm_figures import COLUMNS, FIGURES
from xl_drip.results.questions import application_rate
from xl_drip.results.result import Findings, Result, Table, Values
from xl_drip.results.strength import (
    Load,
    first_sentence,
    main_line_loads,
    manifold_loads,
    ratings_table,
    strength_advice,
)
from xl_drip.sizing.pipes import given_pipe, pipes_on_offer
from xl_drip.sizing.stations import share_out


def _laid_out(design: Design) -> Farm:
    sections = from_the_pump(design.mainline or (), design.words, loops=True)
    if unsized := [section.name for section in sections if not section.bore]:
        raise refusal(
            "mainline", f'section {unsized[0]} has no id. Give every bore, or have them sized by task = "system".'
        )
    blocks = farm_blocks(design, sections)
    if not has_typed_stations(blocks, design.stations):
        share_out(blocks, design.stations or 1, sections, design.water_supply)
    offer = pipes_on_offer(design)
    pieces = [piece._replace(name=given_pipe(offer, piece.bore).name) for piece in given_pieces(sections)]
    return Farm(blocks, sections, pieces, Equipment.of(design), pipe_friction_of(design))


def _pump_figures(design: Design, work: FarmAtWork) -> Values:
    if not design.pump_curve:
        return {}
    values: Values = {"tdh": max(duty.head for duty in work.duties)}
    if powers := [duty.brake_power for duty in work.duties if duty.brake_power is not None]:
        values["brake_power"] = max(powers)
        if design.motor_efficiency:
            values["electrical_power"] = max(powers) / design.motor_efficiency
    return values


def _loads(design: Design, work: FarmAtWork) -> list[Load]:
    """None where nothing is known of the pipe's strength."""
    pipe_of = partial(given_pipe, pipes_on_offer(design))
    loads = main_line_loads(design, work, [pipe_of(piece.bore) for piece in work.farm.pieces])
    for each in work.running if design.pipe_series else ():
        loads += manifold_loads(design, each.solution, pipe_of, f"the manifold of block {each.block.name}")
    return [load for load in loads if load.rating is not None or load.surge is not None]


def _notes(design: Design, equipment: Equipment) -> Iterator[str]:
    if design.suction_lift and design.source_pressure is not None and not design.pump_curve:
        yield "source_pressure is given with no pump_curve, so suction_lift is not used."
    if design.pump_curve and design.suction_lift is None:
        yield "Nothing is counted for suction_lift, so the flows may be too high. Type the lift, or 0."
    if not (equipment.head_works or equipment.at_a_block):
        yield "Nothing is counted for the filter and valves, so the flows may be too high. Type their losses, or 0."


def _tables(design: Design, work: FarmAtWork, loads: list[Load]) -> dict[str, Table]:
    tables = work.tables()
    if design.depth:
        tables["blocks"]["run_time"] = design.depth / tables["blocks"]["application_rate"]
    return (
        tables
        | ({"ratings": ratings_table(design, loads)} if loads else {})
        | work.result_of(work.driest).make_tables()
    )


def _answer(found: Findings) -> str:
    takes = "The station takes" if found.stations == 1 else f"The largest of {found.stations} stations takes"
    pump = ""
    if "tdh" in found.si:
        pump = (
            f" at {found.shown('tdh')} of pump head"
            if found.stations == 1
            else f", and the pump gives up to {found.shown('tdh')}"
        )
    return (
        f"{takes} {found.shown('system_capacity')}{pump}. The emitters have {found.shown('min_pressure')} to "
        f"{found.shown('max_pressure')}, and the farm's EU is {found.shown('eu')}."
    )


def run(design: Design) -> Result:
    farm, source = _laid_out(design), source_of(design)
    key: KeyName = "suction_lift" if design.source_pressure is None and not design.pump_curve else "source_pressure"
    stations = run_or_refuse(farm, source, key)
    duties = [duty_on_curve(station, design.pump_efficiency) for station in stations]
    work = FarmAtWork(farm, stations, duties, source.pressure(0.0)[0])
    values: Values = {**work.figures(), **_pump_figures(design, work), "critical_inlet": work.where(work.driest)}
    driest = work.result_of(work.driest)
    rates = (
        application_rate(each.block.pattern.design, work.result_of(each).si["average_flow"]) for each in work.running
    )
    values["application_rate"] = min(map(present, rates))
    if design.depth:
        values["run_time"] = design.depth / values["application_rate"]
    loads = _loads(design, work)
    warnings = [
        *strength_advice(design, loads),
        *farm_advice.supply_advice(design, work),
        *farm_advice.suction_advice(design, bool(design.pump_curve)),
        *farm_advice.network_advice(design, work),
        *farm_advice.flow_advice(work, values["eu"]),
        *map(Note, _notes(design, farm.equipment)),
        *farm_advice.unused_inputs(design),
    ]
    return Result(
        task=design.task,
        units=design.units,
        si={name: values[name] for name in FIGURES if name in values},
        opening=first_sentence(design, loads),
        answer=_answer,
        closing=work.why_unreliable,
        warnings=warnings,
        make_tables=partial(_tables, design, work, loads),
        figures=FIGURES,
        columns=COLUMNS,
        design=design,
        solution=driest.solution,
        places=driest.places,
        block=driest,
        farm=work,
    )
