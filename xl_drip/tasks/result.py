"""The released home of `Result`, which is in `xl_drip.results.result`."""

from xl_drip.results.result import Findings, Result, Table

__all__ = ["Findings", "Result", "Table"]
