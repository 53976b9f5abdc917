"""Write a report workbook, with no Excel."""

import io
import os
import re
import zipfile
from pathlib import Path

from openpyxl import load_workbook

from xl_drip.design.hose_keys import FORMAT_VERSION
from xl_drip.errors import DripError
from xl_drip.files.reading import MOST_WORKBOOK_BYTES, fault, read_bytes
from xl_drip.files.sheet_design import INPUT, KeyedRows
from xl_drip.files.writing import REPORT, check_target, write_whole
from xl_drip.results.result import Result
from xl_drip.workbook import plan
from xl_drip.workbook.file_writer import save
from xl_drip.workbook.filling import Filling
from xl_drip.workbook.formulas import without_formulas
from xl_drip.workbook.printing import as_a_document
from xl_drip.workbook.template import SHEETS, SHEETS_OF_FORMAT_1, empty_template

_MOST_TEMPLATE_ITEMS = 1_000_000  # XML elements, about three to a cell; a template is loaded whole


def _needed(filling: Filling) -> tuple[str, ...]:
    return SHEETS_OF_FORMAT_1 if filling.sheets.keys().isdisjoint(plan.NEW_IN_FORMAT_2) else SHEETS


def _firm_template(path: Path) -> tuple[Filling, list[str]]:
    from xl_drip.files.xlsx import checked_archive, failures_explained

    content = read_bytes(path, MOST_WORKBOOK_BYTES)
    if sum(part.tags for part in checked_archive(path, content).values()) > _MOST_TEMPLATE_ITEMS:
        raise fault(path, 'it holds too many cells for a template. Make one from "xl-drip new", or delete its data.')
    with failures_explained(path), zipfile.ZipFile(io.BytesIO(content)) as archive:
        book = load_workbook(io.BytesIO(content))
        book.template = False
        drawings = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("xl/drawings/"))
        has_shapes = re.search(rb"<(\w+:)?(sp|grpSp|cxnSp)[ >]|imagedata", drawings) or "xl/richData" in str(
            archive.namelist()
        )
    filling = Filling(book)
    if lost := [name for name in _needed(filling) if name not in filling.sheets]:
        raise fault(
            path, f'it has no {lost[0]} sheet of ours. Make the template from "xl-drip new", and keep every sheet.'
        )
    version = KeyedRows(filling.grids()[INPUT]).inputs().get("format_version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise fault(path, "it comes from a newer xl-drip. Upgrade xl-drip to use it.")
    if plan.POINTS not in filling.sheets:
        from xl_drip.workbook.upgrade_file import upgraded

        filling = upgraded(filling)
    shapes = "shapes, text boxes, or pictures in cells or page headers"
    note = f"{path.name} has {shapes}, which are left out. Use pictures over cells."
    return filling, [note] if has_shapes else []


def write_report(
    result: Result,
    path: str | os.PathLike[str],
    *,
    formulas: bool = False,
    template: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> list[str]:
    """Write a result's report, and return notes on anything that could not be written as asked.

    An earlier report is replaced; any other file only with `force`.
    """
    if not isinstance(result, Result):
        raise DripError("A report is written from a result: write_report(solve(design), path).")
    path = Path(path)
    check_target(path, REPORT, force, [Path(template)] if template else [])
    filling, notes = _firm_template(Path(template)) if template else (Filling(empty_template()), [])
    filling.fill(result.design.typed, result, formulas)
    as_a_document(filling, result)
    first = filling.sheets[plan.SUMMARY].title
    write_whole(path, lambda file: save(filling.book, file, REPORT.mark, first, result.units))
    return notes + (without_formulas(result.block or result) if formulas else [])
