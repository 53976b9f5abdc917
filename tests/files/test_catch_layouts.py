"""Catches as people lay them out. The right answers to the files are worked by hand."""

import csv
import random

import numpy as np
import openpyxl
import pytest

from tests.support.designs import CASES, refused, said
from xl_drip import evaluate, write_report

CATCHES = CASES / "catches"


@pytest.mark.parametrize(
    ("name", "figures", "words"),
    [
        ("summary-rows.csv", {"count": 16, "du_lq": 0.966}, "Not counted"),
        ("remark.xlsx", {"count": 8}, ""),
        ("lateral-named-once.csv", {"eu_manifold": 0.924}, ""),
        ("lateral-merged.xlsx", {"eu_manifold": 0.924}, ""),
        ("hidden-row.xlsx", {"count": 8}, "Hidden rows are counted too: row 7"),
        ("grid.csv", {"count": 16, "du_lq": 0.856}, "duration"),
        ("time-to-fill.csv", {"du_lq": 0.571}, "times to fill"),
        ("clock-time.xlsx", {"count": 8}, "00:06:00 is 6 min"),
    ],
)
def test_sheets_that_were_misread(tmp_path, name, figures, words):
    found = evaluate(CATCHES / name)
    assert {figure: found.results[figure] for figure in figures} == pytest.approx(figures, abs=5e-4)
    assert words in said(found)
    write_report(found, tmp_path / "e.xlsx")
    assert openpyxl.load_workbook(tmp_path / "e.xlsx").active["A4"].value == found.headline


def one_column(volumes, dice):
    heading = dice.choice(["Volume (mL)", "Volumen (ml)", "volume mL"])
    return [["Lateral", heading], *([f"L{index // 4}", volume] for index, volume in enumerate(volumes))]


def named_once(volumes, dice):
    return [
        row if index % 4 == 1 or not index else [None, row[1]] for index, row in enumerate(one_column(volumes, dice))
    ]


def units_row(volumes, dice):
    return [["Lateral", "Volume"], [None, dice.choice(["mL", "(mL)"])], *one_column(volumes, dice)[1:]]


def grid(volumes, dice):
    rows = ([f"L{top // 4}", *volumes[top : top + 4]] for top in range(0, len(volumes), 4))
    return [["Lateral", "Inlet", "1/3", "2/3", "End"], *rows]


def side_by_side(volumes, dice):
    half = len(volumes) // 2
    return [["Volume (mL)", "Volume (mL)"], *map(list, zip(volumes[:half], volumes[half:], strict=True))]


def times_to_fill(volumes, dice):
    return [["Lateral", "Time (s)"], *([f"L{index // 4}", 6000 / volume] for index, volume in enumerate(volumes))]


def with_summaries(rows, dice):
    columns = [np.array([row[at] for row in rows if isinstance(row[at], int | float)]) for at in range(1, len(rows[0]))]
    names = dice.choice([("Mean", "Min", "SD"), ("Promedio", "Mínimo", "Desv."), ("keskiarvo", "pienin", "hajonta")])
    measures = zip(names, (np.mean, np.min, lambda column: np.std(column, ddof=1)), strict=True)
    return rows + [[name, *(round(float(measure(column)), 2) for column in columns)] for name, measure in measures]


@pytest.mark.parametrize("seed", range(60))
def test_one_set_of_catches_in_many_layouts_has_one_uniformity(tmp_path, seed):
    dice = random.Random(seed)
    volumes = [dice.randint(60, 140) for _ in range(4 * dice.randint(4, 8))]
    layout = (one_column, named_once, units_row, grid, side_by_side, times_to_fill)[seed % 6]
    rows = layout(volumes, dice)
    if layout is not side_by_side and dice.random() < 0.6:
        rows = with_summaries(rows, dice)
    rows = [["Block 7, north"], []] * dice.randint(0, 1) + rows
    if dice.random() < 0.5:
        with (path := tmp_path / "c.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=dice.choice(",;\t")).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path := tmp_path / "c.xlsx")
    found, lowest = evaluate(path), sorted(volumes)[: len(volumes) // 4]
    assert (found.count, found.du_lq) == (len(volumes), pytest.approx(np.mean(lowest) / np.mean(volumes)))


def test_a_refusal_lists_the_headings_and_column_chooses_one(tmp_path):
    (path := tmp_path / "c.csv").write_text("Planta,Antes,Nota\n1,15,a\n2,20,b\n3,20,c\n4,25,d\n")
    message = refused(evaluate, path, column="Despues")
    assert all(heading in message for heading in ("Planta", "Antes", "Nota"))
    assert evaluate(path, column="Antes").du_lq == pytest.approx(0.75)


@pytest.mark.parametrize(
    "columns",
    [
        {"flow": np.array([1.5, 2, np.nan, 2, 2.5])},
        [1.5, 2, 2, None, 2.5],
        [{"flow": flow} for flow in (1.5, 2, 2, 2.5)],
        {"Caudal (L/h)": (1.5, 2, 2, 2.5)},
        {"Vazão (L/h)": (1.5, 2, 2, 2.5)},
    ],
)
def test_columns_from_python(columns):
    found = evaluate(columns, units="SI")
    assert (found.count, found.average_flow, found.du_lq) == pytest.approx((4, 2, 0.75))


@pytest.mark.parametrize(
    ("columns", "words"),
    [({"flow": [1, 2], "pressure": [1]}, "differ in length"), ({"flow": 2}, "one value"), (3, "not catches")],
)
def test_columns_that_are_refused(columns, words):
    assert words in refused(evaluate, columns)


def test_statistics_with_no_names_are_no_catches(tmp_path):
    lines = (CATCHES / "summary-rows.csv").read_text().splitlines()
    (tmp_path / "c.csv").write_text("".join(line.partition(",")[2] + "\n" for line in lines))
    assert evaluate(tmp_path / "c.csv").count == 16
