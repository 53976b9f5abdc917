"""A whole system, from crop and soil to pump and bill of materials, proved in the network of the whole farm."""

import math
from functools import partial

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.parts import Equipment, pipe_friction_of
from xl_drip.hydraulics import Floats
from xl_drip.hydraulics.ties import steady
from xl_drip.layout.farm import by_station, farm_blocks, patterns_of
from xl_drip.layout.mainline import from_the_pump
from xl_drip.layout.operation import Farm
from xl_drip.results import farm_advice
from xl_drip.results.farm import FarmAtWork
from xl_drip.results.result import Findings, Result, Table
from xl_drip.results.strength import (
    Load,
    first_sentence,
    main_line_loads,
    manifold_loads,
    ratings_table,
    strength_advice,
)
from xl_drip.results.worksheet import Worksheet, table_of, table_of_records
from xl_drip.sizing.economics import Economics
from xl_drip.sizing.pipes import given_pipe
from xl_drip.sizing.stations import share_out
from xl_drip.sizing.targets import check_within_manufacture
from xl_drip.tasks.system import factors, flushing, pump, schedule, sentences, treatment
from xl_drip.tasks.system.blocks import design_block, enter_area, enter_uniformity, least_regulating
from xl_drip.tasks.system.figures import COLUMNS, FIGURES
from xl_drip.tasks.system.head import HeadFinder, lift_of
from xl_drip.tasks.system.mainline import design_main_line, stronger_main_line
from xl_drip.tasks.system.materials import bill_of_materials
from xl_drip.tasks.system.proof import Proof, prove, with_the_source


