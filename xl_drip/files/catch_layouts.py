"""Find the catches in a sheet, however it is laid out: a column, columns side by side, or a grid."""

import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from xl_drip.design.field_keys import CATCH_KEYS
from xl_drip.design.inputs import Inputs
from xl_drip.design.key import some_of
from xl_drip.design.numerals import canonical, quoted, tidy
from xl_drip.errors import FileError
from xl_drip.files.catch_headings import is_called, kind_of_unit, numbered, recognise
from xl_drip.files.grid import Grid
from xl_drip.files.headings import (
    HEADING_WITHIN,
    Heading,
    find_heading,
    headings_seen,
    is_numeric,
    likely_heading,
    split_heading,
)
from xl_drip.files.reading import fault
from xl_drip.files.summaries import summary_rows
from xl_drip.files.table import Records
from xl_drip.tasks.evaluation.readings import share_along

_CAUGHT = ("flow", "volume")
_PLACES = ("lateral", "position", "outlet", "distance")
_SAMPLED = 200  # rows, to tell what a column holds


class Catches(NamedTuple):
    rows: list[Inputs]
    units: dict[str, str]  # that the headings give
    notes: list[str]


def _column_below(grid: Grid, heading: Heading, column: int) -> list[Any]:
    below = (cells[column] for row, cells in grid.rows.items() if row > heading.row and column in cells)
    return list(islice(below, _SAMPLED))


def _holds_readings(cells: list[Any]) -> bool:
    """Numbers, that are not those of the rows or of the laterals: 1, 2, 3 or 1, 1, 2, 2."""
    texts = [canonical(cell).removesuffix(".0") for cell in cells if is_numeric(cell) and share_along(cell) is None]
    counted = {str(number) for number in range(1, len(set(texts)) + 1)}
    return 2 * len(texts) > len(cells) and set(texts) != counted


def _with_the_named_column(grid: Grid, heading: Heading, wanted: str, origin: Path) -> Heading:
    def is_it(text: Any) -> bool:
        return is_called(str(text), wanted)

    if not any(map(is_it, heading.texts.values())):
        rows = islice(grid.rows.items(), HEADING_WITHIN)
        if not (row := next((row for row, cells in rows if any(map(is_it, cells.values()))), 0)):
            raise fault(
                origin, f"no column is headed {quoted(wanted)}{headings_seen(grid, heading)}. Name one of those."
            )
        from_there = Grid(grid.name, {number: cells for number, cells in grid.rows.items() if number >= row})
        heading = find_heading(from_there, lambda text: ("volume", "") if is_it(text) else recognise(text), CATCH_KEYS)
        heading = heading if heading.known else Heading(row, row, dict(grid.rows[row]), {})
    named = [column for column, text in heading.texts.items() if is_it(text)]
    known = {column: found for column, found in heading.known.items() if found[0] not in _CAUGHT}
    for column in [c for c in named if canonical(heading.texts[c]) == canonical(wanted)] or named:
        kind, unit = heading.known.get(column, ("volume", ""))
        unit = unit or split_heading(str(heading.texts[column]))[1]
        by_unit = kind_of_unit(unit)
        known[column] = (by_unit, unit) if by_unit else (kind if kind in (*_CAUGHT, "minutes") else "volume", "")
    return heading._replace(known=dict(sorted(known.items())))


def _series_of(text: Any) -> str:
    """What the headings of a grid's columns share."""
    if is_numeric(text) or share_along(text) is not None:
        return "#"
    return re.sub(r"\d+|(?<![a-z])[a-z](?![a-z])", "#", split_heading(str(text))[0])


def _unit_of_a_grid(grid: Grid, heading: Heading) -> str:
    """The first that its titles or headings name."""
    for row, _, text in grid.texts():
        if row > heading.row:
            break
        for unit in (*re.findall(r"[(\[]([^()\[\]]*)[)\]]", text[:200]), *tidy(text[:200]).split()[-1:]):
            if kind_of_unit(unit) and len(unit) > 1:
                return unit
    return ""


def _as_a_grid(grid: Grid) -> Heading | None:
    """Like columns of readings side by side, under like headings or none."""
    rows = list(islice(grid.rows.items(), HEADING_WITHIN))
    for row, cells in rows:
        series = Counter(map(_series_of, cells.values())).most_common(1)[0][0]
        columns = [column for column, text in cells.items() if _series_of(text) == series]
        if len(columns) < 2 or "#" not in series:
            continue
        is_data = _holds_readings([cells[column] for column in columns])
        heading = Heading(
            row - is_data, row - is_data, dict.fromkeys(range(1, max(cells) + 1), "") | ({} if is_data else cells), {}
        )
        if is_data and likely_heading(grid).row and len(likely_heading(grid).texts) > 1:
            return None  # they have headings of their own, which are not alike
        columns = [column for column in columns if _holds_readings(_column_below(grid, heading, column))]
        if len(columns) > 1:
            unit = _unit_of_a_grid(grid, heading)
            known = dict.fromkeys(columns, (kind_of_unit(unit) or "volume", unit))
            if min(columns) > 1:
                corner = recognise(str(heading.texts[min(columns) - 1]))
                known[min(columns) - 1] = "lateral" if corner == ("lateral", "") or "pos" in series else "position", ""
            return heading._replace(known=dict(sorted(known.items())))
    return None


