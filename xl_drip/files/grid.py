"""A sheet's cells, whether they came from a workbook, a CSV file or Excel itself."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from xl_drip.design.numerals import Unreadable, is_blank

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A", 45: "#SPILL!"}
_FIRST_ERROR = -2146826288  # the number for #NULL!; the others follow it
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


@lru_cache(256)
def _percent_scale(number_format: str) -> int:
    """What a format multiplies by before it shows a percent sign; 0 if it shows none."""
    if "%" in _LITERALS.sub("", number_format):
        return 100
    return int("%" in re.sub(r"[_*].|\[[^\]]*\]", "", number_format))


def as_shown(value: Any, number_format: str | None) -> Any:
    """A cell that shows 2% holds 0.02, but means "2 %"."""
    if type(value) in (int, float) and number_format and (scale := _percent_scale(number_format)):
        return f"{value * scale:.15g} %"
    return value


def error_text(value: Any) -> str | None:
    """What a cell shows, if this is one of the numbers that stand for Excel's errors."""
    if type(value) in (int, float) and 0 <= value - _FIRST_ERROR < 100:
        return ERRORS.get(value - _FIRST_ERROR, "#")
    return None


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"the cell shows the error {shown}. Mend its formula, or type a value.", shown)


def column_letters(column: int) -> str:
    """
    >>> column_letters(1), column_letters(28)
    ('A', 'AB')
    """
    above, last = divmod(column - 1, 26)
    return (column_letters(above) if above else "") + chr(ord("A") + last)


@dataclass
class Grid:
    """The cells that are not blank, by row and column, both from 1 and in rising order."""

    name: str  # empty for a CSV file
    rows: dict[int, dict[int, Any]] = field(default_factory=dict)
    delimiter: str = ""

    @classmethod
    def of(cls, name: str, rows: Iterable[Sequence[Any]], top: int = 1, left: int = 1) -> "Grid":
        filled = ({c: value for c, value in enumerate(row, left) if not is_blank(value)} for row in rows)
        return cls(name, {number: cells for number, cells in enumerate(filled, top) if cells})

    def at(self, row: int, column: int) -> Any:
        return self.rows.get(row, {}).get(column)

    def texts(self) -> Iterator[tuple[int, int, str]]:
        return ((r, c, value) for r, cells in self.rows.items() for c, value in cells.items() if isinstance(value, str))

    def address(self, row: int, column: int) -> str:
        return f"{self.name}!{column_letters(column)}{row}" if self.name else f"cell {column_letters(column)}{row}"
