"""A table with a heading over each column, from a CSV file or a sheet."""

import csv
import io
from collections.abc import Collection, Generator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from xl_drip.design.inputs import Inputs
from xl_drip.design.key import Key, some_of
from xl_drip.design.numerals import BadValueError, marks_shown, read_number, settle, tidy
from xl_drip.files.grid import Grid, Shown, column_letters
from xl_drip.files.headings import HEADING_WITHIN, NO_UNIT, Heading, Recognise, find_heading, is_numeric
from xl_drip.files.reading import MOST_CELLS, MOST_CSV_BYTES, MOST_TABLE_ROWS, decoded, fault, is_workbook, read_bytes

_ENOUGH_NUMBERS = 4  # for a sheet to look like data


def with_unit(value: Any, unit: str) -> Any:
    """A bare number with its column's unit; anything else as it is."""
    if unit.strip().lower() in NO_UNIT:
        return value
    try:
        number, own_unit = read_number(value)
    except BadValueError:
        return value
    return value if own_unit else f"{number:.15g} {unit}"


def settled(
    records: list[dict[Any, Any]], delimiter: str = "", numeric: Collection[Any] | None = None
) -> list[dict[Any, Any]]:
    """Settle numbers such as 1,200 by the decimal mark that the rest of the table shows, or mark them unreadable."""

    def texts(record: dict[Any, Any]) -> dict[Any, str]:
        typed = ((name, cell) for name, cell in record.items() if isinstance(cell, str) and not isinstance(cell, Shown))
        return {name: cell for name, cell in typed if numeric is None or name in numeric}

    marks = marks_shown(text for record in records for text in texts(record).values())
    if not marks and delimiter != ";":
        return records  # then 1.200 is a decimal, and 1,200 is refused when it is read
    mark = marks.pop() if len(marks) == 1 else None
    return [record | {name: settle(text, mark) for name, text in texts(record).items()} for record in records]


