"""The buttons that bring in new sheets."""

import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from xl_drip.addin import doctor
from xl_drip.addin.help import write_help
from xl_drip.addin.places import Places
from xl_drip.examples import examples
from xl_drip.files.catches import CATCHES, FORM
from xl_drip.files.writing import write_whole
from xl_drip.macros.live import LiveBook
from xl_drip.workbook.blank import example_inputs, write_template
from xl_drip.workbook.field_form import write_form
from xl_drip.workbook.template import SHEETS


@contextmanager
def scratch_file(suffix: str) -> Iterator[Path]:
    """A path that Excel may use; on a Mac that is only inside its sandbox."""
    within = Places.here().settings.parent if sys.platform == "darwin" else None
    with tempfile.TemporaryDirectory(dir=within, ignore_cleanup_errors=True) as folder:
        yield Path(folder, f"drip-{uuid.uuid4().hex[:8]}{suffix}")


def copy_in(live: LiveBook, write: Callable[[BinaryIO], None], new_book: bool) -> None:
    """Write a workbook, and copy its sheets all at once, so that they refer to each other and not to the file."""
    with scratch_file(".xlsx") as path:
        write_whole(path, write)
        source = live.app.books.open(str(path), update_links=False, add_to_mru=False)
        try:
            live.change("DripCopySheets", source.name, "" if new_book else live.book.name)
        finally:
            source.close()


def new_design(live: LiveBook, example: int | None = None) -> str | None:
    typed = example_inputs(None if example is None else list(examples())[example])
    taken = bool(live.find(SHEETS))
    copy_in(live, lambda file: write_template(file, typed), taken)
    return "A workbook holds one design, so the new one is in a new workbook." if taken else None


def field_form(live: LiveBook, units: str) -> str | None:
    taken = bool(live.find((FORM, CATCHES)))
    copy_in(live, lambda file: write_form(file, units), taken)
    return "A workbook holds one field form, so the new one is in a new workbook." if taken else None


def show_help(live: LiveBook) -> None:
    copy_in(live, write_help, new_book=True)


def check_installation(live: LiveBook) -> str:
    return doctor.report(doctor.examine(Places.here()))
