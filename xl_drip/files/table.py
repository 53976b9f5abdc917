"""A table with a heading over each column, from a CSV file or a sheet."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from xl_drip.design.inputs import Inputs
from xl_drip.design.key import Key
from xl_drip.design.numerals import BadValueError, Unreadable, canonical, marks_shown, read_number, settle, tidy
from xl_drip.design.units import find_unit
from xl_drip.files.grid import Grid, column_letters
from xl_drip.files.reading import MOST_CELLS, MOST_CSV_BYTES, MOST_TABLE_ROWS, decoded, fault, is_workbook, read_bytes

_HEADING_WITHIN = 50  # filled rows
_UNIT_AFTER = re.compile(r"(.+?) ?(?:\((.*)\)|\[(.*)\]|, (.+))")
_NO_UNIT = {"", "-", "–", "—", "fraction", "ratio", "no.", "#"}

Recognise = Callable[[str], tuple[str, str] | None]  # a heading's name and unit, if it is known


def split_heading(text: str) -> tuple[str, str]:
    """
    >>> split_heading(" Hose ID (mm)"), split_heading("cv [-]")
    (('hose_id', 'mm'), ('cv', ''))
    """
    match = _UNIT_AFTER.fullmatch(tidy(text[:200]).rstrip(":"))
    name, unit = (match[1], (match[2] or match[3] or match[4] or "").strip()) if match else (text[:200], "")
    return canonical(name).rstrip(":"), "" if unit.lower() in _NO_UNIT else unit


def with_unit(value: Any, unit: str) -> Any:
    """A bare number with its column's unit; anything else as it is."""
    if unit.strip().lower() in _NO_UNIT:
        return value
    try:
        number, own_unit = read_number(value)
    except BadValueError:
        return value
    return value if own_unit else f"{number:.15g} {unit}"


def settled(
    records: list[dict[str, Any]], delimiter: str = "", numeric: Collection[str] | None = None
) -> list[dict[str, Any]]:
    """Settle numbers such as 1,200 by the decimal mark that the rest of the table shows, or mark them unreadable."""

    def texts(record: dict[str, Any]) -> dict[str, str]:
        return {
            name: cell
            for name, cell in record.items()
            if isinstance(cell, str) and (numeric is None or name in numeric)
        }

    # A percentage's text may be ours, made from a number, so it is no clue.
    marks = marks_shown(text for record in records for text in texts(record).values() if delimiter or text[-1:] != "%")
    if not marks and delimiter != ";":
        return records  # then 1.200 is a decimal, and 1,200 is refused when it is read
    mark = marks.pop() if len(marks) == 1 else None

    def one(text: str) -> str | Unreadable:
        return text if not delimiter and text.endswith(" %") else settle(text, mark)

    return [record | {name: one(text) for name, text in texts(record).items()} for record in records]


def recogniser(keys: Mapping[str, Key], aliases: Mapping[str, str]) -> Recognise:
    """Knows a heading by a key's name, label or alias, with any unit after it: "Length (m)", "length_m"."""
    names = {canonical(key.label): name for name, key in keys.items()} | dict(aliases) | {name: name for name in keys}

    def recognise(text: str) -> tuple[str, str] | None:
        if whole := names.get(canonical(text)):
            return whole, ""
        name, unit = split_heading(text)
        if name in names:
            return names[name], unit
        start, _, unit = name.rpartition("_")
        quantity = keys[names[start]].quantity if start in names else None
        return (names[start], unit) if quantity and find_unit(quantity.dimension, unit) else None

    return recognise


class Heading(NamedTuple):
    row: int
    known: dict[int, tuple[str, str]]  # by column: name and unit


def _heading(grid: Grid, recognise: Recognise) -> Heading:
    """The first of the rows that name most columns; any above it are titles."""
    best = Heading(0, {})
    for row, cells in islice(grid.rows.items(), _HEADING_WITHIN):
        known = {
            c: found for c, text in islice(cells.items(), 1000) if isinstance(text, str) and (found := recognise(text))
        }
        best = Heading(row, known) if len(known) > len(best.known) else best
    return best


