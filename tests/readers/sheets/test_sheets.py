import openpyxl
import pytest

from seisrel_core.readers.sheets import read_sheet

HEADINGS = ["id", "depth_mm", "load_kN"]
PLAIN = "id,depth_mm,load_kN\n橋脚1,400.5,1200\nB,2,\n"


def saved(tmp_path, content):
    path = tmp_path / "table.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def values(path):
    rows = read_sheet(path, HEADINGS, ["depth_mm"])
    return [(r["id"].text, r["depth_mm"].number(), r["load_kN"].number()) for r in rows]


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp932")),
        PLAIN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\nid;depth_mm;load_kN\n橋脚1;400,5;1.200\nB;2;-\n",
        'Piers, 2024\n\n,ID, Depth (mm) ,LOAD kN\n,橋脚1,４００．５,"1,200"\n,,,\n# old\n,B,2\n',
        "load_kN|id|depth_mm\n1 200|橋脚1|4.005E2\nload_kN|id|depth_mm\nN/A|B|2",
    ],
)
def test_the_same_table_however_it_is_saved(tmp_path, content):
    assert values(saved(tmp_path, content)) == [("橋脚1", 400.5, 1200), ("B", 2, None)]


def test_a_workbook_is_searched_for_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About these piers"])
    sheet = book.create_sheet("Piers")
    for row in (["Title"], [], HEADINGS, [7, 400.5, "１２００"], ["B", 2, "=B5*2"]):
        sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    first, second = read_sheet(tmp_path / "table.xlsx", HEADINGS)
    assert (first["id"].text, first["load_kN"].number(), first.number) == ("7", 1200, 4)
    with pytest.raises(ValueError, match=r"load_kN \(C5\) is 'a formula with no saved value'"):
        second["load_kN"].number()


@pytest.mark.parametrize("row", ['id,depth_mm\nA,"1,200"', "id;depth_mm\nA;1.200"])
def test_a_number_with_two_meanings_is_not_guessed(tmp_path, row):
    with pytest.raises(ValueError, match=r"depth_mm \(B2\) .* could be 1.2 or 1200"):
        values(saved(tmp_path, row))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of headings"),
        ("id,load_kN\n", "table.csv: the headings in row 1 lack depth_mm"),
        ("depth_mm,id,Depth (mm)\n", "columns A and C are both depth_mm"),
        ('id,depth_mm\n"A,1\nB,2\n', "table.csv: row 2 opens a quote"),
        ("id,depth_mm\nA,inf\n", "not a number"),
        ("id,depth_mm\nA,1e999\n", "not a number"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "save it as plain xlsx"),
    ],
)
def test_a_bad_table_is_explained(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        values(saved(tmp_path, content))


def test_other_spellings_unknown_headings_and_shifted_rows(tmp_path):
    sheet = read_sheet(saved(tmp_path, "高さ,note\n1,5,x\n"), {"高さ": "height_m"})
    assert (sheet.columns, sheet.unknown) == ({"height_m": 0, "note": 1}, ["note"])
    with pytest.raises(ValueError, match="more cells than there are headings"):
        next(iter(sheet)).check_width()


def test_only_the_expected_unit_may_follow_a_number(tmp_path):
    right, wrong = read_sheet(saved(tmp_path, "depth_mm\n400 ｍｍ\n40 cm\n"), HEADINGS)
    assert right["depth_mm"].number("mm") == 400
    with pytest.raises(ValueError, match="'40 cm', not a number"):
        wrong["depth_mm"].number("mm")
