"""The buttons that write a file."""

import re
from pathlib import Path

from xl_drip.files.writing import REPORT, Kind, check_target, write_whole
from xl_drip.macros.live import LiveBook
from xl_drip.macros.open_design import OpenDesign
from xl_drip.macros.results import write_results
from xl_drip.macros.sheets import scratch_file
from xl_drip.tasks import solve
from xl_drip.workbook import plan
from xl_drip.workbook.report import write_report

_SUMMARY = Kind("summary", ".pdf", "%PDF")


def _ask_path(live: LiveBook, kind: Kind) -> Path | None:
    """Where the user wants it; Excel's dialog does not ask before replacing a file, so this does."""
    stem = re.sub(r"\.xl\w+$", "", live.book.name)
    if not (answer := live.run("DripAskPath", f"{stem}-{kind.name}{kind.suffix}", kind.suffix)):
        return None
    path = Path(answer if answer.lower().endswith(kind.suffix) else answer + kind.suffix)
    check_target(path, kind, force=True, inputs=[Path(book.fullname) for book in live.app.books])
    return path if not path.exists() or live.run("DripConfirm", f"{path.name} exists. Replace it?") else None


def export_summary(live: LiveBook) -> str | None:
    write_results(live, OpenDesign(live))
    if path := _ask_path(live, _SUMMARY):
        with scratch_file(_SUMMARY.suffix) as draft:
            live.save_pdf(plan.SUMMARY, draft)
            write_whole(path, lambda file: file.write(draft.read_bytes()))
    return f"Wrote {path}" if path else None


def export_report(live: LiveBook) -> str | None:
    result = solve(OpenDesign(live).inputs())
    if path := _ask_path(live, REPORT):
        write_report(result, path, force=True)
    return f"Wrote {path}" if path else None
