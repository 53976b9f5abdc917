"""What a technician brought back, checked and in SI."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xl_drip.design import units as u
from xl_drip.design.field_keys import CATCH_KEYS, FIELD_KEYS
from xl_drip.design.inputs import Inputs
from xl_drip.design.key import Key
from xl_drip.design.lists import read_value
from xl_drip.design.numerals import BadValueError, canonical, is_blank
from xl_drip.design.parse import unknown_key
from xl_drip.errors import DripError, InputError, Problem
from xl_drip.hydraulics import Floats

_MOST_LISTED = 10
_NOT_MEASURED = {"", "n/a", "na", "n.a.", "not_measured", "–", "—"}


class FieldData(NamedTuple):
    """As typed."""

    settings: Inputs
    catches: list[Inputs]
    notes: list[str]

    @property
    def wants_design(self) -> bool:
        """Whether the form asks to be compared with the design in its own workbook."""
        return _read(self.settings, FIELD_KEYS, "US", []).get("use_design", False)


@dataclass
class Readings:
    units: str
    settings: dict[str, Any]
    catches: list[dict[str, Any]]  # those that were measured, each with its flow
    unmeasured: list[dict[str, Any]]  # which may still hold a pressure

    @property
    def flows(self) -> Floats:
        return np.array([catch["flow"] for catch in self.catches])

    def plants(self) -> list[list[dict[str, Any]]]:
        """Catches that share a lateral and a position are at one plant."""
        grouped: dict[Any, list[dict[str, Any]]] = {}
        for index, catch in enumerate(self.catches):
            placed = "lateral" in catch and "position" in catch
            grouped.setdefault(
                (canonical(catch["lateral"]), canonical(catch["position"])) if placed else index, []
            ).append(catch)
        return list(grouped.values())


def share_along(label: object) -> float | None:
    """
    >>> [share_along(place) for place in ("inlet end", "1/3 down", "Far end", "7")]
    [0.0, 0.3333333333333333, 1.0, None]
    """
    words = canonical(label or "")
    if fraction := re.match(r"([0-9])/([1-9])(?![0-9])", words):
        return min(int(fraction[1]) / int(fraction[2]), 1.0)
    shares = {
        "inlet": 0.0,
        "start": 0.0,
        "head": 0.0,
        "middle": 0.5,
        "far": 1.0,
        "end": 1.0,
        "closed": 1.0,
        "tail": 1.0,
    }
    return shares.get(words.partition("_")[0])


def _read(typed: Inputs, keys: dict[str, Key], units: str, problems: list[Problem]) -> dict[str, Any]:
    values = {}
    for name, raw in typed.items():
        if is_blank(raw) or (isinstance(raw, str) and canonical(raw) in _NOT_MEASURED):
            continue
        where = f"{name} ({typed.cells[name]})" if name in typed.cells else name
        try:
            if name not in keys:
                guessing = len(problems) < _MOST_LISTED  # it is slow, and the rest are only counted
                problems.append(unknown_key(name, keys if guessing else {})._replace(key=where))
            elif (value := read_value(keys[name], raw, units, "hose")) is not None:
                values[name] = value
        except BadValueError as fault:
            if keys[name].quantity or keys[name].columns or keys[name].choices:  # a bad label spoils no figure
                problems.append(Problem(where, str(fault)))
    return values


def _settle_flow(catch: dict[str, Any], minutes: float | None, units: str) -> str | None:
    """Give the catch its flow, or say why it can have none."""
    if "volume" in catch:
        time = catch.get("minutes", minutes)
        if time is None and "flow" not in catch:
            return "it has a volume but no time. Give minutes, or catch_minutes for every catch."
        caught = catch["volume"] / time if time else catch["flow"]
        if abs(caught - catch.setdefault("flow", caught)) > 0.05 * caught:
            given, found = (u.EMITTER_FLOW.show(flow, units) for flow in (catch["flow"], caught))
            way_out = "Mend one, or put the flow's unit in its heading."
            return f"its flow is {given}, but its volume and minutes give {found}. {way_out}"
    if catch.get("flow") and catch.get("pressure") == 0:
        return "it has a flow but a pressure of 0. Clear the pressure if it was not measured."
    return None


def checked(data: FieldData) -> Readings:
    problems: list[Problem] = []
    chosen = Inputs({"units": data.settings.get("units")}, data.settings.cells)
    units = _read(chosen, FIELD_KEYS, "US", []).get("units", "US")
    settings, catches = _read(data.settings, FIELD_KEYS, units, problems), []
    for typed in data.catches:
        catch = _read(typed, CATCH_KEYS, units, problems)
        if fault := _settle_flow(catch, settings.get("catch_minutes"), units):
            problems.append(Problem(f"catch ({typed.cells.get('flow') or typed.cells.get('volume')})", fault))
        catches.append(catch)
    if (more := len(problems) - _MOST_LISTED) > 1:
        problems[_MOST_LISTED:] = [Problem("and so on", f"{more:,} more cells need the same kind of change.")]
    if problems:
        raise InputError(problems)
    measured = [catch for catch in catches if "flow" in catch]
    if len(measured) < 2:
        raise DripError(
            f"Uniformity needs two catches or more, and has {len(measured)}. Fill in flow, or volume and minutes."
        )
    if not any(catch["flow"] for catch in measured):
        raise DripError("Every catch is zero, so there is no uniformity to measure. Check that the block was running.")
    return Readings(units, settings, measured, [catch for catch in catches if "flow" not in catch])
