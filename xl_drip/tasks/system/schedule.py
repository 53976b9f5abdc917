"""Stations: which blocks run together, for how long, and whether the day and the supply allow it."""

from scipy.constants import day, hour

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.system_keys import MOST_STATIONS
from xl_drip.errors import refusal
from xl_drip.layout.farm import FarmBlock, Pattern, by_station, has_typed_stations
from xl_drip.layout.mainline import Section
from xl_drip.results.farm import FarmAtWork, block_names
from xl_drip.results.result import Table
from xl_drip.results.worksheet import Worksheet, table_of
from xl_drip.sizing.stations import least_peak, share_out
from xl_drip.tasks.system.factors import GIVEN

_LEAVES_TIME_FOR_REPAIRS = 22 * hour  # Ch. 17's allowance
_TIE = 1 + 1e-6

Times = dict[Pattern, float]  # how long each kind of block runs in a day


def durations(blocks: list[FarmBlock], times: Times) -> list[float]:
    """By station: as long as its slowest block. The others shut earlier."""
    return [max(times[block.pattern] for block in members) for members in by_station(blocks).values()]


def _planned_flow(blocks: list[FarmBlock]) -> float:
    return sum(block.pattern.flow for block in blocks)


def check_one_station_fits(design: Design, times: Times) -> None:
    pattern = max(times, key=times.__getitem__)
    if times[pattern] > design.operating_hours * _TIE:
        flow = design.show(u.EMITTER_FLOW, pattern.emitter_flow * times[pattern] / design.operating_hours, 1)
        plant = f"each plant of block {pattern.name}" if len(set(times.values())) > 1 else "each plant"
        raise refusal(
            "application_time" if design.application_time else "peak_use",
            f"{plant} needs {design.show(u.DAILY_HOURS, times[pattern])} of watering, and "
            f"{design.shown('operating_hours')} "
            f"are available. Use emitters of at least {flow}, or more of them.",
        )


def _share(design: Design, blocks: list[FarmBlock], sections: list[Section], times: Times, count: int) -> None:
    unlike = [times[block.pattern] for block in blocks] if len(set(times.values())) > 1 else None
    share_out(blocks, count, sections, design.water_supply, unlike)


def _most_stations(design: Design, blocks: list[FarmBlock], sections: list[Section], times: Times, hours: float) -> int:
    """That fit in these hours."""
    surely, perhaps = (
        min(int(hours / time * _TIE), len(blocks), MOST_STATIONS) for time in (max(times.values()), min(times.values()))
    )
    for count in range(surely + 1, perhaps + 1):
        _share(design, blocks, sections, times, count)
        if sum(durations(blocks, times)) > hours * _TIE:
            return count - 1
    return perhaps


def choose_stations(design: Design, blocks: list[FarmBlock], sections: list[Section], times: Times) -> str:
    """Give the blocks their stations, and say how they were chosen."""
    if has_typed_stations(blocks, design.stations):
        return GIVEN
    if design.stations:
        _share(design, blocks, sections, times, design.stations)
        return GIVEN
    most = _most_stations(design, blocks, sections, times, design.operating_hours)
    # Of the counts that need no larger pump than the most does, the fewest finishes soonest.
    count, peak = most, least_peak(blocks, most)
    while count > 1 and least_peak(blocks, count - 1) <= peak * _TIE:
        count -= 1
    _share(design, blocks, sections, times, count)
    if sum(durations(blocks, times)) > design.operating_hours * _TIE:
        _share(design, blocks, sections, times, most)
    return "Ch. 17, 17.11, rounded down to share the blocks evenly"


def _check_hours(design: Design, worksheet: Worksheet) -> None:
    count, time, running = worksheet["stations"], worksheet["application_time"], worksheet["daily_operation"]
    each = (
        design.show(u.DAILY_HOURS, time)
        if count * time <= running * _TIE
        else f"up to {design.show(u.DAILY_HOURS, time)}"
    )
    asked = f"{count} stations of {each} run {design.show(u.DAILY_HOURS, running)}"
    if running > day * _TIE:
        flow = design.show(u.EMITTER_FLOW, worksheet["average_flow"] * running / day, 1)
        raise refusal(
            "stations" if design.stations else "blocks",
            f"{asked}, and a day has 24 hours. Use at most {int(day / time * _TIE)} stations, or an application_time "
            f"of {design.show(u.DAILY_HOURS, day / count, -1)}, which takes emitters of {flow}.",
        )
    if running > design.operating_hours * _TIE:
        worksheet.warnings.append(
            f"{asked}, more than the operating_hours of {design.shown('operating_hours')}. Use fewer stations."
        )
    elif running > _LEAVES_TIME_FOR_REPAIRS * _TIE:
        worksheet.warnings.append(
            f"{asked}, which leaves little time to catch up after a breakdown. Use fewer stations."
        )


def check_supply(design: Design, worksheet: Worksheet, blocks: list[FarmBlock]) -> None:
    needed, supply = max(map(_planned_flow, by_station(blocks).values())), design.water_supply
    if not supply or needed <= supply * _TIE:
        return
    most, total = min(int(day / worksheet["application_time"] * _TIE), MOST_STATIONS), _planned_flow(blocks)
    peaks = ((count, least_peak(blocks, count)) for count in range(1, min(most, len(blocks)) + 1))
    if workable := next(((count, peak) for count, peak in peaks if peak <= supply * _TIE), None):
        cure = f"Use {workable[0]} stations, of {design.show(u.SYSTEM_FLOW, workable[1])} at most"
    elif total / most <= supply:
        cure = f"Divide the field into at least {int(-(-total // supply))} equal stations, with smaller blocks"
    else:
        watered = design.show(u.FIELD_AREA, worksheet["area"] * supply * most / total, -1)
        cure = f"Even {most} stations round the clock need {design.show(u.SYSTEM_FLOW, total / most, 1)}: "
        cure += f"find that much, or water only {watered}"
    text = f"{design.shown('water_supply')} is less than the {design.show(u.SYSTEM_FLOW, needed)} that a station draws."
    raise refusal("water_supply", f"{text} {cure}.")


def enter_hours(design: Design, worksheet: Worksheet, blocks: list[FarmBlock], times: Times, chosen_by: str) -> None:
    turns = durations(blocks, times)
    if max(turns) != worksheet["application_time"]:
        worksheet.enter("application_time", max(turns), "NEH 7-30, for the block that runs longest")
    worksheet.enter("periods", design.operating_hours / max(turns), "Ch. 17, 17.11")
    worksheet.enter("stations", len(turns), chosen_by)
    worksheet.enter("daily_operation", sum(turns), "N × Ta" if len(set(turns)) == 1 else "The stations' times, added")
    _check_hours(design, worksheet)


def set_time(design: Design, daily: float) -> float:
    """How long something runs in one irrigation."""
    return daily * design.interval / day


def schedule_table(design: Design, work: FarmAtWork, times: Times) -> Table:
    rows, start = [], 0.0
    for station, daily in zip(work.stations, durations(work.farm.blocks, times), strict=True):
        members = [block for each in station.blocks for block in each.members]
        water = sum(len(each.members) * each.solution.inlet_flow * times[each.block.pattern] for each in station.blocks)
        area, time = sum(block.pattern.block.area for block in members), set_time(design, daily)
        names = block_names([block.name for block in members])
        rows.append((station.number, names, area, station.main.total, start, time, set_time(design, water)))
        start += time
    return table_of(("station", "blocks", "area", "flow", "start", "duration", "volume"), rows)