def _csv_rows(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        yield from reader
    except csv.Error:
        raise fault(
            path, f"line {reader.line_num} has a field too long, or a quote that is not closed. Mend it."
        ) from None


def _csv_grid(path: Path, text: str, recognise: Recognise) -> Grid:
    if text.count("\n") > MOST_TABLE_ROWS + _HEADING_WITHIN or max(map(text.count, ",;\t")) > MOST_CELLS:
        raise fault(path, f"it is past the limit of {MOST_TABLE_ROWS:,} rows and {MOST_CELLS:,} cells. Split it.")

    def fit(delimiter: str) -> tuple[int, bool]:
        start = Grid.of("", islice(_csv_rows(path, text, delimiter), 20 * _HEADING_WITHIN))
        heading = _heading(start, recognise)
        width = max(start.rows.get(heading.row, [0]))
        # A lone column of decimal commas fits every delimiter but the comma.
        return len(heading.known), all(max(cells) <= width for row, cells in start.rows.items() if row > heading.row)

    delimiter = max(",;\t|", key=fit)
    rows = list(_csv_rows(path, text, delimiter))
    grid = Grid.of("", rows)
    grid.delimiter = delimiter
    heading = _heading(grid, recognise)
    if heading.known and len(rows) > heading.row:
        unclosed = list(_csv_rows(path, text + "\n\0", delimiter))[-1] != ["\0"]
        short = len(rows[-1]) < max(heading.known) <= len(rows[-2]) and len(rows) in grid.rows
        if unclosed or (short and not text.endswith("\n")):
            raise fault(
                path, f"it is cut short in row {len(rows)}, or a quote is left open. Mend it, or save it again."
            )
    return grid


def read_grid(path: Path, recognise: Recognise) -> tuple[Grid, list[str]]:
    """The CSV file, or the visible sheet that has most known headings; and notes on the reading."""
    content = read_bytes(path, MOST_CSV_BYTES)
    if not is_workbook(content):
        text, notes = decoded(path, content)
        return _csv_grid(path, text, recognise), notes
    from xl_drip.files.xlsx import Book

    book = Book(path, content)
    counts = {title: len(_heading(book.grid(title, _HEADING_WITHIN), recognise).known) for title in book.visible()}
    if not counts:
        raise fault(path, "it has no visible sheet. Unhide the one with the table.")
    best = max(counts, key=counts.__getitem__)
    alike = [title for title, count in counts.items() if count == counts[best] and title != best]
    return book.grid(best), [f"Sheet {best} was read; {', '.join(alike)} was not."] if alike else []


class Records:
    """A table's rows, each as its known columns' values."""

    def __init__(self, grid: Grid, recognise: Recognise, keys: Mapping[str, Key], origin: Path) -> None:
        self.grid = grid
        self.heading_row, known = _heading(grid, recognise)
        self.columns: dict[str, int] = {}
        self.units = {name: unit for name, unit in known.values() if unit and keys[name].quantity}
        if lists := [name for name, unit in known.values() if unit and keys[name].columns]:
            raise fault(
                origin, f"{lists[0]} is a list, so its heading cannot give a unit. Type the unit with each number."
            )
        headings = grid.rows.get(self.heading_row, {})
        for column, (name, _) in known.items():
            if (first := self.columns.setdefault(name, column)) != column:
                both = " and ".join(f'{column_letters(c)} ("{tidy(headings[c])}")' for c in (first, column))
                raise fault(origin, f"there are two columns for {name}: {both}. Keep one.")
        body = {r: cells for r, cells in grid.rows.items() if r > self.heading_row and known and cells != headings}
        if len(body) > MOST_TABLE_ROWS:
            raise fault(origin, f"it has {len(body):,} rows, and the limit is {MOST_TABLE_ROWS:,}. Split it.")
        self.unknown = {column: text for column, text in headings.items() if column not in known}
        self.strays = {
            row: stray for row, cells in body.items() if (stray := min(cells.keys() - headings.keys(), default=0))
        }
        typed = [
            {name: cells[column] for name, column in self.columns.items() if column in cells} for cells in body.values()
        ]
        numeric = {name for name, key in keys.items() if key.quantity or key.columns}
        self.rows = dict(zip(body, settled(typed, grid.delimiter, numeric), strict=True))

    def inputs(self, row: int) -> Inputs:
        """A row's values with their columns' units, and the cell of each."""
        values = {name: with_unit(value, self.units.get(name, "")) for name, value in self.rows[row].items()}
        return Inputs(values, {name: self.grid.address(row, column) for name, column in self.columns.items()})

    def stray_text(self, row: int) -> str:
        cure = "Give the column a heading, or clear the cell."
        if self.grid.delimiter == ",":
            cure += " A comma inside a number splits it in two: put the number in quotes, or use a decimal point."
        return f"{self.grid.address(row, self.strays[row])} has a value but no heading. {cure}"
