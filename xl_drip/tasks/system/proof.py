"""A finished design, run through the network of the whole farm with the source that it will have."""

from typing import NamedTuple

from xl_drip.design.design import Design
from xl_drip.design.parts import source_of
from xl_drip.errors import refusal
from xl_drip.hydraulics.source import Source
from xl_drip.hydraulics.ties import first_highest
from xl_drip.layout.operation import RunningStation
from xl_drip.results.farm import Duty, FarmAtWork, duty_on_curve
from xl_drip.tasks.system.head import HeadFinder, StationHead, lift_of


class Proof(NamedTuple):
    work: FarmAtWork
    heads: list[StationHead]
    margins: list[float]  # by station, what the given pump or source has over its need; none if there is no such source

    @property
    def critical(self) -> StationHead:
        return self.heads[first_highest([head.total for head in self.heads])]

    @property
    def is_served(self) -> bool:
        """By the given source, or by gravity."""
        return bool(self.margins) and min(self.margins) >= 0


def _margins(design: Design, heads: list[StationHead]) -> list[float]:
    if design.pump_curve:
        return [source_of(design).pump_head(head.flow) - head.total for head in heads]
    has_a_source = design.source_pressure is not None or lift_of(design) < 0 or max(head.total for head in heads) <= 0
    return [-head.total for head in heads] if has_a_source else []


def _at_work(
    finder: HeadFinder, heads: list[StationHead], stations: list[RunningStation], duties: list[Duty], static: float
) -> FarmAtWork:
    turn = first_highest([head.total for head in heads])
    critical = next(each for each in stations[turn].blocks if each.block is heads[turn].critical)
    return FarmAtWork(finder.farm, stations, duties, static, critical)


def with_the_source(finder: HeadFinder, heads: list[StationHead]) -> FarmAtWork | None:
    """As the given pump, hydrant or tank will run it, unless that leaves something dry."""
    design, source = finder.design, source_of(finder.design)
    stations = [station for head in heads if (station := finder.run(head.station, source)) and station.is_wet]
    if len(stations) < len(heads):
        return None
    duties = [duty_on_curve(station, design.pump_efficiency) for station in stations]
    return _at_work(finder, heads, stations, duties, source.pressure(0.0)[0])


def _with_its_duties(finder: HeadFinder, heads: list[StationHead]) -> FarmAtWork:
    """With a pump that gives each station its head; less the allowances, where no regulator would take them up."""
    design, lift, stations = finder.design, lift_of(finder.design), []
    for head in heads:
        is_regulated = all(group[0].regulator for group in finder.farm.stations[head.station])
        pressure = max(head.total, 0.0) - lift if is_regulated else max(head.least_pressure, -lift, 0.0)
        station = finder.run(head.station, Source(None, pressure))
        if station is None or not station.is_wet:
            raise refusal(
                "mainline", f"station {head.station} cannot be balanced on it. Use larger pipe, or regulators."
            )
        stations.append(station)
    duties = [
        Duty(station.main.total, max(head.total, 0.0), design.pump_efficiency)
        for station, head in zip(stations, heads, strict=True)
    ]
    return _at_work(finder, heads, stations, duties, max(duty.head for duty in duties) - lift)


def prove(finder: HeadFinder) -> Proof:
    heads = [finder.head_of(station) for station in finder.farm.stations]
    margins = _margins(finder.design, heads)
    work = with_the_source(finder, heads) if margins and min(margins) >= 0 else None
    work = work or _with_its_duties(finder, heads)
    work.given_curve = source_of(finder.design).curve
    return Proof(work, heads, margins)
