"""Filters and injection for a system's flow. Each part appears only if its inputs are given."""

import math

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.errors import refusal
from xl_drip.handbook import treatment
from xl_drip.tasks.ledger import Ledger
from xl_drip.tasks.system.factors import GIVEN
from xl_drip.tasks.system.schedule import Stations, set_time


def _screens(design: Design, ledger: Ledger, flow: float) -> None:
    mesh = design.filter_mesh or treatment.mesh_for(design.emitter_opening)
    ledger.enter("filter_mesh", mesh, GIVEN if design.filter_mesh else "Ch. 17: a quarter of the emitter's passage")
    ledger.enter("filter_opening", treatment.mesh_opening(mesh), "Ch. 17: 100 mesh is 150 μm")
    for name, value in zip(("screens", "screen_diameter", "screen_riser"), treatment.flat_screens(flow), strict=True):
        ledger.enter(name, value, "Ch. 17, table 17.1")
    if design.sand_filters and (number := treatment.silica_number(mesh)):
        ledger.enter("silica_number", number, "Ch. 17: mesh equivalents of sand")


def _basin(design: Design, ledger: Ledger, flow: float) -> None:
    speed = treatment.settling_velocity(design.particle_size, design.particle_gravity)
    ledger.enter("settling_velocity", speed, "Ch. 17, 17.6")
    for name, value in treatment.settling_basin(flow, speed)._asdict().items():
        ledger.enter(f"basin_{name}", value, "Ch. 17, 17.7")
    ledger.enter("basin_depth", treatment.BASIN_DEPTH, "Ch. 17, with 2:1 side slopes")


def _sand_filters(design: Design, ledger: Ledger, flow: float) -> None:
    least = treatment.sand_filter_diameter(flow, design.sand_filters)
    ledger.enter("least_filter_diameter", least, "Ch. 17: 18 L/s a square metre")
    if design.sand_filters < 2:
        ledger.warnings.append("One sand filter cannot backflush itself with filtered water. Use two or more.")
    if design.filter_diameters:
        largest = max(design.filter_diameters)
        if largest < least:
            needed = math.ceil(design.sand_filters * (least / largest) ** 2)
            text = f"{design.sand_filters} tanks of {design.show(u.DEPTH, largest)} cannot pass the system's flow."
            raise refusal("sand_filters", f"{text} Use {needed}, or offer tanks of {design.show(u.DEPTH, least, 1)}.")
        ledger.enter("filter_diameter", min(d for d in design.filter_diameters if d >= least), "The next size on offer")


def _backflush(design: Design, ledger: Ledger) -> None:
    needed = design.backflush_pressure + design.filter_clean_loss + design.backflush_trigger
    ledger.enter("backflush_inlet_pressure", needed, "Ch. 17, example 17.3")
    if needed > ledger["pump_pressure"]:
        ledger.warnings.append(
            f"Backflushing needs {design.show(u.PRESSURE, needed)} at the filters, and the pump gives "
            f"{design.show(u.PRESSURE, ledger['pump_pressure'])}. Add a booster, or a larger pump and a regulator."
        )


def filtration(design: Design, ledger: Ledger) -> None:
    flow = ledger["system_capacity"]
    if design.filter_mesh or design.emitter_opening:
        _screens(design, ledger, flow)
    if design.particle_size:
        _basin(design, ledger, flow)
    if design.sand_filters:
        _sand_filters(design, ledger, flow)
    if design.backflush_pressure:
        _backflush(design, ledger)
    if design.solids_in:
        removed = treatment.removal_efficiency(design.solids_out, design.solids_in)
        ledger.enter("removal_efficiency", removed, "Ch. 17: 1 - passed / initial")


def injection(design: Design, ledger: Ledger, stations: Stations) -> None:
    if design.fertilizer_rate:
        areas = [sum(block.area for block in members) for members in stations.values()]
        largest, strength = ledger["area"] * max(areas) / sum(areas), design.fertilizer_concentration
        time = set_time(design, ledger)
        rate = treatment.fertilizer_injection(design.fertilizer_rate, largest, strength, time, design.injection_share)
        ledger.enter("fertilizer_injection", rate, "NEH 7-41, for the largest station")
        ledger.enter(
            "tank_size", treatment.fertilizer_volume(design.fertilizer_rate, ledger["area"], strength), "NEH 7-42"
        )
    for chemical in ("chlorine", "acid"):
        dose, *concentrate = (getattr(design, f"{chemical}_{part}") for part in ("dose", "strength", "gravity"))
        if dose:
            rate = treatment.chemical_injection(ledger["system_capacity"], dose, *concentrate)
            ledger.enter(f"{chemical}_injection", rate, "NEH 7-43")
