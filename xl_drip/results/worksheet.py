"""Figures as they are worked out, each with its equation or source."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from xl_drip.results.declared import ResultName
from xl_drip.results.result import Table

_Value = TypeVar("_Value")


class Worksheet(dict[ResultName, Any]):
    def __init__(self) -> None:
        super().__init__()
        self.sources: dict[ResultName, str] = {}
        self.warnings: list[str] = []

    def enter(self, name: ResultName, value: _Value, source: str) -> _Value:
        self[name], self.sources[name] = value, source
        return value


def table_of(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """Rows as columns. A column of text, or with gaps, keeps its Python objects."""
    listed = list(zip(*rows, strict=True)) or [()] * len(columns)
    return {
        name: np.array(values, object if any(value is None or isinstance(value, str) for value in values) else None)
        for name, values in zip(columns, listed, strict=True)
    }


def table_of_records(records: Sequence[Mapping[str, Any]]) -> Table:
    """A column that no record fills is left out. A number that some lack is NaN there."""
    table = {}
    for name in dict.fromkeys(name for record in records for name in record):
        values = [record.get(name) for record in records]
        if any(isinstance(value, str) for value in values):
            table[name] = np.array(values, object)
        elif any(value is not None for value in values):
            table[name] = np.array([np.nan if value is None else value for value in values])
    return table
