import pytest

from tests.support.excel import Excel


@pytest.fixture
def excel():
    """An Excel with one new workbook."""
    found = Excel()
    found.model.add_workbook()
    return found


@pytest.fixture
def designed(excel):
    """The same after New Design, with a hose short enough for the model to be quick."""
    assert excel.press("new_design") == ""
    excel.cell("Input", "length").Value = 30.0
    return excel
