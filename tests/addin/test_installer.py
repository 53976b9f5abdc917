"""install_addin.py on Windows and Mac folder layouts. Here venv and pip are stood in for; test_packaging runs them."""

import ast
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import install_addin
from tests.addin.conftest import files_in
from xl_drip.addin import install


@pytest.fixture
def installer(places, monkeypatch):
    """Makes an Installation. A command that holds a word in `failing` fails."""

    def run(command, failure):
        if make.failing in command:
            raise install_addin.InstallError(failure)
        if "venv" in command:
            for name in ("python", "xl-drip"):
                (program := make().program(command[-1], name)).parent.mkdir(exist_ok=True)
                program.write_text(str(program), "utf-8")
        return getattr(install, command[-1])(replace(places, python=command[0])) if "addin" in command else ""

    def make(home=None):
        return install_addin.Installation(places.system, places.environment, home)

    make.failing = None
    monkeypatch.setattr(install_addin, "run", run)
    return make


def test_it_needs_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(install_addin.__file__).read_text())))
    imported = {n.module for n in nodes if isinstance(n, ast.ImportFrom)} | {
        n.names[0].name for n in nodes if isinstance(n, ast.Import)
    }
    assert imported and {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names


def test_running_it_again_upgrades_and_uninstall_removes_only_its_own(installer, places):
    installer().install(".")
    (places.home / "Tools/python-mine").mkdir(parents=True)
    (places.home / "Tools/python-mine/notes.txt").write_bytes(b"mine")
    installer(places.home / "Tools").install(".")
    (environment,) = installer().environments()
    assert install.read_settings(places)[places.interpreter_key] == str(installer().program(environment, "python"))
    assert installer().command.read_text("utf-8") == str(installer().program(environment, "xl-drip"))
    installer().uninstall()
    assert files_in(places.home) == {"Tools/python-mine/notes.txt": b"mine"}


@pytest.mark.parametrize("step", ["venv", "pip", "--version", "addin"])
def test_a_failure_leaves_the_earlier_install_working(installer, places, step):
    installer().install(".")
    before, installer.failing = files_in(places.home), step
    with pytest.raises(install_addin.InstallError):
        installer().install(".")
    assert files_in(places.home) == before


def test_the_microsoft_stores_python_is_refused(windows, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12")
    with pytest.raises(install_addin.InstallError, match="Microsoft Store"):
        install_addin.Installation(windows.system, windows.environment).install(".")


def test_another_programs_command_is_left_alone(installer):
    installer().command.parent.mkdir(parents=True)
    installer().command.write_bytes(b"theirs")
    assert "left alone" in installer().install(".")
    installer().uninstall()
    assert installer().command.read_bytes() == b"theirs"
