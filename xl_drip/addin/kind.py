"""How an add-in file says that it is ours, and of which release."""

from xl_drip import __version__
from xl_drip.addin.stock import XLWINGS_VERSION
from xl_drip.files.writing import Kind

ADDIN = Kind("add-in", ".xlam", "xl-drip add-in")
RELEASE = f"xl-drip {__version__} on xlwings {XLWINGS_VERSION}"
THIS_RELEASE = ADDIN._replace(mark=RELEASE)
