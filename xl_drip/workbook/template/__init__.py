"""The template workbook, generated from the table of keys."""

from typing import Any

from xl_drip.files.sheet_design import EMITTERS, INPUT, TABLES, marker
from xl_drip.workbook import plan
from xl_drip.workbook.styles import new_book
from xl_drip.workbook.template import inputs, limits, results, solved

SHEETS = (
    *(plan.SUMMARY, INPUT, TABLES, *(sheet.name for sheet in plan.PACKAGE)),
    *(plan.COMPUTATIONS, plan.BLOCK, plan.FIELD_MAP, EMITTERS, plan.LIMITS, plan.SOLVED),
)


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
    for position, name in enumerate(SHEETS):
        book.move_sheet(name, position - book.sheetnames.index(name))
        inputs.name_range(book[name], marker(name), plan.FIXED[name].address("$") if name in plan.FIXED else "$A$1")
    return book
