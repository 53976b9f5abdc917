"""A checked design."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from xl_drip.design.keys import KEYS
from xl_drip.design.units import Quantity


class Design:
    """Every key as an attribute, in SI: its typed value, its default, or None. Frozen."""

    task: str
    units: str
    given: str  # of the task's "one of" keys, the one that counts
    typed: Mapping[str, Any]  # as the user wrote it, unused keys included
    stated: frozenset[str]  # the keys in use that were typed, or came from the catalogue
    notes: tuple[str, ...]
    working_range: tuple[float | None, float | None] = (None, None)  # the catalogue emitter's pressures

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__.update(values)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a design is frozen; use replaced()")

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def replaced(self, **changes: Any) -> "Design":
        return Design(self.__dict__ | changes)

    def show(self, quantity: Quantity, value: float, rounding: int = 0) -> str:
        return quantity.show(value, self.units, rounding)

    def shown(self, name: str) -> str:
        """A key's value and unit, for a message."""
        quantity = KEYS[name].quantity
        assert quantity
        return self.show(quantity, getattr(self, name))


for _key in KEYS.values():
    setattr(Design, _key.name, _key.si_default)
