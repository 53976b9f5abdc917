"""The calculator in two spreadsheet programs, neither of which stored its values."""

import subprocess
from html import escape
from pathlib import Path

import ironcalc
import openpyxl

from tests.support.tools import libreoffice

ANSWER = 3, 1


def named_cells(path):
    """The row and column of each name on the first sheet: the inputs, and the results."""
    sheet = openpyxl.load_workbook(path, read_only=True).worksheets[0]
    places = {
        name: openpyxl.utils.cell.coordinate_to_tuple(found.attr_text.partition("!")[2].replace("$", ""))
        for name, found in sheet.defined_names.items()
        if not name.startswith("Drip")
    }
    results = {name.removeprefix("result_"): at for name, at in places.items() if name.startswith("result_")}
    return {name: at for name, at in places.items() if not name.startswith("result_")}, results | {"answer": ANSWER}


class IronCalc:
    def __init__(self, path):
        self.model, (self.inputs, self.results) = ironcalc.load_from_xlsx(str(path), "en", "UTC"), named_cells(path)

    def solve(self, design):
        """Every input that the design leaves out is emptied."""
        assert design.keys() <= self.inputs.keys()
        for name, place in self.inputs.items():
            if (value := design.get(name)) is None:
                self.model.clear_cell_contents(0, *place)
            elif isinstance(value, str):
                self.model.update_cell_with_text(0, *place, value)
            else:
                self.model.update_cell_with_number(0, *place, value)
        self.model.evaluate()
        return {name: self.model.get_cell_value(0, *place) for name, place in self.results.items()}

    def values(self, sheet=None):
        cells = self.model.get_all_cells()
        return [self.model.get_cell_value(*place) for place in cells if sheet in (None, place[0])]


def in_ironcalc(path, designs):
    return list(map(IronCalc(path).solve, designs))


# A line of the job is "row column n number", "row column t text", "row column e" to empty, or "row column ?" to read.
_MACRO = """
Sub Main
    Dim hidden(0) As New com.sun.star.beans.PropertyValue
    hidden(0).Name = "Hidden" : hidden(0).Value = True
    On Error GoTo Done
    book = StarDesktop.loadComponentFromURL("{book}", "_blank", 0, hidden())
    book.enableAutomaticCalculation(False)
    Open "{folder}/job.txt" For Input As #1
    Open "{folder}/answers.txt" For Output As #2
    Do While Not EOF(1)
        Line Input #1, entry
        If entry = "calculate" Then
            book.calculateAll()
        Else
            parts = Split(entry, Chr(9))
            cell = book.Sheets(0).getCellByPosition(Val(parts(1)) - 1, Val(parts(0)) - 1)
            If parts(2) = "n" Then cell.setValue(Val(parts(3)))
            If parts(2) = "t" Then cell.setString(parts(3))
            If parts(2) = "e" Then cell.clearContents(23)
            If parts(2) = "?" And cell.FormulaResultType2 = 1 Then Print #2, "n" & Str(cell.Value)
            If parts(2) = "?" And cell.FormulaResultType2 <> 1 Then Print #2, "t" & cell.String
        End If
    Loop
Done:
    Close
    StarDesktop.terminate()
End Sub
"""
_MODULE = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
    'script:language="StarBasic">{}</script:module>'
)


def in_libreoffice(path, designs, folder):
    inputs, results = named_cells(path)
    lines = []
    for design in designs:
        for name, (row, column) in inputs.items():
            kind = "e" if (value := design.get(name)) is None else "t" if isinstance(value, str) else "n"
            lines.append(f"{row}\t{column}\t{kind}\t{value}")
        lines += ["calculate", *(f"{row}\t{column}\t?" for row, column in results.values())]
    (folder / "job.txt").write_text("\n".join(lines) + "\n", "utf-8")
    (folder / "book.xlsx").write_bytes(Path(path).read_bytes())
    command, profile = libreoffice()
    if not (module := profile / "user/basic/Standard/Module1.xba").exists():
        subprocess.run([*command, "--terminate_after_init"], check=True, capture_output=True, timeout=120)
    macro = _MACRO.format(book=(folder / "book.xlsx").as_uri(), folder=folder.as_uri())
    module.write_text(_MODULE.format(escape(macro)))
    subprocess.run([*command, "macro:///Standard.Module1.Main"], check=True, capture_output=True, timeout=500)
    said = (folder / "answers.txt").read_text("utf-8", "replace").splitlines()
    assert len(said) == len(designs) * len(results)
    values = iter(float(line[1:]) if line[0] == "n" else line[1:] for line in said)
    return [{name: next(values) for name in results} for _ in designs]
