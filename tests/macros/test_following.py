"""Cell functions that follow the Input sheet, inside Excel's chain of calculation."""

import pytest
from pyopenvba.exceptions import VBARuntimeError

from tests.macros.test_cells import VALUE_ERROR
from tests.support.excel_model import CircularReference
from tests.support.pywin32 import to_vba
from xl_drip.workbook.template.inputs import ROW


@pytest.fixture
def following(designed):
    """Excel has started with the add-in, and three cells count the design's emitters."""
    designed.add_events()
    designed.run("Workbook_Open")
    for row in (1, 2, 3):
        designed.enter("DRIP_RESULT", ..., "emitters", cell=designed.cell(1, f"A{row}"))
    return designed


def readings(excel):
    """How often the length was read since this was last asked."""
    length = excel.cell("Input", "length")
    read = [cells.first for cells in excel.read_by_functions if cells.sheet is length.model.sheet]
    excel.read_by_functions.clear()
    return sum(area.top <= length.Row <= area.bottom and area.left <= length.Column <= area.right for area in read)


def test_the_stand_in_refuses_what_excel_refuses_of_a_function(excel):
    excel.model.add_module(
        'Function Reads()\nReads = Range("Y1:Z2").Value2\nEnd Function\n'
        'Function Writes()\nRange("A1").Value = 1\nEnd Function',
        name="Naughty",
    )
    with pytest.raises(CircularReference):
        excel.enter("Reads")
    with pytest.raises(VBARuntimeError):
        excel.enter("Writes")


@pytest.mark.parametrize(
    ("sheet", "address"),
    [("Input", "I4"), ("Input", "E20"), ("Input", "L7"), ("Input", "C400"), ("Tables", "D2"), ("Emitters", "P9")],
)
def test_it_may_be_typed_beside_the_design(designed, sheet, address):
    cell = designed.cell(sheet, address)
    cell.Value = "so that the used range holds it"
    assert designed.enter("DRIP_RESULT", ..., "emitters", cell=cell) == 30


@pytest.mark.parametrize(("sheet", "address"), [("Input", "kd"), ("Tables", "A9"), ("Emitters", "E8")])
def test_among_the_designs_own_cells_it_is_refused_plainly(designed, sheet, address):
    cell = designed.cell(sheet, address)
    cell.Value = 1.0
    assert designed.enter("DRIP_INLET_P", cell=cell) == VALUE_ERROR
    assert f"own cells on the {sheet} sheet. Move it" in designed.run("DripMessageOf", to_vba(cell))


def test_the_users_notes_and_columns_beside_it_are_not_read(designed):
    designed.cell("Input", "D:D").Insert()
    designed.cell("Input", "D4").Value = "Last year"
    designed.cell("Input", "K4:K5").Value = [["Value"], ["mine"]]
    assert designed.enter("DRIP_RESULT", ..., "emitters", cell=designed.cell("Input", f"D{ROW['length']}")) == 30
    read = [cells.first for cells in designed.read_by_functions if cells.sheet.name == "Input"]
    assert {column for area in read for column in range(area.left, area.right + 1)} == {1, 2, 3, 5}


def test_one_recalculation_reads_the_sheet_once(following):
    inputs = following.book.Names("DripInputs").RefersToRange
    following.enter("DRIP_RESULT", inputs, "emitters", cell=following.cell(1, "A4"))
    readings(following)
    assert (following.calculate(), readings(following)) == ([30] * 4, 1)
    following.cell("Input", "length").Value = 20.0
    assert (following.calculate(), readings(following)) == ([20] * 4, 1)


def test_a_data_table_changes_an_input_with_no_event(following):
    for length in (10.0, 20.0, 40.0):
        following.cell("Input", "length").Value = length
        assert following.calculate(raise_event=False) == [length] * 3


@pytest.mark.parametrize("between", ["time passes", "a macro has turned events off"])
def test_a_reading_that_no_event_ended_is_not_used_later(following, between):
    following.recalculate(to_vba(following.cell(1, "A3")))  # as the Function Wizard does
    following.cell("Input", "length").Value = 10.0
    following.wait(2 * (between == "time passes"))
    following.application.enable_events = between == "time passes"
    assert following.calculate() == [10] * 3


def test_an_input_that_excel_has_not_yet_calculated_is_no_default_and_is_not_kept(following):
    (kd := following.cell("Input", "kd")).Formula = "=1/2"
    following.uncalculated.append(to_vba(kd))
    assert following.recalculate(to_vba(following.cell(1, "A1"))) == VALUE_ERROR
    following.uncalculated.clear()
    assert following.recalculate(to_vba(following.cell(1, "A2"))) == 30


def test_two_workbooks_follow_their_own_designs(following):
    following.press("new_design")
    following.enter("DRIP_RESULT", ..., "emitters", cell=following.cell("Input", "L7"))
    assert following.calculate() == [30, 30, 30, 500]
