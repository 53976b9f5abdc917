"""A table with a design in each row."""

from pathlib import Path

from xl_drip.design.inputs import Inputs
from xl_drip.design.keys import KEYS
from xl_drip.design.parse import unknown_keys
from xl_drip.errors import DripError, InputError
from xl_drip.files.headings import find_heading, headings_seen, recogniser, split_heading
from xl_drip.files.reading import fault
from xl_drip.files.summaries import rows_under_designs
from xl_drip.files.table import Records, read_grid

_RECOGNISE = recogniser(KEYS, {})
_KEYS_OF_A_HEADING = 2
_FOR_PEOPLE = ("note", "remark", "comment")


def _columns(records: Records) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, (name, _) in records.heading.known.items():
        if columns.setdefault(name, column) != column:
            raise records.twice(name)
    # A column that is not understood might be one that matters, so no row is solved without it.
    headed = {split_heading(str(text))[0]: column for column, text in records.unknown.items()}
    if unknown := {
        name: column for name, column in headed.items() if name.rpartition("_")[2].removesuffix("s") not in _FOR_PEOPLE
    }:
        cells = {name: records.grid.address(records.heading.row, column) for name, column in unknown.items()}
        raise InputError(unknown_keys(unknown), cells)
    return columns


def read_designs(path: Path) -> tuple[dict[int, Inputs | DripError], list[str]]:
    """Each row's inputs, or what is wrong with the row, by its number; and notes on the reading."""
    grid, notes = read_grid(path, _RECOGNISE, KEYS)
    heading = find_heading(grid, _RECOGNISE, KEYS)
    if len(heading.known) < _KEYS_OF_A_HEADING:
        raise fault(
            path,
            f"no row of keys heads its columns{headings_seen(grid)}. Start with a row such as: hose_id, length, "
            "spacing.",
        )
    records = Records(grid, heading, KEYS, path)
    columns = _columns(records)
    numeric = [column for name, column in columns.items() if KEYS[name].quantity]
    notes += records.leave_out(rows_under_designs(records.rows, [], numeric))
    designs: dict[int, Inputs | DripError] = {}
    for row in records.rows:
        if stray := records.stray(row):
            designs[row] = DripError(stray)
        elif inputs := records.inputs(row, columns):
            designs[row] = inputs
    if not designs:
        raise fault(path, "it has headings but no designs under them. Add a row for each.")
    return designs, notes
