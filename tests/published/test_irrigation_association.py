"""The Irrigation Association's sample problems."""

from tests.published.rows import Row, each
from xl_drip import udfs


def allowable():
    return udfs.DRIP_ALLOWABLE_DP(0.9, 0.03, 15, 0.5, 3)


def full_flow_friction():
    return udfs.DRIP_FRICTION(1.38, 0.5, 500, None, "friction=hazen_williams; hw_c=135")


ROWS = [
    Row("IA 1", "allowable difference, psi", 5.75, allowable, "0.01"),
    Row("IA 1", "lowest pressure, psi", 12.7, lambda: 15 - allowable() / 2.5, "0.01"),
    Row("IA 2", "friction with F = 0.36, psi", 4.93, lambda: 0.36 * full_flow_friction(), "1%"),
]


@each(ROWS)
def test_published(row):
    row.check()