class _System:
    """Its steps are taken in the order in which they stand, and each enters what it finds on the worksheet."""

    proof: Proof

    def __init__(self, design: Design) -> None:
        self.design, self.worksheet = design, Worksheet()
        self.on_the_tank = False

    def plan_stations(self) -> None:
        design, worksheet = self.design, self.worksheet
        factors.trial_design(design, worksheet)
        self.own_time = worksheet["application_time"]
        self.sections = from_the_pump(design.mainline or (), design.words)
        self.blocks = farm_blocks(design.replaced(average_flow=worksheet["average_flow"]), self.sections)
        enter_area(design, worksheet, self.blocks)
        self.times = {
            p: factors.run_time(design, worksheet, p.design, p.emitter_flow) for p in patterns_of(self.blocks)
        }
        self.daily_water = {pattern: pattern.flow * time for pattern, time in self.times.items()}  # of one block
        schedule.check_one_station_fits(design, self.times)
        self.chosen_by = schedule.choose_stations(design, self.blocks, self.sections, self.times)

    def _station_volumes(self) -> Floats:
        """The water that each pumps in a year."""
        daily = np.array(
            [sum(self.daily_water[b.pattern] for b in members) for members in by_station(self.blocks).values()]
        )
        return daily * self._days()

    def _mean_flow(self) -> float:
        return sum(self.daily_water[block.pattern] for block in self.blocks) / sum(
            schedule.durations(self.blocks, self.times)
        )

    def _days(self) -> float:
        """The season's water, in days of peak use."""
        season = Worksheet()
        season.update(self.worksheet)
        factors.season(self.design, season, self._mean_flow())
        return season["seasonal_volume"] / sum(self.daily_water[block.pattern] for block in self.blocks)

    def design_pipes(self) -> None:
        design, economics, days = self.design, Economics.of(self.design), self._days()
        self.designs = {
            pattern: design_block(pattern, economics.head_price(water * days) if economics else 0.0)
            for pattern, water in self.daily_water.items()
        }
        for block in self.blocks if design.regulators else ():
            block.regulator = self.designs[block.pattern].inlet
        self.main = design_main_line(design, self.sections, self.blocks, self.designs, self._station_volumes())

    def _finder(self) -> HeadFinder:
        farm = Farm(
            self.blocks, self.sections, self.main.pieces, Equipment.of(self.design), pipe_friction_of(self.design)
        )
        return HeadFinder(self.design, farm, self.designs)

    def _times_for(self, work: FarmAtWork) -> schedule.Times:
        """Those that give the driest of each kind of block its water, at the flow that it really has."""
        flows = {
            pattern: min(each.solution.inlet_flow for each in work.running if each.block.pattern is pattern)
            for pattern in self.times
        }
        return {pattern: self.daily_water[pattern] / flow for pattern, flow in flows.items()}

    def _try_the_tank(self) -> None:
        """A tank too low for the rated flow may still do the work, given longer hours."""
        design, before = self.design, [(block.station, block.regulator) for block in self.blocks]
        is_chosen = self.chosen_by != factors.GIVEN
        for count in range(len(self.proof.heads), 0, -1) if is_chosen else [0]:
            for block in self.blocks:
                block.regulator = block.pattern.design.regulator
            if count:
                share_out(self.blocks, count, self.sections, design.water_supply)
            finder = self._finder()
            heads = [finder.head_of(station) for station in finder.farm.stations]
            if (work := with_the_source(finder, heads)) is None:
                break
            times = self._times_for(work)
            if sum(schedule.durations(self.blocks, times)) <= design.operating_hours:
                self.proof, self.times, self.on_the_tank = (
                    Proof(work, heads, [-head.total for head in heads]),
                    times,
                    True,
                )
                return
        for block, (station, regulator) in zip(self.blocks, before, strict=True):
            block.station, block.regulator = station, regulator

    def prove(self) -> None:
        design = self.design
        self.proof = prove(self._finder())
        has_a_pump = (
            design.pump_curve or design.pump_efficiency or design.pump_type or design.source_pressure is not None
        )
        is_free = not (
            design.average_flow or design.application_time or any(least_regulating(p.design) for p in self.times)
        )
        if lift_of(design) < 0 and is_free and not (has_a_pump or self.proof.is_served):
            self._try_the_tank()
        elif any(pattern.design.regulator for pattern in self.times):
            self.times |= {p: time for p, time in self._times_for(self.proof.work).items() if p.design.regulator}
        self.is_pumped = not self.on_the_tank and self.proof.critical.total > 0

    def _enter_emitter(self) -> None:
        """The design's own emitter as it will work, where that is not what its rating says."""
        design, worksheet = self.design, self.worksheet
        own = [each for each in self.proof.work.running if not each.block.pattern.has_own_emitter]
        if own and (self.on_the_tank or least_regulating(design) or design.regulator):
            weights = [len(each.members) * len(each.solution.flow) for each in own]
            head = np.average([each.solution.nozzle_pressure.mean() for each in own], weights=weights)
            worksheet.enter("emitter_head", float(head), "The mean of every emitter, solved")
        if own and (self.on_the_tank or design.regulator):
            flow = float(np.average([each.solution.flow.mean() for each in own], weights=weights))
            self.own_time *= worksheet["average_flow"] / flow
            worksheet.enter("average_flow", flow, "The mean of every emitter, solved")
        if self.on_the_tank:
            share = steady(worksheet["average_flow"] / design.nominal_flow)
            worksheet.warnings.append(
                f"The tank gives the emitters {share:.0%} of their rated flow, so the hours are longer to suit. For "
                "the rated "
                f"flow, raise the tank by {design.show(u.HEAD, self.proof.critical.total, 1)}; or give "
                "pump_efficiency, to design with a pump."
            )

    def enter_figures(self) -> None:
        design, worksheet, work = self.design, self.worksheet, self.proof.work
        self._enter_emitter()
        schedule.enter_hours(design, worksheet, self.blocks, self.times, self.chosen_by)
        worksheet.enter("system_capacity", max(duty.flow for duty in work.duties), "The largest station's flow")
        enter_uniformity(design, worksheet, work)
        factors.season(design, worksheet, self._mean_flow())
        factors.application_rates(design, worksheet, self.own_time)
        pump.enter_economics(design, worksheet)
        pump.enter_head(design, worksheet, self.proof, self.is_pumped)
        cost = sum(piece.length * pipe.cost for piece, pipe in zip(self.main.pieces, self.main.pipes, strict=True))
        is_priced = self.main.pieces and self.main.offer and not self.main.offer.by_weight and not math.isnan(cost)
        pump.enter_power(design, worksheet, self.proof, self._station_volumes(), cost if is_priced else None)
        if flushes := {pattern: each.flush for pattern, each in self.designs.items() if each.flush}:
            flushing.enter_flushing(design, worksheet, work.farm, flushes, lift_of(design))
        treatment.filtration(design, worksheet)
        treatment.injection(design, worksheet, self.blocks, self.times)

    def check_strength(self) -> None:
        design, work = self.design, self.proof.work
        main = main_line_loads(design, work, self.main.pipes)
        self.loads: list[Load] = list(main)
        for each in work.running:
            found, where = self.designs[each.block.pattern], f"the manifold of block {each.block.name}"
            self.loads += manifold_loads(design, each.solution, partial(given_pipe, found.pipes), where)
        for pattern, found in self.designs.items():
            if found.flush:
                where = f"the manifold of block {pattern.name or 1}, flushing"
                self.loads += manifold_loads(design, found.flush.solution, partial(given_pipe, found.pipes), where)
        if not main and (design.pipe_sdr or design.pipe_rating):  # with no main line, its keys describe the manifold
            main = manifold_loads(
                design, work.critical.solution, partial(given_pipe, None), "the manifold", as_typed=True
            )
            self.loads += main
        pump.enter_surge(design, self.worksheet, main)

    def pump_to_buy(self) -> str | None:
        if not self.is_pumped:
            return None
        design, worksheet = self.design, self.worksheet
        points = [(head.flow, max(head.total, 0.0)) for head in pump.two_duties(self.proof.heads) or ()]
        points = points or [(worksheet["system_capacity"], worksheet["tdh"])]
        duties = " and ".join(
            f"{design.show(u.SYSTEM_FLOW, flow, 1)} at {design.show(u.HEAD, head, 1)}" for flow, head in points
        )
        if "flush_head" in worksheet:
            duties += (
                f"; to flush, {design.show(u.SYSTEM_FLOW, worksheet['flush_block_flow'], 1)} at "
                f"{design.show(u.HEAD, worksheet['flush_head'], 1)}"
            )
        return f"Pump, {duties}"

    def warnings(self) -> list[str]:
        design, work = self.design, self.proof.work
        return [
            *strength_advice(design, self.loads),
            *stronger_main_line(design, self.main),
            *self.worksheet.warnings,
            *farm_advice.supply_advice(design, work),
            *farm_advice.suction_advice(design, self.is_pumped),
            *farm_advice.network_advice(design, work),
            *(note for each in self.designs.values() for note in each.notes),
            *sentences.regulator_notes(design, work),
            *pump.left_out(design, self.worksheet),
            *sentences.without_effect(design, self.worksheet),
            *farm_advice.unused_inputs(design),
        ]

    def tables(self, materials: Table) -> dict[str, Table]:
        design, (work, heads, margins), main = self.design, self.proof, self.main
        stations = [
            record | {"needed_head": head.total} for record, head in zip(work.station_records(), heads, strict=True)
        ]
        for record, margin in zip(stations, margins, strict=False):
            record["margin"] = margin
        blocks = [record | {"run_time": self.times[each.block.pattern]} for each, record in work.block_records()]
        trims = main.line.trims(main.pieces, main.offer, main.at_the_pump) if main.offer else []
        return {
            "blocks": table_of_records(blocks),
            "mainline": work.mainline_table(),
            "trims": table_of(("section", "length", "smaller_bore"), trims),
            "tdh": table_of(("item", "head", "source"), self.proof.critical.items),
            "schedule": schedule.schedule_table(design, work, self.times),
            "materials": materials,
            "stations": table_of_records(stations),
            "nodes": work.nodes_table(),
            "ratings": ratings_table(design, self.loads),
            **work.result_of(work.critical).make_tables(),
        }

    def answer(self, found: Findings) -> str:
        is_regulated = any(block.regulator for block in self.blocks)
        times_differ = len({steady(time) for time in self.times.values()}) > 1
        source = sentences.source_sentence(self.design, self.proof, self.on_the_tank)
        return f"{source} {sentences.stations_sentence(found, is_regulated, times_differ)}"


def run(design: Design) -> Result:
    check_within_manufacture(design)
    system = _System(design)
    system.plan_stations()
    schedule.check_supply(design, system.worksheet, system.blocks)
    system.design_pipes()
    system.prove()
    system.enter_figures()
    system.check_strength()
    worksheet, work = system.worksheet, system.proof.work
    has_surge = any("surge" in load.failures for load in system.loads)
    materials = bill_of_materials(design, worksheet, work, system.designs, system.main, system.pump_to_buy(), has_surge)
    critical = work.result_of(work.critical)
    return Result(
        task=design.task,
        units=design.units,
        si={name: worksheet[name] for name in FIGURES if name in worksheet},
        opening=first_sentence(design, system.loads),
        answer=system.answer,
        closing=work.why_unreliable,
        warnings=system.warnings(),
        make_tables=partial(system.tables, materials),
        figures=FIGURES,
        columns=COLUMNS,
        sources=worksheet.sources,
        design=design,
        solution=critical.solution,
        places=critical.places,
        block=critical,
        farm=work,
    )
