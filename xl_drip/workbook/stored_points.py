"""Store in each chart the points and words that it refers to. Only a program that calculates looks them up."""

import re
from html import escape, unescape
from typing import Any

from openpyxl.utils import range_boundaries

_REFERENCE = re.compile(r"<(num|str)Ref><f>([^<]*)</f>.*?</\1Ref>", re.S)


def _cells(book: Any, reference: str) -> tuple[int, list[tuple[int, Any]]] | None:
    """How many cells a reference has, and the place and value of each that is filled."""
    name, _, address = unescape(reference).rpartition("!")
    name = name[1:-1].replace("''", "'") if name.startswith("'") else name
    try:
        cells, (left, top, right, bottom) = book[name]._cells, range_boundaries(address)
        places = [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
    except (KeyError, ValueError, TypeError):  # a firm's own chart may refer to a name, or to another workbook
        return None
    found = [(index, cells[place].value) for index, place in enumerate(places) if place in cells]
    return len(places), [(index, getattr(value, "stored", value)) for index, value in found if value is not None]


def with_points(book: Any, chart: str) -> str:
    def stored(match: re.Match[str]) -> str:
        kind, reference = match.groups()
        if (found := _cells(book, reference)) is None:
            return match[0]
        count, values = found
        if kind == "num":
            texts = [(index, repr(value)) for index, value in values if type(value) in (int, float)]
        else:
            texts = [(index, escape(str(value), False)) for index, value in values] or [(0, " ")]
        points = "".join(f'<pt idx="{index}"><v>{text}</v></pt>' for index, text in texts)
        cache = f'{"<formatCode>General</formatCode>" * (kind == "num")}<ptCount val="{count}"/>{points}'
        return f"<{kind}Ref><f>{reference}</f><{kind}Cache>{cache}</{kind}Cache></{kind}Ref>"

    return _REFERENCE.sub(stored, chart)
