"""Offer a workbook of an earlier format the new sheets and inputs."""

from typing import BinaryIO

from xl_drip.errors import DripError
from xl_drip.files.sheet_design import INPUT
from xl_drip.macros.live import LiveBook
from xl_drip.macros.open_design import OpenDesign
from xl_drip.macros.sheets import copy_in
from xl_drip.workbook import plan
from xl_drip.workbook.file_writer import save
from xl_drip.workbook.page import Page
from xl_drip.workbook.styles import new_book, styled
from xl_drip.workbook.template import mark_sheets
from xl_drip.workbook.template.farm import add_farm_sheets
from xl_drip.workbook.upgrade import NEW_KEYS_TITLE, quoted_sheet, upgrades

_OFFERED = len(plan.NOTES) + 1, 1  # the cell of the Solved sheet which says that the user has been asked
_OFFER = (
    "The results are written. This workbook is from an earlier xl-drip. Add the new sheets and inputs to it?\n\n"
    "No cell moves, so your inputs, your own sheets and their references stay as they are. "
    "If not now, the Upgrade Workbook button does it later."
)


def _write_new_sheets(file: BinaryIO) -> None:
    book = new_book()
    add_farm_sheets(book)
    mark_sheets(book, plan.NEW_IN_FORMAT_2)
    for name in plan.LISTINGS:
        styled(book[name], plan.BANNER_ROW, 1, "banner")
    book[plan.PLAN].sheet_state = "visible"  # a workbook must show one
    save(book, file, "xl-drip sheets", plan.PLAN)


def is_offered_and_wanted(live: LiveBook, design: OpenDesign) -> bool:
    """Asks once in a workbook's life. The press ends at the question, and is made again if the answer is yes."""
    if not design.is_old or (live.value(plan.SOLVED, *_OFFERED) and not live.has_answers):
        return False
    page = Page(plan.SOLVED)
    page.set(*_OFFERED, "upgrade offered")
    live.write([page])
    live.confirm(_OFFER)
    return True


def upgrade(live: LiveBook, design: OpenDesign) -> str:
    """The sheets come last, for they mark the workbook as done: a press that fails half way can be made again."""
    if not live.situation().takes_sheets:
        raise DripError(f"{live.name} cannot take new sheets. Unprotect the workbook, or save it as an .xlsx.")
    for edits, page in upgrades(design.stored):
        live.edit(page.sheet, edits)
        live.write([page])
    solved = live.book.sheets[design.sheets[plan.SOLVED] - 1].name
    copy_in(live, _write_new_sheets, new_book=False)
    live.find(plan.NEW_IN_FORMAT_2)
    for name in plan.LISTINGS:
        live.enter(name, f"A{plan.BANNER_ROW}", f"={quoted_sheet(solved)}!$B${plan.NOTE_ROW['banner']}")
    live.bring_to_front(INPUT)
    live.write([Page(plan.PLAN, visible=False)])
    return (
        f'The workbook is up to date. The new inputs are at the foot of the Input sheet, under "{NEW_KEYS_TITLE}", '
        "and the lists' new columns are at the right of the Tables sheet."
    )


def upgrade_workbook(live: LiveBook) -> str:
    design = OpenDesign(live)
    design.need_results()
    return upgrade(live, design) if design.is_old else "This workbook is up to date already."
