"""The last bits of a figure differ between processors. Nothing that is printed or chosen may follow them."""

import numpy as np
import pytest

from tests import generated
from tests.published import test_blocher, test_chapter_17, test_irrigation_association, test_neh
from tests.support.designs import BASE, example
from xl_drip import solve
from xl_drip.design.units import Unit
from xl_drip.examples import examples
from xl_drip.hydraulics.friction import Segments

LAST_BITS = 1e-14
MIRRORED = BASE | {"task": "block", "slope": 0, "length": 200, "uphill_length": 100, "row_spacing": 5}
MIRRORED |= {"rows": 8, "uphill_rows": 4, "manifold": [[4, 1.0]]}
TWINS = [{"from": "P", "to": end, "length": 200, "id": 150} for end in "AB"]
TIED = {
    "mirrored rows and sides": MIRRORED,
    "mirrored flush": MIRRORED | {"task": "flush_block", "flush_manifold_id": 1, "flush_valve_k": 5},
    "mirrored arms to size": MIRRORED
    | {"task": "size_manifold", "manifold": None, "pipes": "0.6 x 1 | 0.8 x 2 | 1 x 3", "allowable_variation": 0.4},
    "an odd number of emitters on the level": BASE | {"task": "manifold", "slope": 0, "length": 101},
    "an EU of exactly 0.7775": BASE | {"exponent": 0, "cv": 0.445 / 1.27, "emitters_per_plant": 4, "length": 100},
    "twin branches": example(
        "farm", mainline=TWINS, blocks=[{"name": n, "node": n} for n in "AB"], area=None, stations=2
    ),
}


@pytest.mark.parametrize("way", [-1, 1])
def test_the_generated_pages_stay_the_same_when_every_figure_is_nudged(monkeypatch, way):
    nudge, from_si = 1 + way * LAST_BITS, Unit.from_si
    for source in (test_blocher, test_chapter_17, test_irrigation_association, test_neh):
        nudged = [row._replace(ours=lambda ours=row.ours: ours() * nudge) for row in source.ROWS]
        monkeypatch.setattr(source, "ROWS", nudged)
    monkeypatch.setattr(Unit, "from_si", lambda unit, value: from_si(unit, value) * nudge)
    assert [page.name for page in generated.PAGES if generated.fresh_page(page) != page.read_text("utf-8")] == []


def words_and_choices(result):
    chosen = {name: value for name, value in result.results.items() if not isinstance(value, float)}
    texts = [list(column) for table in result.tables.values() for column in table.values() if column.dtype == object]
    return result.headline, result.warnings, chosen, [[c for c in column if isinstance(c, str)] for column in texts]


@pytest.mark.parametrize("name", [*TIED, *examples()])
def test_no_sentence_or_choice_follows_noise_in_the_last_bits(monkeypatch, name):
    design = TIED.get(name) or example(name)
    expected, loss, dice = words_and_choices(solve(design)), Segments.loss, np.random.default_rng(1)

    def noisy(segments, flow):
        found = loss(segments, flow)
        return found._replace(pressure=found.pressure * (1 + LAST_BITS * dice.uniform(-1, 1, found.pressure.shape)))

    monkeypatch.setattr(Segments, "loss", noisy)
    for _ in range(4 if name in TIED else 1):
        assert words_and_choices(solve(design)) == expected
