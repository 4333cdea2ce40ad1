"""A workbook means what a spreadsheet shows."""

import io
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from seisrel_core.readers.formats.workbook import sheet_texts
from seisrel_core.readers.sheets import UNSAVED_FORMULA, Formatted, read_grids, read_sheet


def workbook(rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    return book


def content(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def with_sheet_xml(xml):
    """A workbook whose only sheet has this content."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content(workbook([["id"]])))) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            is_sheet = name.endswith("sheet1.xml")
            new.writestr(name, f"<worksheet>{xml}</worksheet>" if is_sheet else old.read(name))
    return stream.getvalue()


def values(data):
    return [line.values for line in read_grids(data)[0].lines()]


def table(tmp_path, book, headings):
    book.save(tmp_path / "book.xlsx")
    return read_sheet(tmp_path / "book.xlsx", headings)


@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        (7, "000", "007"),
        (1.1, "0.00", "1.10"),
        (2.5, "0", "3"),
        (0.5, "#.0#", ".5"),
        (0.1025, "0.0%", "10.3%"),
        (1234567.891, "#,##0.00_ ", "1,234,567.89"),
        (6000, "#,##0,", "6"),
        (3, '"P-"00', "P-03"),
        (3, r"\P0", "P3"),
        (3, '"No."General', "No.3"),
        (10203, "00-000", "10-203"),
        (-4, "0.0", "-4.0"),
        (-4, "0;[Red](0)", "(4)"),
        (0, '0;-0;"-"', "-"),
        (0.00123, "0.00E+00", "1.23E-03"),
        (1200, "[$¥-411]#,##0", "¥1,200"),
    ],
)
def test_a_number_is_shown_by_its_format(stored, code, shown):
    assert Formatted(stored, code).shown == shown


def test_a_format_scales_a_number_but_does_not_round_it(tmp_path):
    formats = {"A2": "0%", "A3": '0.0"%"', "A5": '0" cm"', "A6": '0"本"', "A7": '0"N/mm2"'}
    book = workbook([["x"], [0.0725], [7.25], ["7.25 %"], [14.4], [8], [21]], formats=formats)
    *percents, length, count, stress = (row["x"] for row in table(tmp_path, book, ["x"]))
    assert [(cell.number("%"), cell.number()) for cell in percents] == [(7.25, 0.0725)] * 3
    assert (length.number("cm"), count.number("mm"), stress.number("MPa")) == (14.4, 8, 21)
    with pytest.raises(ValueError, match=r"x \(A5\) is shown as '14 cm', not in m"):
        length.number("m")


def test_days_truths_and_text_are_as_shown():
    day = datetime(2024, 1, 2)
    book = workbook([[day, day, True, "7"]], formats={"A1": "m-d", "D1": '"P"@'})
    assert values(content(book)) == [["1-2", "2024-01-02", "True", "P7"]]


def test_a_merged_cell_counts_in_each_row_that_has_something_of_its_own():
    rows = [["title"], ["P1", 14], ["P2"], ["P3", 8], []]
    data = content(workbook(rows, merged=["A1:B1", "B2:B3", "A4:A5"]))
    assert values(data) == [["title", "title"], ["P1", 14], ["P2", 14], ["P3", 8]]
    assert sheet_texts(data) == {"Sheet": "title\t\nP1\t14\nP2\t14\nP3\t8\n"}


def test_what_is_hidden_is_read_and_marked():
    book = workbook([[1, 2], [3, 4]])
    book.active.row_dimensions[2].hidden = book.active.column_dimensions["B"].hidden = True
    book.create_sheet("old").sheet_state = "hidden"
    shown, hidden = read_grids(content(book))
    assert [line.is_hidden for line in shown.lines()] == [False, True]
    assert (shown.hidden_columns(), shown.is_hidden, hidden.is_hidden) == ({1}, False, True)
    notes = []
    assert sheet_texts(content(book), notes) == {"Sheet": "1\t2\n3\t4\n"} and len(notes) == 3


@pytest.mark.parametrize("merged", [[], ["A1:A3", "B1:C1", "B2:B3", "C2:C3", "D1:F1", "D2:E2"]])
def test_headings_may_be_split_over_rows(tmp_path, merged):
    rows = [
        ["id", "pier", None, "bars"],
        [None, "height_m", "mass", 1, None, 2],
        [None, None, None, "size", "count", "size"],
        ["P1", 14, 600, "D32", 8, "D29"],
    ]
    headings = ["id", "pier.height_m", "pier.mass", "bars.1.size", "bars.1.count", "bars.2.size"]
    sheet = table(tmp_path, workbook(rows, merged), headings)
    assert list(sheet.columns) == headings and [row.number for row in sheet] == [4]


def test_a_heading_merged_over_two_columns_heads_the_first(tmp_path):
    book = workbook([["id", None, "x"], ["P1", None, 2]], merged=["A1:B1", "A2:B2"])
    assert table(tmp_path, book, ["id", "x"]).columns == {"id": 0, "x": 2}


def test_formulas_and_reading_aids():
    cells = (
        "<c><f>1+1</f><v>2</v></c><c><f>A1</f></c><c><f>A1</f><v>0</v></c>"
        '<c t="str"><f>""</f><v/></c>'
        '<c t="inlineStr"><is><r><t>橋</t></r><r><t>脚</t></r><rPh><t>キョウ</t></rPh></is></c>'
    )
    found = values(with_sheet_xml(f"<sheetData><row>{cells}</row></sheetData>"))
    assert found == [[2, UNSAVED_FORMULA, UNSAVED_FORMULA, None, "橋脚"]]


@pytest.mark.parametrize(
    ("row", "count", "message"),
    [
        ('<row r="2000000000"><c><v>1</v></c></row>', 1, "a sheet ends at row 1,048,576"),
        ("<row>" + "<c/>" * 10_000 + "</row>", 900, "over 8,000,000 cells"),
        ('<row><c r="XFD1"><v>1</v></c></row>', 600, "over 8,000,000 cells"),
        ("<row><c><v>one</v></c></row>", 1, "sheet 'Sheet' is damaged"),
    ],
    ids=["far row", "empty cells", "far column", "damage"],
)
def test_a_small_file_cannot_fill_the_memory(row, count, message):
    with pytest.raises(ValueError, match=message):
        values(with_sheet_xml(f"<sheetData>{row * count}</sheetData>"))


def test_a_merge_of_the_whole_sheet_costs_nothing():
    xml = '<sheetData><row><c><v>1</v></c></row></sheetData><mergeCell ref="A1:XFD1048576"/>'
    assert values(with_sheet_xml(xml)) == [[1]]


@pytest.mark.parametrize("seed", range(3))
def test_the_stored_values_are_those_that_openpyxl_reads(seed):
    rng = np.random.default_rng(seed)
    kinds = [None, "a & <b>", "橋脚", 3, -1e-7, 12345.678]
    rows = [["x", *(kinds[at] for at in rng.integers(6, size=30)), "y"] for _ in range(20)]
    data = content(workbook(rows))
    assert values(data) == list(map(list, openpyxl.load_workbook(io.BytesIO(data)).active.values))
