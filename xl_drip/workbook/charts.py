"""Native charts. They read fixed ranges, so a new result never needs them bound again."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from openpyxl.chart import ScatterChart, Series
from openpyxl.chart.data_source import StrData, StrRef, StrVal
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RichTextProperties

from xl_drip.files.grid import column_letters
from xl_drip.workbook.page import Area
from xl_drip.workbook.styles import DEEP


class Trace(NamedTuple):
    """A column of x and a column of y, with the name over the y."""

    sheet: str
    area: Area  # from the name's row
    colour: str
    marker: str = ""  # a symbol, for points without a line
    in_legend: bool = True


def _series(trace: Trace) -> Any:
    top, left, bottom, right = trace.area
    x, y = (f"'{trace.sheet}'!{Area(top + 1, column, bottom, column).address('$')}" for column in (left, right))
    series = Series(y, x)
    series.tx = SeriesLabel(strRef=StrRef(f"'{trace.sheet}'!${column_letters(right)}${top}"))
    series.smooth = False
    series.marker.symbol = trace.marker or "none"
    if trace.marker:
        series.graphicalProperties.line.noFill = True
        series.marker.size = 10 if trace.marker in ("diamond", "triangle") and bottom - top < 3 else 5
        series.marker.graphicalProperties = GraphicalProperties(
            solidFill=trace.colour, ln=LineProperties(solidFill=trace.colour)
        )
    else:
        series.graphicalProperties.line = LineProperties(solidFill=trace.colour, w=22_000)
    return series


def _axis_title(cell: str, rotation: int | None) -> Any:
    font = ParagraphProperties(defRPr=CharacterProperties(sz=1000, b=False))
    look = RichText(
        bodyPr=RichTextProperties(rot=rotation, vert="horz"), p=[Paragraph(pPr=font, endParaRPr=CharacterProperties())]
    )
    look.p[0].r = []
    return Title(tx=Text(strRef=StrRef(cell)), overlay=False, txPr=look)


def add_chart(sheet: Any, area: Area, title: str, x_title: str, y_title: str, traces: Iterable[Trace]) -> Any:
    """The axes' titles are references to cells."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.title = title_maker(title)
    chart.title.overlay = False
    chart.title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1200, b=True, solidFill=DEEP)
    chart.roundedCorners, chart.visible_cells_only = False, False
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill="D5DBDE"))
    chart.legend.position, chart.legend.overlay = "b", False
    traces = list(traces)
    chart.series = [_series(trace) for trace in traces]
    chart.legend.legendEntry = [
        LegendEntry(idx=i, delete=True) for i, trace in enumerate(traces) if not trace.in_legend
    ]
    chart.x_axis.axPos = "b"
    for axis, cell, rotation in ((chart.x_axis, x_title, None), (chart.y_axis, y_title, -5_400_000)):
        axis.title = _axis_title(cell, rotation)
        axis.delete, axis.crosses, axis.tickLblPos, axis.number_format = False, "min", "low", "General"
        axis.numFmt.sourceLinked = False
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E6EAEC"))
    corners = AnchorMarker(col=area.left - 1, row=area.top - 1), AnchorMarker(col=area.right, row=area.bottom)
    chart.anchor = TwoCellAnchor(_from=corners[0], to=corners[1])
    sheet.add_chart(chart)
    return chart


def store_chart_text(book: Any) -> None:
    """Store the text that titles and legends refer to; only Excel looks it up by itself."""
    for chart in (chart for sheet in book.worksheets for chart in sheet._charts):
        titles = [axis.title.tx for axis in chart._axes.values() if axis.title]
        for text in titles + [series.tx for series in chart.series]:
            if text and text.strRef and text.strRef.f:
                sheet, _, cell = text.strRef.f.rpartition("!")
                if sheet.strip("'") in book and ":" not in cell:
                    value = book[sheet.strip("'")][cell.replace("$", "")].value
                    text.strRef.strCache = StrData(ptCount=1, pt=[StrVal(idx=0, v=str(value or " "))])
