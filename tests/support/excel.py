"""A stand-in for Excel with the built add-in loaded: its VBA is interpreted, and reaches Python through xlwings."""

import re
import tempfile
from functools import cache
from importlib import import_module
from pathlib import Path

import openpyxl
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, error

from tests.support.pywin32 import Com, com_server, to_python, to_vba
from xl_drip.addin import FILE_NAME
from xl_drip.addin.build import built_addin
from xl_drip.addin.ribbon import ribbon


@cache
def built_modules():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FILE_NAME)
        path.write_bytes(built_addin())
        with ExcelFile(path) as addin:
            return {name: addin.get_module(name).replace("\r\n", "\n") for name in addin.module_names()}


class Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, control_id):
        self.control_id = control_id

    @member
    def ID(self):
        return self.control_id


class Ribbon(VBAObject):
    vba_type_name = "IRibbonUI"

    def __init__(self):
        self.invalidated = []

    @method
    def InvalidateControl(self, control_id):
        self.invalidated.append(control_id)


class Server(VBAObject):
    """In place of xlwings' DLL: calls go straight to the object that its server would hand out."""

    def __init__(self):
        self.python, self.down = com_server().XLPython(), False

    @method
    def Module(self, name):
        return name

    @method
    def SetAttr(self, module, name, value):
        setattr(import_module(module), name, to_python(value))

    @method
    def CallUDF(self, module, name, arguments):
        if self.down:
            raise error(1000, "Python process exited before it was possible to create the interface object.")
        return to_vba(self.python.CallUDF(module, name, to_python(arguments)))


def _supply(owner, name, getter, *parameters, kind="method", setter=None):
    """A member of Excel's that the model lacks, or has only in part."""
    owner._vba_members[name.lower()] = MemberSpec(name, kind, getter, setter, parameters=parameters)


class PageSetup(VBAObject):
    def __init__(self, sheet):
        self.sheet = sheet


def _excel(part):
    return getattr(part, "book", part).application.stand_in


def _open(books, Filename, *_):
    return books.application.stand_in.open(Filename)


def _rename(sheet, name):
    """The model's own renaming leaves defined names behind."""
    old = re.compile(rf"(?<![\w ])'?{sheet.name}'?!")
    for entry in sheet.book.names_.entries:
        entry.name, entry.refers_to = (old.sub(f"'{name}'!", text) for text in (entry.name, entry.refers_to))
    sheet.vba_set("Name", name)


def _copy_sheets(sheets, Before=MISSING, After=MISSING):
    """The model cannot copy a group of sheets, so they are moved: the source is closed unsaved in any case."""
    source, application = sheets.book, sheets.book.application
    assert all(sheet.visible == -1 for sheet in source.sheets_), "Excel copies only visible sheets as a group"
    if After is MISSING:
        target = application.workbooks_.vba_get("Add")
        target.sheets_.clear()
        target._stylesheet = source.stylesheet
    else:
        target = After.book
        if target.protection:
            raise error(1004, "Workbook is protected and cannot be changed.")
    at = len(target.sheets_) if After is MISSING else target.sheets_.index(After) + 1
    for sheet in list(source.sheets_):
        if any(other.name.lower() == sheet.name.lower() for other in target.sheets_):
            _rename(sheet, f"{sheet.name} (2)")
    taken = {entry.name.lower() for entry in target.names_.entries}
    for entry in source.names_.entries:
        if entry.name.lower() not in taken:
            entry.book = target
            target.names_.entries.append(entry)
    target.sheets_[at:at] = source.sheets_
    for sheet in source.sheets_:
        sheet.book = target
    source.sheets_ = []
    target.calculator.rebuild()
    return EMPTY


def _export_pdf(sheet, *arguments):
    Path(arguments[1]).write_bytes(b"%PDF of " + sheet.name.encode())
    return EMPTY


def _record(name):
    def record(application, *arguments):
        application.stand_in.calls.append((name, *map(to_python, arguments)))
        return application.stand_in.answers.get(name, EMPTY)

    return record


_OPEN = "Filename UpdateLinks ReadOnly Format Password WriteResPassword IgnoreReadOnlyRecommended Origin Delimiter"
_PDF = "Type Filename Quality IncludeDocProperties IgnorePrintAreas OpenAfterPublish"
_supply(
    _model.Workbooks,
    "Open",
    _open,
    *_OPEN.split(),
    "Editable",
    "Notify",
    "Converter",
    "AddToMru",
    "Local",
    "CorruptLoad",
)
_supply(_model.Sheets, "Copy", _copy_sheets, "Before", "After")
_supply(_model.Worksheet, "ExportAsFixedFormat", _export_pdf, *_PDF.split())
_supply(_model.Worksheet, "PageSetup", PageSetup, kind="property")
_supply(PageSetup, "PrintArea", None, kind="property", setter=lambda self, area: setattr(self.sheet, "printed", area))
_supply(_model.Range, "Calculate", lambda cell: _excel(cell.sheet).recalculate(cell))
_supply(_model.Application, "Hwnd", lambda _: 1.0, kind="property")
_supply(_model.Application, "Path", lambda _: "/Applications/Microsoft Excel.app", kind="property")
_supply(_model.Application, "Caller", lambda application: application.stand_in.caller, kind="property")
_supply(_model.Application, "ActiveProtectedViewWindow", lambda app: app.stand_in.protected_view, kind="property")
_supply(_model.Application, "Volatile", _record("Volatile"), "Volatile")
_supply(_model.Application, "GetSaveAsFilename", _record("GetSaveAsFilename"), "InitialFilename", "FileFilter")
_supply(
    _model.Application,
    "MacroOptions",
    _record("MacroOptions"),
    "Macro",
    "Category",
    "Description",
    "ArgumentDescriptions",
)
_model.Application._vba_members["run"].getter = lambda application, macro, *values: application.stand_in.run(
    macro, *values
)


