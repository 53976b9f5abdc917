"""The log of xl-drip's own faults, for a user to send to us."""

import os
import platform
import sys
import time
import traceback
from pathlib import Path

LOG = Path(".xl_drip", "faults.log")  # in the user's home folder
_MOST_KEPT = 200_000  # bytes of earlier faults


def logged(error: BaseException) -> Path | None:
    """Add the fault to the log, and return where that is; None if it cannot be written."""
    release = sys.modules["xl_drip"].__version__  # not imported, for every layer may log
    heading = f"{time.ctime()}, xl-drip {release}, Python {platform.python_version()}, {platform.platform()}"
    entry = "".join([f"--- {heading}\n", *traceback.format_exception(error), "\n"]).encode("utf-8", "replace")
    try:
        path = Path(os.environ.get("XL_DRIP_LOG") or Path.home() / LOG)
        path.parent.mkdir(exist_ok=True)
        if path.is_file() and path.stat().st_size > 2 * _MOST_KEPT:
            path.write_bytes(path.read_bytes()[-_MOST_KEPT:])
        with path.open("ab") as file:
            file.write(entry)
    except (OSError, RuntimeError):
        return None
    return path
