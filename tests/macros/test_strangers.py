"""The add-in among what users really have: a cloud drive, old and protected workbooks, and faults to report."""

from pathlib import Path
from unittest import mock

import pytest

from tests.macros.conftest import on_both_systems
from tests.macros.test_buttons import settings, titles
from tests.macros.test_cells import VALUE_ERROR, explained
from tests.support.excel import Control
from tests.support.pywin32 import to_vba
from xl_drip import __version__, load, solve
from xl_drip.macros.wire import cells_in
from xl_drip.workbook.template import SHEETS

CLOUD = "https://example.sharepoint.com/sites/Farm/Shared Documents"


@on_both_systems
def test_exports_with_workbooks_open_from_the_cloud(designed, tmp_path):
    designed.book.model.path, designed.book.model.name = CLOUD, "North.xlsx"
    designed.answers["GetSaveAsFilename"] = str(tmp_path / "out.xlsx")
    assert designed.press("export_report").startswith("Wrote") and solve(load(tmp_path / "out.xlsx")).emitters == 30
    suggested = Path(next(call[1] for call in designed.calls if call[0] == "GetSaveAsFilename"))
    assert suggested.name == "North-report.xlsx" and suggested.parent.is_dir()
    designed.answers["GetSaveAsFilename"] = f"{CLOUD}/out.pdf"
    assert "folder on this computer" in designed.press("export_summary")
    (synced := tmp_path / "North.xlsx").write_bytes(b"the open workbook")
    designed.answers["GetSaveAsFilename"] = str(synced)
    assert "never written over" in designed.press("export_report")


@on_both_systems
@pytest.mark.parametrize("name", ["Old.xls", "Catches.csv", "Protected.xlsx"])
def test_a_workbook_that_cannot_take_the_sheets_is_left_alone(excel, name):
    (theirs := excel.book).model.name = name
    if name == "Protected.xlsx":
        theirs.Protect(Structure=True)
    assert "in a new workbook" in excel.press("new_design")
    assert (titles(excel), theirs.Worksheets.Count, len(excel.model.workbooks())) == (list(SHEETS), 1, 2)


def test_a_failure_shows_its_cause_which_the_dll_puts_first(excel):
    excel.server.down = "ImportError: DLL load failed\n" + '  File "win32com/server/policy.py", line 1\n' * 30
    assert "ImportError: DLL load failed" in excel.press("compute")
    assert excel.enter("DRIP_F", 5.0) == VALUE_ERROR and "ImportError: DLL load failed" in explained(excel)


def test_with_the_automatic_work_off_nothing_is_written_unasked(designed):
    designed.run("DripAutomatic", Control("automatic"), False)
    designed.server.down, task = True, designed.cell("Input", "task")
    designed.run("DripSheetOpened", to_vba(designed.book.Worksheets("Summary")))
    designed.run("DripSheetChanged", to_vba(task.Worksheet), to_vba(task))
    assert (designed.said(), designed.run("DripIsAutomatic")) == ("", False)
    designed.run("DripAutomatic", Control("automatic"), True)
    designed.run("DripSheetOpened", to_vba(designed.book.Worksheets("Summary")))
    assert "could not reach" in designed.said()


def test_cells_travel_whatever_they_hold(excel):
    excel.cell(1, "B2:F2").Value = [[-0.5, 1.5e-7, True, "a\x1eb\x1fc\nd", 45_000.0]]
    excel.cell(1, "F2").NumberFormat, excel.cell(1, "G2").Formula = "d-mmm", "=NA()"
    cells = cells_in(excel.run("DripRead", excel.book.Name, 1, 100))
    assert list(cells.stored.rows[2].values()) == [-0.5, 1.5e-7, True, "a b c\nd", 45_000, "#N/A"]
    assert (str(cells.shown.at(2, 6)), cells.formulas) == ("2023-03-15 00:00:00", {(2, 7)})


def checked(excel):
    return {row[0]: row[1:] for row in excel.book.ActiveSheet.UsedRange.Value}


@on_both_systems
def test_check_installation_tries_everything_and_touches_nothing(excel):
    (theirs := excel.book).Worksheets(1).Range("A1").Value = "mine"
    before = settings(excel)
    assert "You may send it to us" in excel.press("check")
    lines = checked(excel)
    tried = ["New Design", "Compute", "Export Summary", "Export Report"]
    tried += [] if excel.mac else ["A cell function with arguments", "A cell function that follows the Input sheet"]
    assert [lines[name][0] for name in tried] == ["Passed"] * len(tried) and lines["xl-drip"][1] == __version__
    assert (len(excel.model.workbooks()), titles(excel), settings(excel)) == (2, ["Drip Check"], before)
    assert (theirs.Worksheets.Count, theirs.Worksheets(1).UsedRange.Value) == (1, "mine")


def test_check_installation_catches_a_wrong_answer_and_logs_a_fault(excel, fault_log):
    with (
        mock.patch("xl_drip.macros.server._call", return_value=5.0),
        mock.patch("xl_drip.macros.trial.compute", side_effect=KeyError("a slip of ours")),
    ):
        assert "FAILED: Compute" in excel.press("check")
    lines = checked(excel)
    assert lines["A cell function with arguments"][1].startswith("Excel has 5.0 where Python has")
    assert fault_log.name in lines["Compute"][1] and "KeyError: 'a slip of ours'" in fault_log.read_text()
