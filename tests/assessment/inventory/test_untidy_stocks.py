"""A stock is read as its workbook shows it, or it is refused. No row goes or comes in silence."""

import csv

import numpy as np
import openpyxl
import pytest

from seisrel_core.assessment.inventory.account import check_stock
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.inventory.template import read_template
from seisrel_core.assessment.pier_file.reading import EXAMPLE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADINGS = ["id", "line", "pier.height_m", "ties.spacing_mm", "site.ground_type"]
PIERS = [
    ["A-1", "east", 9, 150, "II"],
    ["A-2", "east", 12, 200, "I"],
    ["A-3", "west", 16, 125, "I"],
]
HEIGHTS = {"A-1": 9, "A-2": 12, "A-3": 16}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture
def read(tmp_path):
    def read(book):
        if isinstance(book, list):
            book = workbook(piers=book)
        book.save(tmp_path / "stock.xlsx")
        return Stock(tmp_path / "stock.xlsx", read_template(EXAMPLE))

    return read


def heights(stock):
    return {entry.id: entry.file.pier.height_m for entry in stock if entry.file}


def problems(stock):
    return [problem.text for entry in stock for problem in entry.problems]


@pytest.mark.parametrize(
    "row",
    [
        ["湾岸線"],
        ["Harbour line 2"],
        ["Checked", "2024-04-01"],
        [None, "All values are from the drawings"],
        ["Mean", None, 12.3, 158],
        ["Mittelwert", "all", 37 / 3, 475 / 3, "I"],
        ["最大", None, 16, 200],
        ["east and west", None, 37],
        [None, "together", 37, 475],
        ["平均値", None, "=AVERAGE(C2:C4)"],
    ],
)
def test_a_title_a_note_or_a_summary_is_left_out_and_named(read, row):
    stock = read([HEADINGS, *PIERS, row])
    (warning,) = stock.warnings
    assert heights(stock) == HEIGHTS and not problems(stock)
    assert f"row 5, {row[0] or row[1]!r}, is taken as a" in warning and "not a pier" in warning


@pytest.mark.parametrize("row", [["Median", None, 12, 150], ["B-1"], ["Avg1", None, 12.33, 158.3]])
def test_a_doubtful_row_is_kept_and_named(read, row):
    stock = read([HEADINGS, *PIERS, row])
    assert list(heights(stock)) == [*HEIGHTS, row[0]]
    assert len(stock.warnings) == 1 and f"row 5, {row[0]!r}" in stock.warnings[0]


@pytest.mark.parametrize(
    "row",
    [["A-4", "west", 37 / 3, 475 / 3, "I"], ["A-4", None, 16, 200], ["Ramp", "west", 7, 150, "I"]],
)
def test_a_pier_that_only_resembles_a_summary_is_plainly_a_pier(read, row):
    stock = read([HEADINGS, *PIERS, row])
    assert len(heights(stock)) == 4 and not stock.warnings


def test_one_number_near_the_mean_does_not_cost_a_pier_its_place(read):
    stock = read([["id", "pier.height_m"], ["A-1", 8], ["A-2", 12], ["North ramp", 10]])
    assert len(heights(stock)) == 3 and "'North ramp', is taken as a pier" in stock.warnings[0]


def test_a_title_merged_across_is_no_pier_whatever_it_says(read):
    book = workbook(piers=[HEADINGS, ["B-0"], *PIERS])
    book["piers"].merge_cells("A2:E2")
    assert heights(read(book)) == HEIGHTS


def test_what_is_hidden_is_named(read):
    book = workbook(piers=[HEADINGS, *PIERS], old=[HEADINGS, ["Z-9", None, 5]])
    book["piers"].row_dimensions[3].hidden = book["piers"].column_dimensions["C"].hidden = True
    book["old"].sheet_state = "hidden"
    stock = read(book)
    sheet, column, row = stock.warnings
    assert heights(stock) == HEIGHTS and "'old' is not read" in sheet
    assert "pier.height_m is hidden" in column and "row 3, 'A-2', is hidden" in row