class Excel:
    def __init__(self, mac=False, settings=None):
        self.model, self.server = ExcelApplication(), Server()
        self.application = self.model.application
        self.application.stand_in = self
        self.calls, self.answers, self.formulas = [], {}, {}
        self.caller, self.protected_view = EMPTY, NOTHING
        script = type("Script", (VBAObject,), {})
        _supply(script, "Task", lambda _, *parts: self.calls.append(("AppleScriptTask", *parts)), "a", "b", "c")
        script._vba_members["task"].default = True
        supplied, host = {"xlpy": self.server, "applescripttask": script()}, self.model.interpreter.host
        host.global_object = lambda name, own=host.global_object: supplied.get(name) or own(name)
        for name, source in built_modules().items():
            if name == "xlwings":
                source = self._without_dll(source, settings or {})
            if name not in ("ThisWorkbook", "Sheet1"):
                self.model.add_module(self._for(source, mac), name=name)

    @staticmethod
    def _for(source, mac):
        source = source.replace('Environ("HOME")', '"/Users/one"')  # the interpreter has no environment
        return strip_directives(re.sub(r"(?m)^Attribute .*\n", "", source), constants={"Mac": mac})

    @staticmethod
    def _without_dll(source, settings):
        """The interpreter loads no DLL and opens no file, so the server and the settings file are stood in for."""
        source = re.sub(r"(?ms)^Function (XLPy|GetConfigFromFile|GetConfigFilePath)\(.*?^End Function", "", source)
        cases = "".join(
            f'If key = "{key}" Then value = "{value}": GetConfigFromFile = True\n' for key, value in settings.items()
        )
        reader = f"Function GetConfigFromFile(path, key, value)\n{cases}End Function\n"
        return f"{source}\n{reader}Function GetConfigFilePath()\nEnd Function\n"

    def add_events(self):
        """ThisWorkbook's code as a plain module: the interpreter connects no events, so tests raise them."""
        source = built_modules()["ThisWorkbook"].replace("Private Sub", "Public Sub").replace("WithEvents ", "")
        self.model.add_module("Public addinIsAddin, addinSaved", name="Addin")
        self.model.add_module(self._for(source.replace("Me.", "addin"), False) + "\n", name="Events")

    def run(self, macro, *values):
        book, _, name = macro.rpartition("!")
        assert book in ("", FILE_NAME)
        return self.model.interpreter.run(name, list(values))

    def open(self, path):
        book = self.application.workbooks_.Open(Filename=str(path))
        stored = openpyxl.load_workbook(path, read_only=True)
        for sheet in book.sheets_:
            sheet.visible = -1 if stored[sheet.name].sheet_state == "visible" else 0
        book.active_sheet_index = stored.index(stored.active)
        stored.close()
        return book

    @property
    def book(self):
        """The active workbook, as VBA's objects."""
        return Com(self.application.active_book)

    def cell(self, sheet, address):
        return self.book.Worksheets(sheet).Range(address)

    def said(self):
        """What message boxes have shown since this was last asked."""
        texts = [prompt for _, prompt, _, _ in self.model.dialogs]
        self.model.dialogs.clear()
        return "\n".join(texts)

    def press(self, control_id):
        """Through the callback that the ribbon names for this control."""
        (control,) = (each for each in ribbon().iter() if each.get("id") == control_id)
        self.run(control.get("onAction"), Control(control_id))
        return self.said()

    def enter(self, name, *arguments, cell=None):
        """A cell function's value. An argument is a value, a range, or ... for one left out."""
        cell = to_vba(cell or self.book.Worksheets(1).Range("Z1"))
        self.formulas[cell.vba_get("Address")] = name, arguments
        return self.recalculate(cell, store=True)

    def recalculate(self, cell, store=False):
        if cell.vba_get("Address") not in self.formulas:
            return EMPTY
        name, arguments = self.formulas[cell.vba_get("Address")]
        self.caller = cell
        values = [
            MISSING if each is ... else each if type(each).__name__ == "VBAErrorValue" else to_vba(each)
            for each in arguments
        ]
        answer = self.run(name, *values)
        if store and type(answer).__name__ == "VBAErrorValue":
            cell.vba_set("Value", answer)
        return to_python(answer)
