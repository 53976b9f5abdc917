import re

import pytest

from tests.generated import CALCULATOR, PAGES, TEMPLATE, fresh_calculator, fresh_page, fresh_template, parts_of
from tests.support.tools import ROOT

STALE = "run: python -m tests.generated"


def test_the_template_is_up_to_date():
    assert parts_of(TEMPLATE.read_bytes()) == parts_of(fresh_template()), STALE


def test_the_calculator_is_up_to_date():
    assert parts_of(CALCULATOR.read_bytes()) == parts_of(fresh_calculator()), STALE


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_a_page_is_up_to_date_and_its_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert text == fresh_page(page), STALE
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = (page.parent / target if target else page).read_bytes().decode(errors="replace")
        assert not heading or heading in [
            re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", linked)
        ]
