"""xlwings' real Windows layer on any system: pywin32 is stubbed, and COM objects are pyOpenVBA's model of Excel."""

import ctypes
import datetime
import sys
from decimal import Decimal
from functools import cache
from unittest import mock

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    VBAArray,
    VBACurrency,
    VBADate,
    VBAErrorValue,
    VBAInt,
)

_STUBBED = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process", "win32timezone"),
    *("win32com", "win32com.client", "win32com.server", "win32com.server.dispatcher", "win32com.server.policy"),
    *("win32com.server.util", "xlwings._win32patch"),
)


class com_error(Exception):
    pass


def _not_wrapped(value):
    """A mock would record each call, and the benchmark would count that as Python's time."""
    raise ValueError("argument is not a wrapped COM object")


@cache
def com_server():
    """xlwings' server module, with the Windows engine in place."""
    import xlwings

    if sys.platform == "win32":
        from xlwings import com_server

        return com_server
    stubs = {name: mock.MagicMock() for name in _STUBBED}
    stubs["pywintypes"].configure_mock(TimeType=datetime.datetime, com_error=com_error)
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["win32com"].server.util.unwrap = _not_wrapped
    stubs["win32com"].client = stubs["win32com.client"]
    stubs["win32com.client"].configure_mock(CDispatch=Com, DispatchBaseClass=Com)
    stubs["xlwings._win32patch"].CoClassBaseClass = Com
    sys.modules.update(stubs)
    with mock.patch.multiple(ctypes, create=True, **dict.fromkeys(("oledll", "windll", "PyDLL"), mock.DEFAULT)):
        from xlwings import _xlwindows, com_server
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    return com_server


def to_python(value):
    """A VBA value as pywin32 delivers it."""
    if value is EMPTY or value is NOTHING or value is NULL:
        return None
    if value is MISSING:
        return -2147352572
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    if isinstance(value, VBAArray):
        down, *across = (range(low, high + 1) for low, high in value.bounds)
        if across:
            return tuple(tuple(to_python(value.get([row, column])) for column in across[0]) for row in down)
        return tuple(to_python(value.get([row])) for row in down)
    if isinstance(value, VBAObject):
        return Com(value)
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, VBACurrency):
        return Decimal(str(value))
    return int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    """A Python value as pywin32 sends it, which is only these types."""
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], list | tuple):
            items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
            return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
        return VBAArray([(0, len(value) - 1)], items=[to_vba(cell) for cell in value])
    if isinstance(value, Com):
        return value.__dict__["model"]
    if isinstance(value, datetime.datetime):
        return VBADate.from_datetime(value)
    if type(value) is int:
        return VBAInt(value, "Long")
    assert value is None or isinstance(value, str | float | bool), f"COM cannot carry {value!r}"
    return EMPTY if value is None else value


class Com:
    """One object of the model, as a COM client sees it. Every call is counted."""

    calls = 0

    def __init__(self, model):
        self.__dict__["model"] = model

    @staticmethod
    def _done(action, *arguments):
        Com.calls += 1
        try:
            return to_python(action(*arguments))
        except VBARuntimeError as error:
            raise com_error(str(error)) from error

    def _member(self, name, *values, **named):
        named = {key.lower(): to_vba(value) for key, value in named.items() if value is not None}
        return self._done(self.model.vba_get, name, [to_vba(value) for value in values], named)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        member = self.model.vba_member(name)
        if member and (member.kind == "method" or name in ("Range", "Item")):
            return lambda *values, **named: self._member(name, *values, **named)
        return self._member(name)

    def __setattr__(self, name, value):
        self._done(self.model.vba_set, name, to_vba(value))

    def __call__(self, *values):
        return self._member("Item", *values)

    def __iter__(self):
        return map(to_python, self.model.vba_items())
