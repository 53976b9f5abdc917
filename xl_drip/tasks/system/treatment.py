"""Filters and injection for a system's flow. Each part appears only if its inputs are given."""

import math

from xl_drip.design import units as u
from xl_drip.design.design import Design, present
from xl_drip.errors import refusal
from xl_drip.handbook import treatment
from xl_drip.results.worksheet import Worksheet
from xl_drip.tasks.system.factors import GIVEN
from xl_drip.tasks.system.schedule import Stations, set_time


def _screens(design: Design, worksheet: Worksheet, flow: float) -> None:
    mesh = design.filter_mesh or treatment.mesh_for(present(design.emitter_opening))
    worksheet.enter("filter_mesh", mesh, GIVEN if design.filter_mesh else "Ch. 17: a quarter of the emitter's passage")
    worksheet.enter("filter_opening", treatment.mesh_opening(mesh), "Ch. 17: 100 mesh is 150 μm")
    screens, table = treatment.flat_screens(flow), "Ch. 17, table 17.1"
    worksheet.enter("screens", screens.number, table)
    worksheet.enter("screen_diameter", screens.diameter, table)
    worksheet.enter("screen_riser", screens.riser, table)
    if design.sand_filters and (number := treatment.silica_number(mesh)):
        worksheet.enter("silica_number", number, "Ch. 17: mesh equivalents of sand")


def _basin(design: Design, worksheet: Worksheet, flow: float) -> None:
    speed = treatment.settling_velocity(present(design.particle_size), design.particle_gravity)
    worksheet.enter("settling_velocity", speed, "Ch. 17, 17.6")
    basin = treatment.settling_basin(flow, speed)
    worksheet.enter("basin_area", basin.area, "Ch. 17, 17.7")
    worksheet.enter("basin_width", basin.width, "Ch. 17, 17.7")
    worksheet.enter("basin_length", basin.length, "Ch. 17, 17.7")
    worksheet.enter("basin_depth", treatment.BASIN_DEPTH, "Ch. 17, with 2:1 side slopes")


def _sand_filters(design: Design, worksheet: Worksheet, flow: float) -> None:
    tanks = present(design.sand_filters)
    least = treatment.sand_filter_diameter(flow, tanks)
    worksheet.enter("least_filter_diameter", least, "Ch. 17: 18 L/s a square metre")
    if tanks < 2:
        worksheet.warnings.append("One sand filter cannot backflush itself with filtered water. Use two or more.")
    if design.filter_diameters:
        largest = max(design.filter_diameters)
        if largest < least:
            needed = math.ceil(tanks * (least / largest) ** 2)
            text = f"{design.sand_filters} tanks of {design.show(u.DEPTH, largest)} cannot pass the system's flow."
            raise refusal("sand_filters", f"{text} Use {needed}, or offer tanks of {design.show(u.DEPTH, least, 1)}.")
        worksheet.enter(
            "filter_diameter", min(d for d in design.filter_diameters if d >= least), "The next size on offer"
        )


def _backflush(design: Design, worksheet: Worksheet) -> None:
    needed = present(design.backflush_pressure) + present(design.filter_clean_loss) + design.backflush_trigger
    worksheet.enter("backflush_inlet_pressure", needed, "Ch. 17, example 17.3")
    if needed > worksheet["pump_pressure"]:
        worksheet.warnings.append(
            f"Backflushing needs {design.show(u.PRESSURE, needed)} at the filters, and the pump gives "
            f"{design.show(u.PRESSURE, worksheet['pump_pressure'])}. Add a booster, or a larger pump and a regulator."
        )


def filtration(design: Design, worksheet: Worksheet) -> None:
    flow = worksheet["system_capacity"]
    if design.filter_mesh or design.emitter_opening:
        _screens(design, worksheet, flow)
    if design.particle_size:
        _basin(design, worksheet, flow)
    if design.sand_filters:
        _sand_filters(design, worksheet, flow)
    if design.backflush_pressure:
        _backflush(design, worksheet)
    if design.solids_in:
        removed = treatment.removal_efficiency(present(design.solids_out), design.solids_in)
        worksheet.enter("removal_efficiency", removed, "Ch. 17: 1 - passed / initial")


def injection(design: Design, worksheet: Worksheet, stations: Stations) -> None:
    if design.fertilizer_rate:
        areas = [sum(block.area for block in members) for members in stations.values()]
        largest, strength = worksheet["area"] * max(areas) / sum(areas), present(design.fertilizer_concentration)
        time = set_time(design, worksheet)
        rate = treatment.fertilizer_injection(
            design.fertilizer_rate, largest, strength, time, present(design.injection_share)
        )
        worksheet.enter("fertilizer_injection", rate, "NEH 7-41, for the largest station")
        worksheet.enter(
            "tank_size", treatment.fertilizer_volume(design.fertilizer_rate, worksheet["area"], strength), "NEH 7-42"
        )
    flow = worksheet["system_capacity"]
    if design.chlorine_dose:
        chlorine = design.chlorine_dose, present(design.chlorine_strength), present(design.chlorine_gravity)
        worksheet.enter("chlorine_injection", treatment.chemical_injection(flow, *chlorine), "NEH 7-43")
    if design.acid_dose:
        acid = design.acid_dose, present(design.acid_strength), present(design.acid_gravity)
        worksheet.enter("acid_injection", treatment.chemical_injection(flow, *acid), "NEH 7-43")
