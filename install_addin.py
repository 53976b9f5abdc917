"""Install xl-drip for this user: its own Python environment, the xl-drip command, and the Excel add-in.

Run it again to upgrade. It needs only the standard library, and no administrator.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import traceback
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

OLDEST_PYTHON = (3, 11)
_OURS = "installed-by-xl-drip.txt"  # only a folder that holds this is ever removed
_DOWNLOAD = (
    'Install the "Windows installer (64-bit)" from python.org, even on an ARM computer, and run this file with that.'
)


class InstallError(Exception):
    """What went wrong, and what to do."""


def run(command: list[str | Path], failure: str) -> str:
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONUTF8": "1"})
    said, complaint = (text.decode("utf-8", "replace").strip() for text in (done.stdout, done.stderr))
    if done.returncode:
        raise InstallError("\n".join([*(complaint or said).splitlines()[-12:], failure]).strip())
    return said


def _check_python_for_windows() -> None:
    if "windowsapps" in sys.base_prefix.lower():
        raise InstallError(
            f"This is the Microsoft Store's Python, which hides the files it writes from Excel. {_DOWNLOAD}"
        )
    kinds = {"win32": "32-bit", "win-arm64": "ARM64"}
    if kind := kinds.get(sysconfig.get_platform()):
        raise InstallError(f"This Python is {kind}, for which some of the packages are not made. {_DOWNLOAD}")


class Installation:
    """Each install gets a new environment, so the earlier one works until the new one is complete."""

    def __init__(self, system: str, environment: Mapping[str, str], home: Path | None = None) -> None:
        self.windows = system == "win32"
        self.search_path = environment.get("PATH", "").split(";" if self.windows else ":")
        user = Path(environment.get("USERPROFILE" if self.windows else "HOME") or Path.home())
        if self.windows:
            data = Path(environment.get("LOCALAPPDATA") or user / "AppData/Local")
            self.command = data / "Microsoft/WindowsApps/xl-drip.exe"  # a folder that Windows has on every PATH
        else:
            data = user / ("Library/Application Support" if system == "darwin" else ".local/share")
            self.command = user / ".local/bin/xl-drip"
        self.record = data / "xl-drip/home.txt"  # where the environments are, so that --home is said only once
        self.earlier_home = Path(self.record.read_text("utf-8")) if self.record.is_file() else self.record.parent
        self.home = home.resolve() if home else self.earlier_home

    def program(self, environment: Path, name: str) -> Path:
        return environment / (f"Scripts/{name}.exe" if self.windows else f"bin/{name}")

    def _xl_drip(self, environment: Path, *arguments: str, failure: str = "") -> str:
        return run([self.program(environment, "python"), "-I", "-X", "utf8", "-m", "xl_drip", *arguments], failure)

    def environments(self) -> list[Path]:
        marks = {mark for home in (self.earlier_home, self.home) for mark in home.glob(f"python-*/{_OURS}")}
        return [mark.parent for mark in sorted(marks, key=lambda mark: mark.stat().st_mtime, reverse=True)]

    def _command_is_ours(self) -> bool:
        copies = (self.program(environment, "xl-drip") for environment in self.environments())
        return self.command.is_file() and any(
            copy.is_file() and copy.read_bytes() == self.command.read_bytes() for copy in copies
        )

    def _place_command(self, environment: Path) -> str:
        program = self.program(environment, "xl-drip")
        if os.path.lexists(self.command) and not self._command_is_ours():
            return f'{self.command} is another program\'s, and is left alone. The command is "{program}".'
        try:
            self.command.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(program, self.command)
        except OSError as error:
            return f'{self.command} could not be written ({error.strerror}). The command is "{program}".'
        if self.command.parent in map(Path, self.search_path):
            return "The command is installed. Try: xl-drip --help"
        return f'The command is "{self.command}". Add its folder to your PATH, and xl-drip alone will do.'

    def _remove(self, environment: Path) -> None:
        """The mark goes last, so that what a running program holds is removed the next time."""
        for entry in environment.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry, ignore_errors=True)
            elif entry.name != _OURS:
                with suppress(OSError):
                    entry.unlink()
        if [entry.name for entry in environment.iterdir()] == [_OURS]:
            shutil.rmtree(environment, ignore_errors=True)

    def install(self, source: str) -> str:
        if self.windows:
            _check_python_for_windows()
        earlier = self.environments()
        for folder in (self.home, self.record.parent):
            folder.mkdir(parents=True, exist_ok=True)
        new = self.home / f"python-{uuid.uuid4().hex[:8]}"
        new.mkdir()  # not mkdtemp: made from an administrator's terminal, its folder would be closed to Excel
        (new / _OURS).write_text("install_addin.py removes this folder when it upgrades or uninstalls.\n")
        try:
            run([sys.executable, "-m", "venv", new], "Python's venv module is missing. Install the whole of Python.")
            pip: list[str | Path] = [self.program(new, "python"), "-m", "pip", "--disable-pip-version-check"]
            run([*pip, "install", "-q", source], "The packages could not be installed. Check the network connection.")
            if self.windows and not any(new.glob("**/xlwings64-*.dll")):
                raise InstallError(f"xlwings came without the DLLs that Excel needs. {_DOWNLOAD}")
            self._xl_drip(new, "--version", failure="The new installation does not start.")
            said = self._xl_drip(new, "addin", "install")
        except BaseException:
            self._remove(new)
            raise
        self.record.write_text(str(self.home), "utf-8")
        said += f"\n{self._place_command(new)}"
        for environment in earlier:
            self._remove(environment)
        return said

    def uninstall(self) -> str:
        environments = self.environments()
        if not environments:
            return "xl-drip is not installed here."
        working = [each for each in environments if self.program(each, "xl-drip").is_file()]
        said = self._xl_drip(working[0], "addin", "uninstall") if working else ""
        if self._command_is_ours():
            self.command.unlink()
        for environment in environments:
            self._remove(environment)
        if left := self.environments():
            raise InstallError(f"{left[0]} is in use. Quit Excel, and run this again.")
        self.record.unlink(missing_ok=True)
        for folder in (self.home, self.record.parent):
            with suppress(OSError):  # it may hold something of the user's
                folder.rmdir()
        return f"{said}\nxl-drip is uninstalled.".strip()


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uninstall", action="store_true", help="remove what this put in place")
    parser.add_argument("--home", type=Path, help="the folder for xl-drip's own Python")
    parser.add_argument("--source", default=str(Path(__file__).resolve().parent), help="a folder, wheel or git URL")
    chosen = parser.parse_args(arguments)
    if sys.version_info < OLDEST_PYTHON:
        print("xl-drip needs Python {}.{} or later. Install that, and run this with it.".format(*OLDEST_PYTHON))
        return 2
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # an old Windows console cannot show every sign
    try:
        installation = Installation(sys.platform, os.environ, chosen.home)
        if not chosen.uninstall:
            print("Installing xl-drip. This takes a minute or two.", flush=True)
        print(installation.uninstall() if chosen.uninstall else installation.install(chosen.source))
    except (InstallError, OSError) as error:
        kept = "" if chosen.uninstall else "\nAny earlier installation is as it was."
        print(f"{error}{kept}", file=sys.stderr)
        return 2
    return 0


def main_in_its_own_window() -> int:
    """A double-click opens a window that closes when this ends, so it waits until the result has been read."""
    try:
        return main()
    except Exception:
        traceback.print_exc()
        return 1
    finally:
        with suppress(EOFError):
            input("\nPress Enter to close.")


def was_double_clicked() -> bool:
    """Command Prompt sets PROMPT, and Explorer does not. Under PowerShell this is true too, and costs one Enter."""
    at_a_keyboard = sys.stdin is not None and sys.stdin.isatty()
    return sys.platform == "win32" and at_a_keyboard and len(sys.argv) == 1 and "PROMPT" not in os.environ


if __name__ == "__main__":
    sys.exit(main_in_its_own_window() if was_double_clicked() else main())
