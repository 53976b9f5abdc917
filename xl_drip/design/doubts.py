"""What is said of inputs that are allowed, but that may mislead."""

from collections.abc import Iterator, Mapping
from typing import Any

from xl_drip.design import units as u
from xl_drip.design.design import Design
from xl_drip.design.key import Key
from xl_drip.design.keys import KEYS
from xl_drip.design.labels import trade_size_notes
from xl_drip.design.lists import typed_rows
from xl_drip.design.numerals import is_blank, read_number
from xl_drip.design.own_block import COMPENSATING_UP_TO, own_values
from xl_drip.errors import InputError, Note

_TIE = 5e-10
_DOUBTED = {"hose_id", *(name for name, key in KEYS.items() if key.usual or key.doubtful_to)}

NO_KD = Note(
    "kd is empty, so the emitters' barbs lose nothing and the answer is too good. Usual: 0.1 in tape, 0.2 to "
    "1.3 in dripline. Type it, or 0."
)
NO_CV = Note(
    "cv is empty, so every emitter is taken as alike and the uniformity is too good. Usual: 0.03 to 0.07. "
    "Type it, or 0."
)


def _of_one_value(key: Key, typed: Any, value: Any, design: Design) -> Iterator[str]:
    if key.quantity is None:
        return
    if key.usual and not key.usual[0] - _TIE <= key.quantity.unit["US"].from_si(value) <= key.usual[1] + _TIE:
        yield f"{key.name}: {design.show(key.quantity, value)} is unusual. Check it and its unit."
    if (
        key.doubtful_to
        and 0 < abs(100 * value) <= key.doubtful_to + _TIE
        and not (isinstance(typed, str) and _has_a_unit(typed))
    ):
        shown = design.show(key.quantity, value)
        meant = u.significant(1e4 * value)
        yield (
            f"{key.name}: {u.significant(100 * value)} is read as {shown}, but looks like a fraction. For {meant} %, "
            f'type {meant}; or type "{shown}" to confirm it.'
        )
    if key.name == "hose_id":
        yield from trade_size_notes(typed, value, design.units, design.hose_type)


def _has_a_unit(text: str) -> bool:
    return ":" in text or bool(read_number(text)[1])


def of_typed_values(design: Design) -> Iterator[str]:
    for name in (name for name in design.typed if name in _DOUBTED and name in design.stated):
        yield from _of_one_value(KEYS[name], design.typed[name], getattr(design, name), design)
    if design.blocks:
        for cells, row in zip(typed_rows(KEYS["blocks"], design.typed["blocks"]), design.blocks, strict=True):
            for column, cell in zip(KEYS["blocks"].columns, cells, strict=True):
                if not is_blank(cell) and column.name in row:
                    yield from _of_one_value(column, cell, row[column.name], design)


def _left_empty(design: Design, own: Mapping[str, Any]) -> Iterator[str]:
    """`own` is what a block gives for itself."""
    known = design.stated | own.keys()
    if known.isdisjoint({"kd", "barb_length", "barb_blockage", "riser_id"}):
        yield NO_KD
    if "cv" not in known:
        yield NO_CV
    if own.get("exponent", design.exponent) <= COMPENSATING_UP_TO and "compensation_pressure" not in known:
        usual = f"{design.show(u.PRESSURE, 40e3, 1)} to {design.show(u.PRESSURE, 100e3, -1)}"
        yield Note(
            f"compensation_pressure is empty, so the emitters keep their flow at any pressure. Usual: {usual}. Type "
            "it, or 0."
        )


def of_empty_inputs(design: Design) -> Iterator[str]:
    """Those whose absence makes the answer look better than it is."""
    for row in design.blocks or ({},):
        try:
            yield from _left_empty(design, own_values(row, design.typed.get("own_emitters")))
        except InputError:  # its emitter is not in the catalogue, which the task will say by the block's name
            return
