"""The template workbook, generated from the table of keys."""

from collections.abc import Iterable
from typing import Any

from xl_drip.files.sheet_design import EMITTERS, INPUT, TABLES, marker
from xl_drip.workbook import plan
from xl_drip.workbook.styles import new_book
from xl_drip.workbook.template import farm, inputs, limits, results, solved

_FACTORS, *_REST_OF_THE_PACKAGE = (sheet.name for sheet in plan.PACKAGE)
# In the order of a printed report. A design that is not a farm hides all between the Summary and the Input sheet.
SHEETS = (
    *(plan.SUMMARY, plan.PLAN, _FACTORS, plan.STATIONS, *_REST_OF_THE_PACKAGE, INPUT, TABLES),
    *(plan.COMPUTATIONS, plan.FIELD_MAP, plan.BLOCK, EMITTERS, plan.LIMITS, plan.SOLVED, plan.POINTS),
)
SHEETS_OF_FORMAT_1 = tuple(name for name in SHEETS if name not in plan.NEW_IN_FORMAT_2)


def mark_sheets(book: Any, names: Iterable[str]) -> None:
    for name in names:
        inputs.name_range(book[name], marker(name), plan.FIXED[name].address("$") if name in plan.FIXED else "$A$1")


def empty_template() -> Any:
    """Every sheet, with no inputs and no results."""
    book = new_book()
    solved.add_solved(book)
    limits.add_limits(book, inputs.value_cell("hose_type"), inputs.value_cell("units"))
    inputs.add_input(book, inputs.add_tables(book))
    inputs.add_emitters(book)
    results.add_summary(book)
    results.add_computations(book)
    results.add_block(book)
    results.add_field_map(book)
    results.add_package(book)
    farm.add_farm_sheets(book)
    book._sheets = [book[name] for name in SHEETS]
    mark_sheets(book, SHEETS)
    return book