def test_every_sheet_of_piers_is_read_and_the_others_are_named(read):
    stock = read(
        workbook(
            notes=[["Read me"]],
            east=[HEADINGS, *PIERS[:2]],
            west=[["Title"], ["year", "pier.height_m", "id"], [1970, 16, "A-3"]],
            visits=[["id", "name"], ["V-1", "spring"]],
            backup=[HEADINGS, PIERS[0]],
            empty=[],
        )
    )
    assert heights(stock) == HEIGHTS and list(stock.left_sheets) == ["notes", "visits", "backup"]
    assert stock.carried_headings == ["line", "year"] and stock.find("A-3").carried == [None, 1970]


@pytest.mark.parametrize("other", [["A-1", "east", 20, 150, "II"], ["A-1", "north", 9, 150, "II"]])
def test_routes_that_number_their_piers_alike_are_no_copies(read, other):
    stock = read(workbook(a=[HEADINGS, *PIERS], b=[HEADINGS, other]))
    assert stock.count == 4 and not stock.left_sheets and list(heights(stock)) == ["A-2", "A-3"]
    assert ["its own id" in problem for problem in problems(stock)] == [True, True]


def test_a_named_pier_that_is_as_tall_as_the_tallest_keeps_its_place(read):
    assert heights(read([HEADINGS, *PIERS, ["Ramp", "west", 16]])) == HEIGHTS | {"Ramp": 16}


def test_one_pier_on_two_sheets_is_not_assessed_from_half_its_values(read):
    stock = read(workbook(a=[HEADINGS[:3], PIERS[0][:3]], b=[["id", "ties.legs"], ["A-1", 2]]))
    assert not heights(stock) and "is repeated in sheet 'b', row 2" in problems(stock)[0]


def test_a_row_of_units_or_labels_is_part_of_the_headings(read):
    for labels in ([None, None, "(m)", "mm"], ["橋脚番号", "路線", "高さ", "間隔", "地盤"]):
        stock = read([HEADINGS, labels, *PIERS])
        assert heights(stock) == HEIGHTS and not problems(stock)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEADINGS, [None, None, "m", "cm"], *PIERS], "D2 gives the unit cm"),
        ([["id", "pier"], [None, "hieght_m"], ["A-1", 9]], "B2 seems to continue a heading"),
        ([HEADINGS, *PIERS, ["id", "ties.legs"], ["B-1", 4]], "row 5 begins a table"),
        ([["id", "ties.legs"], ["B-1", 4], HEADINGS, *PIERS], "row 3 begins a table"),
        ([["id", *(f"bars.{n}.size" for n in range(1, 10_001))]], r"bars.11.size \(L1\) has a num"),
        ([["id", *(f"x{n}" for n in range(1001))]], "1,001 headings are not keys"),
    ],
)
def test_headings_in_doubt_stop_the_run(read, rows, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read(rows)
    assert str(refusal.value).count("\n") < 12


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (['="A-"&4', None, 8], "id (A2): is a formula with no saved value"),
        (["#REF!"], "id (A2): is '#REF!', not a value"),
        (["A-4", "=B1"], "costs.unit (B2): is a formula with no saved value"),
        (["A-4", None, 8, "n/a"], "hazard.acceleration_gal.1 (D2): is 'n/a'"),
    ],
)
def test_a_cell_with_no_value_never_passes_for_one(read, row, message):
    stock = read([["id", "costs.unit", "pier.height_m", "hazard.acceleration_gal.1"], row])
    assert not heights(stock) and message in problems(stock)[0]


def test_formats_of_keys_and_of_carried_columns(read):
    headings = ["id", "ties.size", "site.ground_type", "analysis.damping", "code", "span"]
    book = workbook(piers=[headings, [4, 19, 3, 0.025, 12, 30.25]])
    for cell, code in zip(
        book["piers"][2], ['"P"00', '"D"0', "0.0", "0%", "0000", "0"], strict=True
    ):
        cell.number_format = code
    (entry,) = read(book)
    assert (entry.id, entry.file.ties.size, entry.file.site.ground_type) == ("P04", "D19", "III")
    assert entry.file.analysis.damping == 0.025 and entry.carried == ["0012", 30.25]


