"""Stations: which blocks run together, for how long, and whether the day and the supply allow it."""

from collections import Counter

from scipy.constants import day, hour

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.system_keys import MOST_STATIONS
from xl_drip.errors import refusal
from xl_drip.hydraulics.ties import first_lowest, steady
from xl_drip.results.result import Table
from xl_drip.results.worksheet import Worksheet, table_of
from xl_drip.tasks.system.blocks import DesignedBlock
from xl_drip.tasks.system.factors import GIVEN

_LEAVES_TIME_FOR_REPAIRS = 22 * hour  # Ch. 17's allowance
_TIE = 1 + 1e-6

Stations = dict[int, list[DesignedBlock]]


def _balanced(blocks: list[DesignedBlock], count: int) -> Stations:
    """Each block, largest first, joins the station that has least flow so far."""
    stations: Stations = {number + 1: [] for number in range(count)}
    flows = dict.fromkeys(stations, 0.0)
    for block in sorted(blocks, key=lambda block: -steady(block.flow)):
        lightest = 1 + first_lowest(list(flows.values()))
        stations[lightest].append(block)
        flows[lightest] += block.flow
    return stations


def station_flow(blocks: list[DesignedBlock]) -> float:
    return sum(block.flow for block in blocks)


def check_one_station_fits(design: Design, worksheet: Worksheet) -> None:
    time = worksheet["application_time"]
    if time > design.operating_hours * _TIE:
        flow = design.show(u.EMITTER_FLOW, worksheet["average_flow"] * time / design.operating_hours, 1)
        raise refusal(
            "application_time" if design.application_time else "peak_use",
            f"each plant needs {design.show(u.DAILY_HOURS, time)} of watering, and {design.shown('operating_hours')} "
            f"are available. Use emitters of at least {flow}, or more of them.",
        )


def _chosen(design: Design, worksheet: Worksheet, blocks: list[DesignedBlock]) -> tuple[Stations, str]:
    periods = worksheet.enter("periods", design.operating_hours / worksheet["application_time"], "Ch. 17, 17.11")
    numbers = sorted({block.station for block in blocks if block.station})
    if numbers:
        if lacking := next((block for block in blocks if not block.station), None):
            raise refusal("blocks", f"block {lacking.name} has no station. Give every block one, or none.")
        if design.stations not in (None, len(numbers)):
            raise refusal("stations", f"{design.stations} differs from the {len(numbers)} that blocks lists. Clear it.")
        return {number: [block for block in blocks if block.station == number] for number in numbers}, GIVEN
    if design.stations:
        if design.stations > len(blocks):
            text = f"{design.stations} stations need as many blocks, and there are {len(blocks)}."
            raise refusal("stations", f"{text} Use {len(blocks)}, or smaller blocks.")
        return _balanced(blocks, design.stations), GIVEN
    most = min(int(periods * _TIE), len(blocks), MOST_STATIONS)
    # Of the counts that need no larger pump than the most does, the fewest finishes soonest.
    peak = {
        count: max(map(station_flow, _balanced(blocks, count).values())) for count in range((most + 1) // 2, most + 1)
    }
    count = min(count for count in peak if peak[count] <= peak[most] * _TIE)
    return _balanced(blocks, count), "Ch. 17, 17.11, rounded down to share the blocks evenly"


def _check_hours(design: Design, worksheet: Worksheet, count: int) -> None:
    time, running = worksheet["application_time"], worksheet["daily_operation"]
    asked = f"{count} stations of {design.show(u.DAILY_HOURS, time)} run {design.show(u.DAILY_HOURS, running)}"
    if running > day * _TIE:
        flow = design.show(u.EMITTER_FLOW, worksheet["average_flow"] * running / day, 1)
        raise refusal(
            "stations" if design.stations else "blocks",
            f"{asked}, and a day has 24 hours. Use at most {int(day / time * _TIE)} stations, or an application_time "
            f"of {design.show(u.DAILY_HOURS, day / count, -1)}, which takes emitters of {flow}.",
        )
    if running > design.operating_hours * _TIE:
        worksheet.warnings.append(f"{asked}, more than the operating_hours of {design.shown('operating_hours')}.")
    elif running > _LEAVES_TIME_FOR_REPAIRS * _TIE:
        worksheet.warnings.append(
            f"{asked}, which leaves little time to catch up after a breakdown. Use fewer stations."
        )


def _check_supply(design: Design, worksheet: Worksheet, blocks: list[DesignedBlock]) -> None:
    needed, supply = worksheet["system_capacity"], design.water_supply
    if not supply or needed <= supply * _TIE:
        return
    most = min(int(day / worksheet["application_time"] * _TIE), MOST_STATIONS)
    counts = range(1, min(most, len(blocks)) + 1)
    peaks = {count: max(map(station_flow, _balanced(blocks, count).values())) for count in counts}
    total = station_flow(blocks)
    if workable := [count for count, peak in peaks.items() if peak <= supply]:
        cure = f"Use {workable[0]} stations, of {design.show(u.SYSTEM_FLOW, peaks[workable[0]])} at most"
    elif total / most <= supply:
        cure = f"Divide the field into at least {int(-(-total // supply))} equal stations, with smaller blocks"
    else:
        watered = design.show(u.FIELD_AREA, worksheet["area"] * supply * most / total, -1)
        cure = f"Even {most} stations round the clock need {design.show(u.SYSTEM_FLOW, total / most, 1)}: "
        cure += f"find that much, or water only {watered}"
    text = f"{design.shown('water_supply')} is less than the {design.show(u.SYSTEM_FLOW, needed)} that a station draws."
    raise refusal("water_supply", f"{text} {cure}.")


def assign_stations(design: Design, worksheet: Worksheet, blocks: list[DesignedBlock]) -> Stations:
    stations, source = _chosen(design, worksheet, blocks)
    for number, members in stations.items():
        for block in members:
            block.station = number
    worksheet.enter("stations", len(stations), source)
    worksheet.enter("daily_operation", len(stations) * worksheet["application_time"], "N × Ta")
    worksheet.enter("system_capacity", max(map(station_flow, stations.values())), "The largest station's flow")
    _check_hours(design, worksheet, len(stations))
    _check_supply(design, worksheet, blocks)
    return stations


def set_time(design: Design, worksheet: Worksheet) -> float:
    """How long a station runs in one irrigation."""
    return worksheet["application_time"] * design.interval / day


def schedule_table(design: Design, worksheet: Worksheet, stations: Stations) -> Table:
    time, rows = set_time(design, worksheet), []
    for turn, (number, members) in enumerate(stations.items()):
        counted = Counter(block.name for block in members)
        names = ", ".join(name if count == 1 else f"{name} (×{count})" for name, count in counted.items())
        flow = station_flow(members)
        rows.append((number, names, sum(block.area for block in members), flow, turn * time, time, flow * time))
    return table_of(("station", "blocks", "area", "flow", "start", "duration", "volume"), rows)
