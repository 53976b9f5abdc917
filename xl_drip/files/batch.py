"""A table with a design in each row."""

from pathlib import Path

from xl_drip.design.inputs import Inputs
from xl_drip.design.keys import KEYS
from xl_drip.design.parse import unknown_keys
from xl_drip.errors import DripError, InputError
from xl_drip.files.reading import fault
from xl_drip.files.table import Records, read_grid, recogniser, split_heading

_RECOGNISE = recogniser(KEYS, {})
_KEYS_OF_A_HEADING = 2
_FOR_PEOPLE = ("note", "remark", "comment")


def read_designs(path: Path) -> tuple[dict[int, Inputs | DripError], list[str]]:
    """Each row's inputs, or what is wrong with the row, by its number; and notes on the reading."""
    grid, notes = read_grid(path, _RECOGNISE)
    records = Records(grid, _RECOGNISE, KEYS, path)
    if len(records.columns) < _KEYS_OF_A_HEADING:
        raise fault(path, "no row of keys heads its columns. Start with a row such as: hose_id, length, spacing.")
    # A column that is not understood might be one that matters, so no row is solved without it.
    headed = {split_heading(str(text))[0]: column for column, text in records.unknown.items()}
    if unknown := {name: column for name, column in headed.items() if name.removesuffix("s") not in _FOR_PEOPLE}:
        cells = {name: grid.address(records.heading_row, column) for name, column in unknown.items()}
        raise InputError(unknown_keys(unknown), cells)
    if not any(records.rows.values()):
        raise fault(path, "it has headings but no designs under them. Add a row for each.")
    designs: dict[int, Inputs | DripError] = {}
    for row, record in records.rows.items():
        if row in records.strays:
            designs[row] = DripError(records.stray_text(row))
        elif record:
            designs[row] = records.inputs(row)
    return designs, notes
