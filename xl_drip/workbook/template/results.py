"""The result sheets, empty: their headings, formats and charts."""

from typing import Any

from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.styles import Alignment

from xl_drip.files.grid import column_letters
from xl_drip.results.figures import BERNOULLI_COLUMNS
from xl_drip.tasks.system.figures import COLUMNS
from xl_drip.workbook import plan
from xl_drip.workbook.charts import Trace, add_chart
from xl_drip.workbook.farm_sheets import HEADING_HEIGHT
from xl_drip.workbook.page import LAST_ROW, Area
from xl_drip.workbook.plan import Panel
from xl_drip.workbook.styles import DEEP, GREEN, GREY, ORANGE, RED, merged, new_sheet, rule_filled_rows, styled
from xl_drip.workbook.template.inputs import name_range


def note_cell(name: str) -> str:
    return f"'{plan.SOLVED}'!$B${plan.NOTE_ROW[name]}"


def add_head(sheet: Any, width: int, answer: bool = True) -> None:
    merged(sheet, plan.TITLE_ROW, width, "title")
    styled(sheet, plan.SUBTITLE_ROW, 1, "note")
    if plan.SOLVED in sheet.parent:
        styled(sheet, plan.BANNER_ROW, 1, "banner", f"={note_cell('banner')}")
    if answer:
        merged(sheet, plan.ANSWER_ROW, width, "answer")


def add_panel(sheet: Any, panel: Panel, right: int = 0, named: bool = True) -> None:
    right = right or panel.value_column + 1
    styled(sheet, panel.top, panel.left, "heading", panel.title, right)
    for name, row in panel.rows.items():
        sheet.cell(row, panel.left, panel.figures[name].label)
        styled(sheet, row, panel.value_column, "value")
        if right > panel.value_column + 1:
            styled(sheet, row, panel.value_column + 2, "note")
        if named:
            name_range(sheet, f"result_{name}", f"${column_letters(panel.value_column)}${row}")
    rule_filled_rows(sheet, Area(panel.top + 1, panel.left, panel.bottom, right))


def add_table(
    sheet: Any, title_row: int, heading_row: int, left: int, title: str, numeric: list[bool], bottom: int = LAST_ROW
) -> None:
    right = left + len(numeric) - 1
    styled(sheet, title_row, left, "heading", title, right)
    for column, is_number in enumerate(numeric, left):
        styled(sheet, heading_row, column, "number heading" if is_number else "text heading")
    sheet.row_dimensions[heading_row].height = HEADING_HEIGHT
    sheet.print_title_rows = f"{heading_row}:{heading_row}"
    rule_filled_rows(sheet, Area(heading_row + 1, left, bottom, right))


def _trace(name: str, colour: str, marker: str = "", in_legend: bool = True) -> Trace:
    left = plan.SERIES_LEFT[name]
    return Trace(
        plan.SOLVED, Area(1, left, 3 if marker else plan.CHART_POINTS + 1, left + 1), colour, marker, in_legend
    )


def points_trace(name: str, colour: str, marker: str = "", **look: Any) -> Trace:
    left = plan.POINTS_LEFT[name]
    return Trace(plan.POINTS, Area(1, left, plan.POINT_SERIES[name] + 1, left + 1), colour, marker, **look)


def chart_titles(chart: str) -> tuple[str, str, str]:
    """The cells that hold its title and its axes'."""
    row = plan.TITLES.index(chart) + 1
    return f"'{plan.POINTS}'!$B${row}", f"'{plan.POINTS}'!$B${row + 1}", f"'{plan.POINTS}'!$B${row + 2}"


def _pressure_chart(sheet: Any, area: Area) -> None:
    traces = (
        _trace("downhill", DEEP, in_legend=False),
        _trace("uphill", ORANGE, in_legend=False),
        _trace("inlet", GREY, "circle"),
        _trace("lowest", RED, "diamond"),
        _trace("highest", GREEN, "triangle"),
    )
    add_chart(sheet, area, "Pressure Distribution", note_cell("x_title"), note_cell("y_title"), traces)