def test_the_check_gives_each_value_with_its_origin(read, tmp_path, capsys):
    headings = ["id", "pier.height_m", "bars.1.size", "bars.2.cover_mm", "hazard.file"]
    rows = [
        ["A-1", 9.1234567, "none", 130],
        ["North side"],
        ["A-2", 0],
        ["A-3", 9, None, None, "x"],
    ]
    assert not check_stock(read([headings, *rows]), tmp_path / "out")
    assert "piers: 1; bad rows: 2; other rows: 1" in capsys.readouterr().out

    def table(name):
        return list(csv.reader((tmp_path / "out" / name).read_text("utf-8-sig").splitlines()))[1:]

    assert [row[1:4] for row in table("rows.csv")] == [
        ["2", "A-1", "yes"],
        ["3", "North side", "no"],
        ["4", "A-2", "no"],
        ["5", "A-3", "no"],
    ]
    values = {key: (value, origin, cell) for _, key, value, origin, _, cell in table("values.csv")}
    assert values["pier.height_m"] == ("9.1234567", "row", "B2")
    assert values["bars.2.cover_mm"] == ("130", "row", "D2") and "bars.1.size" not in values
    assert values["bars.2.per_face"] == ("37", "template", "")
    assert values["analysis.trials"] == ("16384", "default", "")


def untidy_sheet(sheet, piers, rng):
    """Write piers under random headings, with titles, summaries, merged cells and formats."""
    keys = list(rng.permutation(["id", "pier.height_m", "ties.spacing_mm", "memo"]))
    at = {key: column for column, key in enumerate(keys, 1)}
    for _ in range(rng.integers(3)):
        sheet.append([rng.choice(["橋脚一覧 2020", "id list, rev. 3", "pier height survey"])])
    if rng.random() < 0.4:
        sheet.append([key.partition(".")[0] for key in keys])
        sheet.append([key.partition(".")[2] or None for key in keys])
    else:
        spellings = [str, str.upper, lambda key: key.replace(".", " ").replace("_m", " (m") + ")"]
        sheet.append([spellings[rng.integers(3)](key) for key in keys])
    above = None
    for number, height, spacing in piers:
        if rng.random() < 0.2:
            sheet.append({at["id"]: rng.choice(["県道12号", "Bay route", "Spur"])})
            above = None
        written = rng.choice([height, f"{height} m", f" {height}"])
        written = height if rng.random() < 0.6 else str(written)
        sheet.append({at["id"]: number, at["pier.height_m"]: written, at["memo"]: "seen"})
        row = sheet.max_row
        sheet.cell(row, at["id"]).number_format = '"P"000'
        sheet.cell(row, at["pier.height_m"]).number_format = rng.choice(["0", '0.0" m"', "General"])
        sheet.row_dimensions[row].hidden = bool(rng.random() < 0.1)
        if spacing == above:
            letter = "ABCD"[at["ties.spacing_mm"] - 1]
            sheet.merge_cells(f"{letter}{row - 1}:{letter}{row}")
            above = None
        else:
            sheet.cell(row, at["ties.spacing_mm"]).value = above = spacing
    if rng.random() < 0.5:
        summary = [np.mean, np.sum, np.max][rng.integers(3)]([pier[1] for pier in piers])
        sheet.append({at["id"]: rng.choice(["全体", "Overall"]), at["pier.height_m"]: summary})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_known_stock_comes_back_exactly_from_any_workbook(read, seed):
    rng = np.random.default_rng(seed)
    piers = [
        (number, round(rng.uniform(7, 18), 2), int(rng.choice([100, 125])))
        for number in range(1, 10)
    ]
    book = workbook()
    size = rng.choice([3, 9])
    for first in range(0, len(piers), size):
        untidy_sheet(book.create_sheet(f"route {first}"), piers[first : first + size], rng)
    stock = read(book)
    assert not problems(stock)
    found = [(one.id, one.file.pier.height_m, one.file.ties.spacing_mm) for one in stock]
    assert found == [(f"P{number:03}", height, spacing) for number, height, spacing in piers]
