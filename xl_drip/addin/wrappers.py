"""The VBA that is generated: a wrapper and help for each cell function, and the Compute button's labels."""

from xl_drip.design.keys import KEYS
from xl_drip.design.task_table import TASKS
from xl_drip.udfs import FUNCTIONS
from xl_drip.udfs.registry import CellFunction

SERVER = "xl_drip.macros.server"
_LONGEST_HELP = 255  # all that MacroOptions takes


def _literal(text: str) -> str:
    """In ASCII, because VBA's source is read in the computer's own code page."""
    if len(text) > _LONGEST_HELP:
        raise ValueError(f"Excel takes {_LONGEST_HELP} characters of help, and this has {len(text)}: {text}")
    letters = (letter.replace('"', '""') if letter.isascii() else f'" & ChrW({ord(letter)}) & "' for letter in text)
    return f'"{"".join(letters)}"'


def _wrapper(function: CellFunction) -> str:
    """Every argument is optional, so that Python can say which is missing."""
    names = [argument.name for argument in function.arguments]
    return (
        f"Public Function {function.name}({', '.join(f'Optional {name} As Variant' for name in names)}) As Variant\n"
        f'    {function.name} = DripCall("{function.name}", {function.design_arguments}, Array({", ".join(names)}))\n'
        "End Function\n"
    )


def functions_module() -> str:
    return "\n".join(["Option Explicit\n", *map(_wrapper, FUNCTIONS.values())])


def _help(function: CellFunction) -> str:
    texts = ("Optional. " * argument.optional + argument.help for argument in function.arguments)
    return (
        f'    Application.MacroOptions Macro:="{function.name}", Category:="Drip", _\n'
        f"        Description:={_literal(function.help)}, ArgumentDescriptions:=Array( _\n        "
        + ", _\n        ".join(map(_literal, texts))
        + ")"
    )


def facts_module() -> str:
    return "\n".join(
        [
            "Option Explicit\nOption Private Module\n",
            f'Public Const DRIP_SERVER As String = "{SERVER}"\n',
            "Public Function DripButtonFor(ByVal task As String) As String",
            '    Select Case Replace(LCase(Trim(task)), " ", "_")',
            *(f'        Case "{name}": DripButtonFor = "{task.button}"' for name, task in TASKS.items()),
            f'        Case "": DripButtonFor = "{TASKS[KEYS["task"].default].button}"',
            '        Case Else: DripButtonFor = "Compute"',
            "    End Select\nEnd Function\n",
            "Public Sub DripRegisterHelp()\n    On Error Resume Next",
            *map(_help, FUNCTIONS.values()),
            "End Sub\n",
        ]
    )