def _no_catches(grid: Grid, heading: Heading, origin: Path) -> FileError:
    cure = 'Head it "flow", "volume" or "time", with its unit; or name it with --column.'
    return fault(origin, f"it has no column of catches{headings_seen(grid, heading)}. {cure}")


def _heading_of(grid: Grid, column: str | None, origin: Path) -> Heading:
    heading = find_heading(grid, recognise, CATCH_KEYS)
    if column:
        return _with_the_named_column(grid, heading, column, origin)
    names = {name for name, _ in heading.known.values()}
    if names & set(_CAUGHT):
        return heading
    unknown = [
        c for c in heading.texts.keys() - heading.known.keys() if _holds_readings(_column_below(grid, heading, c))
    ]
    if "minutes" in names and not unknown:  # or else the times may be those of catches in a column that is not known
        return heading
    if found := _as_a_grid(grid):
        return found
    raise _no_catches(grid, heading, origin)


def _groups(records: Records) -> list[dict[str, int]]:
    """For each catch in a row, its columns. A column that is not repeated serves them all."""
    columns = {name: found for name in CATCH_KEYS if (found := records.columns_of(name))}
    kind = next(name for name in (*_CAUGHT, "minutes") if name in columns)
    count = len(columns[kind])
    if len({records.heading.known[column][1].lower() for column in columns[kind]} - {""}) > 1:
        raise records.twice(kind, "Keep one, or name it with --column.")
    if odd := [name for name, found in columns.items() if len(found) not in (1, count)]:
        raise records.twice(odd[0])
    if count > 1 and len(columns.keys() & set(_CAUGHT)) > 1 and len(columns["volume"]) != count:
        raise records.twice(kind, "Keep one, or name it with --column.")
    return [{name: found[index % len(found)] for name, found in columns.items()} for index in range(count)]


def _fill_down(records: Records, group: dict[str, int]) -> None:
    """A lateral named once serves the rows under it, and so does the position of a plant with several outlets."""
    for name in ("lateral", "position") if "outlet" in group else ("lateral",):
        above = None
        for cells in records.rows.values() if name in group else ():
            if group[name] not in cells and above is not None:
                cells[group[name]] = above
            above = cells.get(group[name])


def _place_by_heading(records: Records, group: dict[str, int], index: int) -> dict[str, str]:
    """Of catches side by side, what the heading says of where each was taken."""
    column = next(group[name] for name in (*_CAUGHT, "minutes") if name in group)
    text = str(records.heading.texts[column])
    series = numbered(text)
    label = series[1] if series else re.sub(r"(?i)^(lateral|row)\s*(?=\d)", "", tidy(text)) or str(index + 1)
    label = str(index + 1) if not series and recognise(text) else label
    is_an_outlet = bool(series) and label.isalpha()
    free = [name for name in (("outlet",) if is_an_outlet else ("lateral", "position", "outlet")) if name not in group]
    return {free[0]: label} if free else {}


def catches_in(grid: Grid, column: str | None, origin: Path) -> Catches:
    heading = _heading_of(grid, column, origin)
    records = Records(grid, heading, CATCH_KEYS, origin)
    groups = _groups(records)
    caught = [next(group[name] for name in (*_CAUGHT, "minutes") if name in group) for group in groups]
    labels = [
        c
        for c in range(1, max(heading.texts) + 1)
        if heading.known.get(c, ("",))[0] in _PLACES or (c < min(caught) and c not in heading.known)
    ]
    others = [c for c in heading.known if c not in (*labels, *caught)]
    notes = records.leave_out(summary_rows(records.rows, labels, caught, others))
    if grid.delimiter and (stray := next(filter(None, map(records.stray, records.rows)), None)):
        raise fault(origin, stray)
    if unread := [text for text in records.unknown.values() if text]:
        notes.append(f"Not read, as unknown: the column {some_of(map(quoted, unread), 20)}.")
    for group in groups:
        _fill_down(records, group)
    rows = []
    for index, group in enumerate(groups):
        place = _place_by_heading(records, group, index) if len(groups) > 1 else {}
        for row in records.rows:
            if inputs := records.inputs(row, group):
                inputs.update(place)
                rows.append(inputs)
    if len(groups) > 1:
        notes.append(
            f"The {len(groups)} columns of catches are taken together. To evaluate one, name it with --column."
        )
    return Catches(rows, {name: unit for name, unit in heading.known.values() if unit}, notes)
