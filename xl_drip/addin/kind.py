"""How an add-in file says that it is ours, and of which release."""

import re
import zipfile
from html import unescape
from pathlib import Path

from xl_drip import __version__
from xl_drip.addin.stock import XLWINGS_VERSION
from xl_drip.files.writing import Kind

ADDIN = Kind("add-in", ".xlam", "xl-drip add-in")
RELEASE = f"xl-drip {__version__} on xlwings {XLWINGS_VERSION}"
THIS_RELEASE = ADDIN._replace(mark=RELEASE)


def built_in_python(addin: Path) -> str:
    """The Python that an installed add-in runs; none if it reads that from the settings."""
    if not ADDIN.made(addin):
        return ""
    with zipfile.ZipFile(addin) as archive:
        found = re.search("<dc:subject>(.*)</dc:subject>", archive.read(ADDIN.part).decode())
    return unescape(found[1]) if found else ""
