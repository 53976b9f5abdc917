"""Build, install and check the Excel add-in."""

from pathlib import Path

PROJECT = "xl_drip"
FILE_NAME = f"{PROJECT}.xlam"


def template_text(name: str) -> str:
    """A file of templates/, which is inside the package when installed and beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "templates" if (package / "templates").is_dir() else package.parent / "templates"
    return (folder / name).read_text(encoding="utf-8")
