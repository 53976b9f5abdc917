"""Filters and injection for a system's flow. Each part appears only if its inputs are given."""

from xl_drip.design import units as u
from xl_drip.design.design import Design, present
from xl_drip.errors import Note, refusal
from xl_drip.handbook import treatment
from xl_drip.layout.farm import FarmBlock, by_station
from xl_drip.results.worksheet import Worksheet
from xl_drip.tasks.system.factors import GIVEN
from xl_drip.tasks.system.schedule import Times, durations, set_time

_DEEPEST_POND = 10 * u.METRE_OF_WATER


def _water_source(design: Design) -> str | None:
    """A lift that no surface pump could make is a well's."""
    return design.water_source or ("well" if (design.suction_lift or 0.0) > _DEEPEST_POND else None)


def _filter_type(design: Design, worksheet: Worksheet) -> None:
    source, has_sand_filters = _water_source(design), bool(design.sand_filters or design.filter_diameters)
    kind = "sand media" if has_sand_filters or source == "surface" else "screen or disc" if source else None
    sand = design.sand_content or 0.0
    if sand >= treatment.LEAST_SAND_TO_SEPARATE or design.separator_loss:
        kind = f"separator, then {kind or 'screen or disc'}"
    if kind:
        worksheet.enter(
            "filter_type", kind, f"Ch. 17, for {source} water" if source and not has_sand_filters else GIVEN
        )
    if source == "surface" and not has_sand_filters:
        worksheet.warnings.append(
            "Surface water needs sand filters, for it soon plugs a screen or disc. Give filter_diameters to size them."
        )
    if sand > treatment.MOST_SAND_TO_SEPARATE:
        worksheet.warnings.append(
            f"{design.shown('sand_content')} of sand is too much for a separator alone. Give particle_size, to size a "
            "settling basin."
        )
    if source == "well" and design.sand_content is None and design.separator_loss is None:
        worksheet.warnings.append(
            Note("Well water often carries sand, and from 2 ppm needs a separator. Test it, and type sand_content.")
        )


def _screens(design: Design, worksheet: Worksheet, flow: float) -> None:
    mesh = design.filter_mesh or treatment.mesh_for(present(design.emitter_opening))
    worksheet.enter("filter_mesh", mesh, GIVEN if design.filter_mesh else "Ch. 17: a quarter of the emitter's passage")
    worksheet.enter("filter_opening", treatment.mesh_opening(mesh), "Ch. 17: 100 mesh is 150 μm")
    if _water_source(design) in (None, "surface"):
        screens, table = treatment.flat_screens(flow), "Ch. 17, table 17.1; only for water with algae"
        worksheet.enter("screens", screens.number, table)
        worksheet.enter("screen_diameter", screens.diameter, table)
        worksheet.enter("screen_riser", screens.riser, table)
    if (design.sand_filters or design.filter_diameters) and (number := treatment.silica_number(mesh)):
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
    tanks = design.sand_filters or max(treatment.sand_filters_needed(flow, max(present(design.filter_diameters))), 2)
    worksheet.enter(
        "sand_filters", tanks, GIVEN if design.sand_filters else "Of the largest on offer; backflushing needs two"
    )
    least = treatment.sand_filter_diameter(flow, tanks)
    worksheet.enter("least_filter_diameter", least, "Ch. 17: 18 L/s a square metre")
    if tanks < 2:
        worksheet.warnings.append("One sand filter cannot backflush itself with filtered water. Use two or more.")
    if design.filter_diameters:
        largest = max(design.filter_diameters)
        if largest < least * (1 - 1e-9):
            needed = treatment.sand_filters_needed(flow, largest)
            text = f"{design.sand_filters} tanks of {design.show(u.DEPTH, largest)} cannot pass the system's flow."
            raise refusal("sand_filters", f"{text} Use {needed}, or offer tanks of {design.show(u.DEPTH, least, 1)}.")
        worksheet.enter(
            "filter_diameter",
            min(d for d in design.filter_diameters if d >= least * (1 - 1e-9)),
            "The next size on offer",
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
    _filter_type(design, worksheet)
    if design.filter_mesh or design.emitter_opening:
        _screens(design, worksheet, flow)
    if design.particle_size:
        _basin(design, worksheet, flow)
    if design.sand_filters or design.filter_diameters:
        _sand_filters(design, worksheet, flow)
    if design.backflush_pressure:
        _backflush(design, worksheet)
    if design.solids_in:
        removed = treatment.removal_efficiency(present(design.solids_out), design.solids_in)
        worksheet.enter("removal_efficiency", removed, "Ch. 17: 1 - passed / initial")


def injection(design: Design, worksheet: Worksheet, blocks: list[FarmBlock], times: Times) -> None:
    if design.fertilizer_rate:
        areas = [sum(block.pattern.block.area for block in members) for members in by_station(blocks).values()]
        strength, share = present(design.fertilizer_concentration), present(design.injection_share)
        rate = max(
            treatment.fertilizer_injection(
                design.fertilizer_rate, worksheet["area"] * area / sum(areas), strength, set_time(design, daily), share
            )
            for area, daily in zip(areas, durations(blocks, times), strict=True)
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
