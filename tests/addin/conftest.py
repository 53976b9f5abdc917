import pytest

from xl_drip.addin.places import MAC, WINDOWS, Places


def laid_out(system, folder):
    """A user's folders as Excel leaves them, with spaces, & and accents in their path."""
    home = folder / "Zoë & José"
    if system == WINDOWS:
        environment = {"USERPROFILE": home, "APPDATA": home / "AppData/Roaming", "LOCALAPPDATA": home / "AppData/Local"}
        (home / "AppData/Roaming/Microsoft/Excel").mkdir(parents=True)
    else:
        environment = {"HOME": home}
        (home / "Library/Containers/com.microsoft.Excel/Data").mkdir(parents=True)
    python = home / ("env/Scripts/python.exe" if system == WINDOWS else "env/bin/python")
    environment = {name: str(path) for name, path in environment.items()}
    return Places(system, environment, python, "cp1252" if system == WINDOWS else "mac_roman")


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(params=[WINDOWS, MAC])
def places(request, tmp_path):
    return laid_out(request.param, tmp_path)


@pytest.fixture
def windows(tmp_path):
    return laid_out(WINDOWS, tmp_path)
