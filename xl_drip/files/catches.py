"""Field measurements: the field form, or any table with a flow column, or volume and minutes."""

from pathlib import Path

from xl_drip.design import units as u
from xl_drip.design.field_keys import CATCH_KEYS, FIELD_KEYS
from xl_drip.design.inputs import Inputs
from xl_drip.design.key import listed
from xl_drip.design.numerals import canonical, quoted
from xl_drip.files.grid import Grid
from xl_drip.files.reading import MOST_CSV_BYTES, fault, is_workbook, read_bytes
from xl_drip.files.sheet_design import KeyedRows, marker
from xl_drip.files.table import Records, read_grid, recogniser
from xl_drip.tasks.evaluation.readings import FieldData

FORM, CATCHES = "Field Form", "Catches"

_ALIASES = {
    "flow": ("flows", "flow_rate", "emitter_flow", "measured_flow", "discharge", "q"),
    "volume": ("catch_volume", "volume_caught", "vol"),
    "minutes": ("min", "mins", "time", "duration", "catch_time"),
    "pressure": ("p", "emitter_pressure"),
    "lateral": ("row",),
}
_BY_NAME = recogniser(CATCH_KEYS, {alias: name for name, aliases in _ALIASES.items() for alias in aliases})
_BY_UNIT = {"gph": "flow", "l/h": "flow", "lph": "flow", "ml/min": "flow", "ml": "volume", "seconds": "minutes"}
_BY_UNIT |= {"psi": "pressure", "kpa": "pressure", "bar": "pressure"}
_SUMMARIES = {"average", "ave", "avg", "mean", "total", "sum", "median", "minimum", "maximum", "std_dev"}


def recognise(text: str) -> tuple[str, str] | None:
    unit = canonical(text).strip("()[]")
    return (_BY_UNIT[unit], unit) if unit in _BY_UNIT else _BY_NAME(text)


def _implied_units(units: dict[str, str]) -> str:
    """Results come back in the system that the headings use."""
    for name in ("flow", "pressure"):
        quantity = CATCH_KEYS[name].quantity
        if quantity and name in units and (unit := u.find_unit(quantity.dimension, units[name])):
            return "US" if any(sign in unit.name.lower() for sign in ("g", "psi", "ft", "oz")) else "SI"
    return "US"


def field_data(form: Grid | None, grid: Grid, origin: Path, notes: list[str]) -> FieldData:
    records = Records(grid, recognise, CATCH_KEYS, origin)
    if not records.columns.keys() & {"flow", "volume"}:
        raise fault(origin, 'it has no column of catches. Head one "flow", or two "volume" and "minutes".')
    if records.strays and grid.delimiter:
        raise fault(origin, records.stray_text(min(records.strays)))
    if records.unknown:
        notes = [
            *notes,
            f"Not read, as unknown: the column {listed(map(quoted, list(records.unknown.values())[:20]), 'and')}.",
        ]
    catches, summaries = [], []
    for row, record in records.rows.items():
        if any(
            isinstance(text, str) and canonical(text).rstrip(".:") in _SUMMARIES for text in grid.rows[row].values()
        ):
            summaries.append(str(row))
        elif record:
            catches.append(records.inputs(row))
    if summaries:
        notes = [*notes, f"Not counted, as an average or total: row {listed(summaries[:20], 'and')}."]
    settings = KeyedRows(form, FIELD_KEYS).inputs() if form else Inputs()
    settings.setdefault("units", _implied_units(records.units))
    return FieldData(settings, catches, notes)


def read_field_data(path: Path) -> FieldData:
    content, form = read_bytes(path, MOST_CSV_BYTES), None
    if is_workbook(content):
        from xl_drip.files.xlsx import Book

        book = Book(path, content)
        titles = {role: book.title_of(role, marker(role)) for role in (FORM, CATCHES)}
        if form_title := titles[FORM]:
            form = book.grid(form_title)
            if catches_title := titles[CATCHES]:
                return field_data(form, book.grid(catches_title), path, [])
    grid, notes = read_grid(path, recognise)
    return field_data(form, grid, path, notes)
