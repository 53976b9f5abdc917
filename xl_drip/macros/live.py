"""Read and write a workbook that is open in Excel, through xlwings and the add-in's own VBA."""

import math
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from xl_drip.addin import FILE_NAME
from xl_drip.errors import DripError
from xl_drip.files.grid import ERRORS, Grid, as_shown, error_cell, error_text
from xl_drip.files.reading import MOST_CELLS
from xl_drip.workbook.filling import marked_area
from xl_drip.workbook.page import Area, Page, Patch, cell_text, runs
from xl_drip.workbook.pages import origin


def refused_by_excel(reason: object) -> DripError:
    way_out = "Finish editing any cell, unprotect the workbook and its sheets, and press the button again."
    return DripError(f"Excel refused a change. {way_out}\n\n({str(reason)[:300]})")


def _as_entered(value: Any) -> Any:
    """Excel reads what is written as if it were typed, so text needs the apostrophe that keeps it text."""
    return f"'{cell_text(value)}" if isinstance(value, str) and value else "" if value is None else value


def _joined(patches: Iterable[Patch]) -> list[Patch]:
    """Patches that lie one under another as one, because every call to Excel is slow."""
    joined: list[Patch] = []
    for top, left, rows in patches:
        last = joined[-1] if joined else None
        if last and (last.top + len(last.rows), last.left, len(last.rows[0])) == (top, left, len(rows[0])):
            last.rows.extend(rows)
        else:
            joined.append(Patch(top, left, list(rows)))
    return joined


class LiveBook:
    def __init__(self, book: Any) -> None:
        self.book, self.app = book, book.app
        self._found: dict[str, tuple[Any, Area | None]] = {}

    def run(self, macro: str, *arguments: Any) -> Any:
        return self.app.macro(f"{FILE_NAME}!{macro}")(*arguments)

    def change(self, macro: str, *arguments: Any) -> None:
        if reason := self.run(macro, *arguments):
            raise refused_by_excel(reason)

    def find(self, roles: Iterable[str]) -> dict[str, Any]:
        """Those of our sheets that the workbook has, known by their markers."""
        roles = list(roles)
        lines = self.run("DripFindSheets", self.book.name, "\t".join(roles)) or ""
        for role, position, refers_to in (line.split("\t") for line in lines.splitlines()):
            self._found[role] = self.book.sheets[int(position) - 1], marked_area(refers_to)
        return {role: self._found[role][0] for role in roles if role in self._found}

    @staticmethod
    def stored(sheet: Any) -> Grid:
        """A sheet's values as its cells hold them."""
        used = sheet.used_range
        if math.prod(used.shape) > MOST_CELLS:
            raise DripError(f"Sheet {sheet.name} is past the limit of {MOST_CELLS:,} cells. Delete its unused rows.")
        grid = Grid.of(sheet.name, used.options(ndim=2, err_to_str=True).value, used.row, used.column)
        for row, cells in grid.rows.items():
            for column, value in cells.items():
                if isinstance(value, Decimal):  # a currency format has rounded it to four places
                    cells[column] = sheet.range((row, column)).api.Value2
                elif shown := error_text(value):  # one that xlwings has no name for
                    cells[column] = shown if shown in ERRORS.values() else "#VALUE!"
        return grid

    @classmethod
    def _formats(cls, sheet: Any, column: int, rows: list[int]) -> dict[int, str]:
        """A range whose cells differ has no format, so halve it until they agree."""
        shared = sheet.range(Area(rows[0], column, rows[-1], column).address()).number_format
        if isinstance(shared, str) or len(rows) == 1:
            return dict.fromkeys(rows, shared)
        half = len(rows) // 2
        return cls._formats(sheet, column, rows[:half]) | cls._formats(sheet, column, rows[half:])

    @classmethod
    def shown(cls, sheet: Any, stored: Grid) -> Grid:
        """Those values as they are meant: 2% where the cell shows it, and an error as an error."""
        grid = Grid(stored.name, {row: dict(cells) for row, cells in stored.rows.items()})
        numbers: dict[int, list[int]] = {}
        for row, cells in grid.rows.items():
            for column, value in cells.items():
                if isinstance(value, str) and value in ERRORS.values():
                    cells[column] = error_cell(value)
                elif type(value) in (int, float):
                    numbers.setdefault(column, []).append(row)
        for column, rows in numbers.items():
            for row, number_format in cls._formats(sheet, column, rows).items():
                grid.rows[row][column] = as_shown(grid.rows[row][column], number_format)
        return grid

    @staticmethod
    def formula_cells(sheet: Any) -> set[tuple[int, int]]:
        used = sheet.used_range
        formulas = used.formula
        grid = Grid.of("", [[formulas]] if isinstance(formulas, str) else formulas, used.row, used.column)
        return {(row, column) for row, column, text in grid.texts() if text.startswith("=")}

    def _dress(self, page: Page, down: int, across: int) -> None:
        """Formats go through VBA in one call: sent from Python, Excel would read them in the user's language."""
        steps = [("format", area.moved(down, across).address(), shown) for area, shown in page.formats]
        steps += [("height", f"{a + down}:{b + down}", f"{page.heights[a]:g}") for a, b in runs(page.heights)]
        steps += [("print", page.print_area(down, across), "")] if page.printed else []
        steps += [("show" if page.visible else "hide", "", "")] if page.visible is not None else []
        if steps:
            self.change("DripDress", self.book.name, page.sheet, "\n".join(map("\t".join, steps)))

    def bring_to_front(self, role: str) -> None:
        self.change("DripDress", self.book.name, role, "front")

    def save_pdf(self, role: str, path: Path) -> None:
        """Not by xlwings, which hides and shows the user's other sheets to do it."""
        self.change("DripDress", self.book.name, role, f"pdf\t{path}")

    def write(self, pages: list[Page]) -> None:
        """Write pages to sheets that have been found."""
        origins = {page.sheet: origin(page.sheet, self._found[page.sheet][1]) for page in pages}
        for page in pages:
            sheet, (down, across) = self._found[page.sheet][0], origins[page.sheet]
            for area in page.cleared:
                sheet.range(area.moved(down, across).address()).clear_contents()
            self._dress(page, down, across)  # first, for a number put in a cell formatted as text would become text
            for top, left, rows in _joined(page.patches):
                area = Area(top, left, top + len(rows) - 1, left + len(rows[0]) - 1).moved(down, across)
                sheet.range(area.address()).raw_value = [list(map(_as_entered, row)) for row in rows]
