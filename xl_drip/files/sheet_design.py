"""A design from the Input, Tables and Emitters sheets, found by their headings, so that rows may be inserted."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from xl_drip.design import units as u
from xl_drip.design.catalogue import emitter_rows
from xl_drip.design.hose_keys import OWN_EMITTERS
from xl_drip.design.inputs import Inputs, key_name
from xl_drip.design.key import Key
from xl_drip.design.keys import KEYS, SHEET_KEYS
from xl_drip.design.numerals import Unreadable, canonical, is_blank, quoted
from xl_drip.errors import InputError, Problem
from xl_drip.files.grid import Grid
from xl_drip.files.table import settled, with_unit

INPUT_SHEETS = INPUT, TABLES, EMITTERS = "Input", "Tables", "Emitters"
CALCULATOR = "Calculator"
OWN_HEADINGS = _, KEY_HEADING, VALUE_HEADING, UNIT_HEADING = "Input", "Key", "Value", "Unit"


def marker(sheet: str) -> str:
    """The name, scoped to one of our sheets, by which it is known whatever the user calls it."""
    return "Drip_" + sheet.replace(" ", "_")


def key_cells(grid: Grid, keys: Mapping[str, Key] = KEYS) -> tuple[int, int]:
    """The column that holds most keys, and how many it holds."""
    headed = [column for _, column, text in grid.texts() if canonical(text) == canonical(KEY_HEADING)]
    counts = Counter(column for _, column, text in grid.texts() if canonical(text) in keys)
    column = next((column for column in headed if counts[column]), None) or max(
        counts, key=counts.__getitem__, default=0
    )
    return column, counts[column]


class KeyedRows:
    """Where a sheet's keys, values and units are."""

    def __init__(self, grid: Grid, keys: Mapping[str, Key] = KEYS) -> None:
        self.grid, self.keys = grid, keys
        self.key_column = column = key_cells(grid, keys)[0]
        keyed = [row for row in grid.rows if canonical(grid.at(row, column)) in keys]
        top = next((row for row in grid.rows if canonical(grid.at(row, column)) == canonical(KEY_HEADING)), None)
        headings = {canonical(text): c for c, text in reversed(grid.rows[top].items())} if top else {}
        beside = min((c for row in keyed for c in grid.rows[row] if c > column), default=column + 1)
        self.value_column = headings.get(canonical(VALUE_HEADING), column + 1 if top else beside)
        self.unit_column = headings.get(canonical(UNIT_HEADING), 0)
        labels = {canonical(key.label): name for name, key in keys.items()}
        self.rows: list[tuple[int, str]] = []
        for row, cells in grid.rows.items():
            if row >= (top + 1 if top else min(keyed, default=1)):
                name = cells.get(column) or labels.get(canonical(cells.get(column - 1)))
                if name is not None and canonical(name) != canonical(KEY_HEADING):
                    self.rows.append((row, canonical(name) if canonical(name) in keys else key_name(name)))

    def _in_its_unit(self, row: int, name: str, value: Any, units: str, ours: bool) -> Any:
        label, quantity = self.grid.at(row, self.unit_column), self.keys[name].quantity if name in self.keys else None
        if not (quantity and isinstance(label, str)) or units not in u.UNIT_SYSTEMS or with_unit(value, label) is value:
            return value
        own, typed = quantity.unit[units], u.find_unit(quantity.dimension, label)
        if typed and typed[1:] == own[1:]:
            return value
        if not ours:
            return with_unit(value, label)
        text = f"its unit is shown as {quoted(label)}, but a bare number is in {own.name or 'no unit'} here."
        return Unreadable(f'{text} Type the unit with the value: "{with_unit(value, label)}".', value)

    def inputs(self) -> Inputs:
        grid, inputs, twice = self.grid, Inputs(), []
        typed = {name: grid.at(row, self.value_column) for row, name in self.rows}
        units = canonical(typed.get("units") or "US").upper()
        for row, name in self.rows:
            value, cell = grid.at(row, self.value_column), grid.address(row, self.value_column)
            if is_blank(value):
                inputs.cells.setdefault(name, cell)
            elif name in inputs:
                twice.append(Problem(name, f"is given twice, here and in {cell}. Keep one."))
            else:
                inputs[name] = self._in_its_unit(row, name, value, units, "format_version" in typed)
                inputs.cells[name] = cell
        if twice:
            raise InputError(twice, inputs.cells)
        numeric = {name: value for name, value in inputs.items() if name in self.keys and self.keys[name].quantity}
        inputs.update(settled([numeric])[0])
        return inputs


def list_areas(grid: Grid) -> dict[str, tuple[int, dict[str, int]]]:
    """For each list on the Tables sheet: its heading row, and the column of each of its parts."""
    areas: dict[str, tuple[int, dict[str, int]]] = {}
    lists = {name: key for name, key in SHEET_KEYS.items() if key.columns}
    titles = [(row, column, canonical(text)) for row, column, text in grid.texts() if canonical(text) in lists]
    titles = [title for title in titles if title[0] == titles[0][0]]
    for (top, left, name), following in zip(titles, [*titles[1:], None], strict=False):
        parts = {column.name for column in lists[name].columns}
        for row in (row for row in grid.rows if row > top):
            cells = {
                c: text for c, text in grid.rows[row].items() if c >= left and not (following and c >= following[1])
            }
            if found := {canonical(text): c for c, text in cells.items() if canonical(text) in parts}:
                # An upgraded workbook has a list's newer columns apart, under the same title.
                areas[name] = row, found | areas.get(name, (row, {}))[1]
                break
    return areas


def _rows_under(grid: Grid, key: Key, heading: int, columns: Mapping[str, int]) -> list[list[Any]]:
    rows = (
        [cells.get(columns.get(part.name, 0)) for part in key.columns] for r, cells in grid.rows.items() if r > heading
    )
    return [row for row in rows if not all(map(is_blank, row))]


def emitter_columns(grid: Grid) -> tuple[int, dict[str, int]]:
    heading = next((row for row, _, text in grid.texts() if canonical(text) == "nominal_flow_lph"), 0)
    return heading, {canonical(text): column for column, text in grid.rows.get(heading, {}).items()}


def own_emitters(grid: Grid) -> list[list[Any]]:
    """The rows that are not the catalogue's: added by the user, changed, or from another release."""
    shipped = set(map(tuple, emitter_rows()))
    return [
        row for row in _rows_under(grid, OWN_EMITTERS, *emitter_columns(grid)) if tuple(row) not in shipped and row[0]
    ]


def add_lists(inputs: Inputs, tables: Grid | None, emitters: Grid | None) -> Inputs:
    for name, (heading, columns) in list_areas(tables).items() if tables else ():
        assert tables
        if rows := _rows_under(tables, KEYS[name], heading, columns):
            cell = tables.address(heading + 1, min(columns.values()))
            twice = Unreadable(f"is given twice, here and from {cell} down. Keep one.", inputs.get(name))
            inputs[name], inputs.cells[name] = (twice, inputs.cells.get(name, cell)) if name in inputs else (rows, cell)
    if emitters and (rows := own_emitters(emitters)):
        inputs["own_emitters"] = rows
    return inputs


def design_from(grids: Mapping[str, Grid]) -> Inputs:
    return add_lists(KeyedRows(grids[INPUT]).inputs(), grids.get(TABLES), grids.get(EMITTERS))
