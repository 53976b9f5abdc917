"""Write pages into an openpyxl workbook, and save it as Excel's schema wants it."""

import re
import zipfile
from typing import Any, BinaryIO

from openpyxl.formula.translate import Translator
from openpyxl.writer.excel import ExcelWriter

from xl_drip import __version__
from xl_drip.design.numerals import is_blank
from xl_drip.files.grid import Grid
from xl_drip.workbook.page import HIDDEN, Formula, Page, cell_text
from xl_drip.workbook.stored_points import with_points

_FONT_ORDER = (
    *(b"b", b"i", b"strike", b"condense", b"extend", b"outline", b"shadow", b"u", b"vertAlign"),
    *(b"sz", b"color", b"name", b"family", b"charset", b"scheme"),
)
_UNIT_LABEL = re.compile(rb'(<c [^>]*)>(<f>IF\([\w!$]+="SI","([^"]*)","([^"]*)"\)</f>)<v ?(?:/>|></v>)')
_FIXED_TIME = (2026, 1, 1, 0, 0, 0)


def grid_of(sheet: Any) -> Grid:
    grid = Grid(sheet.title)
    for (row, column), cell in sorted(sheet._cells.items()):
        if not is_blank(cell.value):
            grid.rows.setdefault(row, {})[column] = cell.value
    return grid


def _set(sheet: Any, row: int, column: int, value: Any, moved: tuple[int, int]) -> None:
    if value is None or value == "":
        if (cell := sheet._cells.get((row, column))) is not None and cell.value is not None:
            cell.value = None
    elif isinstance(value, Formula):
        text = (
            Translator(value, "A1").translate_formula(row_delta=moved[0], col_delta=moved[1]) if any(moved) else value
        )
        sheet.cell(row, column).value = str(text)
    elif isinstance(value, str):
        cell = sheet.cell(row, column, cell_text(value))
        cell.data_type = "s"
        if value[0] in "=+-@#":  # it must stay text after an edit, too
            cell.quotePrefix = True
    else:
        sheet.cell(row, column).value = value


def write_page(sheet: Any, page: Page, down: int = 0, across: int = 0) -> None:
    for top, left, bottom, right in (area.moved(down, across) for area in page.cleared):
        for (row, column), cell in sheet._cells.items():
            if top <= row <= bottom and left <= column <= right and cell.value is not None:
                cell.value = None
    for top, left, rows in page.patches:
        for row, values in enumerate(rows, top + down):
            for column, value in enumerate(values, left + across):
                _set(sheet, row, column, value, (down, across))
    for area, shown in page.formats:
        top, left, bottom, right = area.moved(down, across)
        for place in ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)):
            if (cell := sheet._cells.get(place)) is not None and (shown != "General" or cell.has_style):
                cell.number_format = shown
    for row, height in page.heights.items():
        dimensions = sheet.row_dimensions[row + down]
        dimensions.hidden, dimensions.height = height == HIDDEN, height or None
    if page.printed:
        sheet.print_area = page.print_area(down, across)
    if page.visible is False:
        sheet.print_area = None  # LibreOffice prints even a hidden sheet that has one
    if page.visible is not None:
        sheet.sheet_state = "visible" if page.visible else "hidden"


def _ordered_font(font: re.Match[bytes]) -> bytes:
    children = re.findall(rb"<(\w+)([^>]*)/>", font[1])
    children.sort(key=lambda child: _FONT_ORDER.index(child[0]) if child[0] in _FONT_ORDER else len(_FONT_ORDER))
    return b"<font>%s</font>" % b"".join(b"<%s%s/>" % child for child in children)


class _Archive(zipfile.ZipFile):
    """Mends parts as openpyxl writes them: fonts in schema order, and unit labels with their values stored."""

    units = "US"
    book: Any

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        with open(filename, "rb") as part:
            self.writestr(arcname, part.read())

    def writestr(self, name: Any, data: Any, *_: Any, **__: Any) -> None:  # type: ignore[override]
        data = data.encode() if isinstance(data, str) else data
        if name == "xl/styles.xml":
            data = re.sub(rb"<font>(.*?)</font>", _ordered_font, data)
        elif name.startswith("xl/charts/chart"):
            data = with_points(self.book, data.decode()).encode()
        elif name.startswith("xl/worksheets/") and b'="SI"' in data:
            # Excel does not calculate in Protected View, where a mailed report opens.
            data = _UNIT_LABEL.sub(rb'\1 t="str">\2<v>\%d</v>' % (3 if self.units == "SI" else 4), data)
        super().writestr(zipfile.ZipInfo(name, _FIXED_TIME), data, zipfile.ZIP_DEFLATED, 3)


def save(book: Any, file: BinaryIO, mark: str, first_sheet: str, units: str = "US") -> None:
    """`mark` says what kind of file this is, so that only its like replaces it."""
    book.properties.creator, book.properties.keywords = f"xl-drip {__version__}", mark
    book.active = book[first_sheet]
    for sheet in book.worksheets:
        sheet.sheet_view.tabSelected = sheet.title == first_sheet
    with _Archive(file, "w") as archive:
        archive.units, archive.book = units, book
        ExcelWriter(book, archive).write_data()