@contextmanager
def _fields_of_any_length() -> Generator[None, None, None]:
    """So that one oversized cell costs only its row."""
    usual = csv.field_size_limit(MOST_CSV_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _csv_rows(path: Path, text: str, delimiter: str, most: int | None = None) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        with _fields_of_any_length():
            return list(islice(reader, most))
    except csv.Error:
        raise fault(path, f"line {reader.line_num} has a quote that is not closed. Mend it.") from None


def _csv_grid(path: Path, text: str, recognise: Recognise, keys: Mapping[str, Key]) -> Grid:
    if text.count("\n") > MOST_TABLE_ROWS + HEADING_WITHIN or max(map(text.count, ",;\t")) > MOST_CELLS:
        raise fault(path, f"it is past the limit of {MOST_TABLE_ROWS:,} rows and {MOST_CELLS:,} cells. Split it.")

    def fit(delimiter: str) -> tuple[int, bool, int]:
        start = Grid.of("", _csv_rows(path, text, delimiter, 20 * HEADING_WITHIN))
        heading = find_heading(start, recognise, keys)
        # A lone column of decimal commas fits every delimiter but the comma.
        fits = all(
            max(cells) <= max(heading.texts, default=0) for row, cells in start.rows.items() if row > heading.row
        )
        # With no known heading, the delimiter is the one in most rows; a comma may be a decimal one too.
        split = 0 if heading.known else sum(len(cells) > 1 for cells in start.rows.values()) + (delimiter != ",")
        return len(heading.known), fits, split

    delimiter = max(",;\t|", key=fit)
    rows = _csv_rows(path, text, delimiter)
    grid = Grid.of("", rows)
    grid.delimiter = delimiter
    heading = find_heading(grid, recognise, keys)
    if heading.known and len(rows) > heading.row:
        unclosed = _csv_rows(path, text + "\n\0", delimiter)[-1] != ["\0"]
        short = len(rows[-1]) < max(heading.known) <= len(rows[-2]) and len(rows) in grid.rows
        if unclosed or (short and not text.endswith("\n")):
            raise fault(
                path, f"it is cut short in row {len(rows)}, or a quote is left open. Mend it, or save it again."
            )
    return grid


def _numbers_in(grid: Grid) -> int:
    return sum(is_numeric(cell) for cells in grid.rows.values() for cell in cells.values())


def read_grid(path: Path, recognise: Recognise, keys: Mapping[str, Key]) -> tuple[Grid, list[str]]:
    """The CSV file, or the visible sheet that has most known headings; and notes on the reading."""
    content = read_bytes(path, MOST_CSV_BYTES)
    if not is_workbook(content):
        text, notes = decoded(path, content)
        return _csv_grid(path, text, recognise, keys), notes
    from xl_drip.files.xlsx import Book

    book = Book(path, content)
    if not book.visible():
        raise fault(path, "it has no visible sheet. Unhide the one with the table.")
    starts = {title: book.grid(title, HEADING_WITHIN) for title in book.sheets}
    known = {title: len(find_heading(start, recognise, keys).known) for title, start in starts.items()}
    has_data = {
        title: _numbers_in(start) >= (1 if known[title] else _ENOUGH_NUMBERS) for title, start in starts.items()
    }
    best = max(book.visible(), key=lambda title: (known[title], has_data[title]))
    others = [title for title in starts if has_data[title] and title != best]
    note = (
        f"Only sheet {best} was read, and not {some_of(others)}, which looks like data too. Put every row on one sheet."
        if others
        else ""
    )
    return book.grid(best), [note] if note else []


class Records:
    """The rows under a table's heading, each as its cells by column."""

    def __init__(self, grid: Grid, heading: Heading, keys: Mapping[str, Key], origin: Path) -> None:
        self.grid, self.heading, self.origin = grid, heading, origin
        if lists := [name for name, unit in heading.known.values() if unit and keys[name].columns]:
            raise fault(
                origin, f"{lists[0]} is a list, so its heading cannot give a unit. Type the unit with each number."
            )
        repeats = [grid.rows.get(row) for row in range(heading.top, heading.row + 1)]
        body = {row: cells for row, cells in grid.rows.items() if row > heading.row and cells not in repeats}
        if len(body) > MOST_TABLE_ROWS:
            raise fault(origin, f"it has {len(body):,} rows, and the limit is {MOST_TABLE_ROWS:,}. Split it.")
        self.unknown = {column: text for column, text in heading.texts.items() if column not in heading.known}
        self._units = {column: unit for column, (name, unit) in heading.known.items() if keys[name].quantity}
        numeric = {column for column, (name, _) in heading.known.items() if keys[name].quantity or keys[name].columns}
        self.rows = dict(zip(body, settled(list(body.values()), grid.delimiter, numeric), strict=True))

    def columns_of(self, name: str) -> list[int]:
        return [column for column, (known, _) in self.heading.known.items() if known == name]

    def twice(self, name: str, cure: str = "Keep one.") -> Exception:
        both = (f'{column_letters(c)} ("{tidy(str(self.heading.texts[c]))}")' for c in self.columns_of(name)[:2])
        return fault(self.origin, f"there are two columns for {name}: {' and '.join(both)}. {cure}")

    def inputs(self, row: int, columns: Mapping[str, int]) -> Inputs:
        """A row's values in these columns, with their units, and the cell of each."""
        cells = self.rows[row]
        values = {name: with_unit(cells[c], self._units.get(c, "")) for name, c in columns.items() if c in cells}
        return Inputs(values, {name: self.grid.address(row, column) for name, column in columns.items()})

    def stray(self, row: int) -> str | None:
        """What is wrong, if the row has a value that no heading is over."""
        if not (column := min(self.rows[row].keys() - self.heading.texts.keys(), default=0)):
            return None
        cure = "Give the column a heading, or clear the cell."
        if self.grid.delimiter == ",":
            cure += " A comma inside a number splits it in two: put the number in quotes, or use a decimal point."
        return f"{self.grid.address(row, column)} has a value but no heading. {cure}"

    def leave_out(self, rows: list[int]) -> list[str]:
        """Drop rows that are not data, and return the notes on them and on any hidden ones that stay."""
        named = [f"{row} ({label})" if (label := self._label(row)) else str(row) for row in rows]
        notes = [f"Not counted, as no part of the data: row {some_of(named, 20)}."] if rows else []
        for row in rows:
            del self.rows[row]
        if hidden := sorted(self.grid.hidden & self.rows.keys()):
            notes.append(
                f"Hidden rows are counted too: row {some_of(map(str, hidden), 20)}. To leave one out, delete it."
            )
        return notes

    def _label(self, row: int) -> str:
        return next((tidy(cell[:30]) for cell in self.rows[row].values() if not is_numeric(cell)), "")