def add_summary(book: Any) -> None:
    sheet = new_sheet(book, plan.SUMMARY, (33, 13, 10, 2, 31, 13, 8), pages_tall=1)
    right = plan.SUMMARY_CHART.right
    add_head(sheet, right)
    traces = (
        points_trace("first_line", DEEP, in_legend=False),
        points_trace("second_line", ORANGE, in_legend=False),
        points_trace("circles", GREY, "circle"),
        points_trace("lowest", RED, "diamond"),
        points_trace("highest", GREEN, "triangle"),
    )
    add_chart(sheet, plan.SUMMARY_CHART, *chart_titles("summary"), traces)
    for left, title in ((1, "Results"), (plan.SUMMARY_INPUTS_LEFT, "Inputs")):
        styled(sheet, plan.SUMMARY_LISTS, left, "heading", title, left + 2)
        rows = Area(plan.SUMMARY_LISTS + 1, left, plan.SUMMARY_LISTS + plan.SUMMARY_SLOTS, left + 2)
        for row in range(rows.top, rows.bottom + 1):
            styled(sheet, row, left + 1, "value")
        rule_filled_rows(sheet, rows)
    styled(sheet, plan.WARNINGS_TOP, 1, "heading", "Warnings and Notes", right)
    for slot in range(1, plan.WARNING_SLOTS + 1):
        merged(sheet, plan.WARNINGS_TOP + slot, right, "paragraph")


def add_computations(book: Any) -> None:
    sheet = new_sheet(book, plan.COMPUTATIONS, [11.5] * (2 * plan.PRINTED_WIDTH), landscape=True)
    add_head(sheet, plan.PRINTED_WIDTH)
    for panel in plan.PANELS:
        add_panel(sheet, panel, named=panel is not plan.KEY_VALUES)
    _pressure_chart(sheet, plan.CHART)
    for side, left in plan.TABLE_LEFT.items():
        title = f"{side.title()} Bernoulli Table"
        add_table(sheet, plan.TABLE_TITLE_ROW, plan.TABLE_HEADING_ROW, left, title, [True] * len(BERNOULLI_COLUMNS))
        styled(sheet, plan.TABLE_TITLE_ROW + 1, left, "note")


def add_block(book: Any) -> None:
    right = plan.MANIFOLD_CHART.right
    sheet = new_sheet(book, plan.BLOCK, [11.5] * right, landscape=True)
    add_head(sheet, right)
    add_panel(sheet, plan.LOSSES)
    traces = _trace("manifold", DEEP), _trace("row_minimum", ORANGE)
    add_chart(
        sheet, plan.MANIFOLD_CHART, "Manifold Pressure", note_cell("manifold_x_title"), note_cell("y_title"), traces
    )
    add_table(sheet, plan.MANIFOLD_TITLE_ROW, plan.MANIFOLD_TITLE_ROW + 1, 1, "Manifold Table", [True] * right)


def add_field_map(book: Any) -> None:
    right, top = plan.MAP_COLUMNS + 1, plan.MAP_HEADING_ROW
    sheet = new_sheet(book, plan.FIELD_MAP, [13, *[5.3] * plan.MAP_COLUMNS], True, pages_tall=1)
    add_head(sheet, right)
    styled(sheet, top - 1, 1, "note")
    styled(sheet, top, 1, "text heading")
    for column in range(2, right + 1):
        cell = styled(sheet, top, column, "number heading")
        cell.alignment = Alignment(horizontal="right", shrink_to_fit=True)
    scale = ColorScaleRule("num", 90, "E8825D", "num", 100, "FAFAFA", "num", 110, "5B9BD5")
    sheet.conditional_formatting.add(Area(top + 1, 2, top + plan.MAP_ROWS, right).address(), scale)


def add_package(book: Any) -> None:
    for name, panels, table, title, columns, _ in plan.PACKAGE:
        widths = list(columns.values()) or [42, 14, 11, 48]
        sheet = new_sheet(book, name, widths, landscape=len(widths) > 4)
        add_head(sheet, len(widths), answer=False)
        for panel in panels:
            add_panel(sheet, panel, len(widths))
        if table:
            top = plan.FIXED[name].bottom - 1
            add_table(sheet, top, top + 1, 1, title, [bool(COLUMNS[column].quantity) for column in columns])
