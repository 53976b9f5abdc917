"""What a type checker makes of a program that uses xl-drip."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests import generated
from tests.support.tools import ROOT, needed

PROGRAM = """
from xl_drip import solve
result = solve({})
design = result.design
print(result.inlet_pressure + result.si["du"], design.spacing * 2, design.replaced(length=3.0).shown("length"))
result.inlet_presure  # wrong
result.si["du_lqq"]  # wrong
result.shown("flow")  # wrong
design.hose_idd  # wrong
design.length * 2  # wrong
design.replaced(lenght=3.0)  # wrong
design.shown("lenght")  # wrong
"""


@pytest.mark.parametrize("module", generated.MODULES, ids=lambda path: path.parent.name)
def test_the_declarations_are_up_to_date(module):
    assert module.read_text("utf-8") == generated.MODULES[module](), "run python -m tests.generated"


def test_a_misspelt_name_or_arithmetic_on_an_empty_input_is_an_error(tmp_path):
    needed("mypy", find_spec("mypy"))
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    found = {int(line.partition("program.py:")[2].partition(":")[0]) for line in said if ": error:" in line}
    assert found == {number for number, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("wrong")}
