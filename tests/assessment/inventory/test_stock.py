"""Rows and a template make the same pier files as TOML does."""

import csv
import tomllib

import openpyxl
import pytest

from seisrel_core.assessment.inventory.example import example_workbook
from seisrel_core.assessment.inventory.keys import dotted, keys, meant_key
from seisrel_core.assessment.inventory.stock import Stock
from seisrel_core.assessment.inventory.template import flattened, read_template
from seisrel_core.assessment.pier_file.reading import EXAMPLE, RETROFIT_EXAMPLE, changed, read_pier

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def stock(tmp_path):
    def read(text, template=EXAMPLE, encoding="utf-8"):
        (tmp_path / "piers.csv").write_bytes(text.encode(encoding))
        if isinstance(template, str):
            (tmp_path / "template.toml").write_text(template, encoding="utf-8")
            template = tmp_path / "template.toml"
        return Stock(tmp_path / "piers.csv", template and read_template(template))

    return read


def only(stock):
    (entry,) = stock
    assert not entry.problems
    return entry.file


@pytest.mark.parametrize("path", [EXAMPLE, RETROFIT_EXAMPLE], ids=lambda path: path.name)
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_whole_pier_file_fits_in_a_row(tmp_path, path, suffix):
    values = {"id": 7} | {
        dotted(place): str(value) if isinstance(value, list) else value
        for place, value in flattened(tomllib.loads(path.read_text(encoding="utf-8")))
    }
    sheet, rows = tmp_path / f"piers{suffix}", [list(values), list(values.values())]
    if suffix == ".csv":
        with sheet.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(sheet)
    assert only(Stock(sheet)) == read_pier(path)
    assert Stock(sheet).find("7").id == "7"


def test_a_sheet_as_saved_in_japan(stock):
    text = (
        "橋脚一覧,,\r\n\r\nNo.,ＩＤ,pier.height_m,site.ground_type,ties.size,備考,備考\r\n,,,\r\n"
    )
    found = stock(text + "1,Ｐ１,１２．５ m,Ⅲ種,Ｄ１９,髙架,要点検\r\n", encoding="cp932")
    file = only(found)
    assert (file.pier.height_m, file.site.ground_type, file.ties.size) == (12.5, "III", "D19")
    assert file.name == "Ｐ１" and file.bars == read_pier(EXAMPLE).bars
    assert found.carried_headings == ["No.", "備考", "備考"]
    assert found.find("P1").carried == ["1", "髙架", "要点検"]


@pytest.mark.parametrize(
    "cell", ["50; 1400", "50 1400", "50, 1400", "[50,1400]", "５０、１４００", "50 gal; 1400 gal"]
)
def test_a_list_in_a_cell(stock, cell):
    text = f'id,hazard.acceleration_gal,hazard.return_period_years\nA,"{cell}",10;1e4\n'
    hazard = only(stock(text)).hazard
    assert (hazard.acceleration_gal, hazard.return_period_years) == ([50, 1400], [10, 10_000])


def test_a_list_in_numbered_columns_replaces_the_templates_whole(stock):
    names = [
        f"hazard.{key}.{n}" for key in ("acceleration_gal", "return_period_years") for n in "12"
    ]
    hazard = only(stock(f"id,{','.join(names)}\nA,60,900,10,5000\n")).hazard
    assert (hazard.acceleration_gal, hazard.return_period_years) == ([60, 900], [10, 5000])


def test_a_row_displaces_what_it_contradicts_in_the_template(stock):
    headings = "id,section.shape,section.diameter_mm,bars.1.count,bars.2.size,ties.area_mm2"
    file = only(stock(f"{headings},hazard.life_years\nA,円形,2500,40,none,200,none\n"))
    assert (file.section.width_mm, file.section.diameter_mm) == (None, 2500)
    assert [(one.count, one.per_face, one.size) for one in file.bars] == [(40, None, "D32")]
    assert (file.ties.size, file.hazard, file.costs) == (None, None, None)


def test_another_jacket_or_none(stock):
    text = "id,jacket.material,jacket.thickness_mm,jacket.steel_yield_MPa\nA,steel,9,235\nB,なし\nC"
    steel, bare, same = (entry.file.jacket for entry in stock(text, RETROFIT_EXAMPLE))
    assert (steel.bars, steel.cost, bare) == (None, None, None)
    assert same == read_pier(RETROFIT_EXAMPLE).jacket


def test_a_template_may_begin_a_table_for_the_rows_that_complete_it(stock):
    template = EXAMPLE.read_text("utf-8").replace("\nacceleration_gal", "\n# ")
    template += '[jacket]\nmaterial = "steel"\nsteel_yield_MPa = 235\n'
    text = "id,jacket.thickness_mm,hazard.acceleration_gal\nA,9,10 20 30 40 50 60 70 80\nB,,\n"
    full, bare = (entry.file for entry in stock(text, template))
    assert full.jacket.thickness_mm == 9 and full.costs == read_pier(EXAMPLE).costs
    assert (bare.jacket, bare.hazard, bare.costs) == (None, None, None)


@pytest.mark.parametrize(
    ("heading", "value", "cell", "key", "cause"),
    [
        ("pier.height_m", "tall", "B3", "pier.height_m", "must be a valid number, got 'tall'"),
        ("pier.height_m", "1000 cm", "B3", "pier.height_m", "is '1000 cm', not a number"),
        ("pier.height_m", "10000", "B3", "pier.height_m", "less than or equal to 200"),
        ("section.width_mm", '"5,000"', "B3", "section.width_mm", "could be 5 or 5000"),
        ("ties.size", "#N/A", "B3", "ties.size", "not a value"),
        ("pier.height_m", "NaN", "B3", "pier.height_m", "leave the cell empty"),
        ("pier.height_m", "n/a", "B3", "pier.height_m", "leave the cell empty"),
        ("ties.legs", "2.5", "B3", "ties.legs", "valid integer"),
        ("bars.2.size", "D33", "B3", "bars.2", "size must be one of"),
        ("bars.2.per_face", "900", "B3", "bars.2", "makes the bars overlap"),
        ("bars.5.size", "D32", "", "bars.5.cover_mm", "missing"),
        ("hazard.acceleration_gal", "1 20", "B3", "hazard.acceleration_gal", "or equal to 5"),
        ("pier.height_m", "10,5", "", "", "more cells than there are headings"),
    ],
)
def test_a_bad_row_is_named_with_its_cell(stock, heading, value, cell, key, cause):
    good, bad = stock(f"id,{heading}\nA,\nB,{value}\n")
    (problem,) = bad.problems
    assert good.file and not bad.file
    assert (problem.row, problem.id, problem.cell, problem.key) == (3, "B", cell, key)
    assert cause in problem.cause


def test_a_key_that_does_not_apply_may_say_so_but_not_in_silence(stock):
    with pytest.warns(UserWarning, match=r"pier.period_s is 'n/a', first in row 2 \(B2\)"):
        (entry,) = stock("id,pier.period_s,pier.height_m,ties.legs\nA,n/a,-,6\n")
    assert entry.file.pier == read_pier(EXAMPLE).pier


def test_a_bad_value_of_the_template_is_blamed_on_it(stock):
    template = EXAMPLE.read_text("utf-8").replace("height_m = 10.0", "height_m = 0")
    good, bad = stock("id,pier.height_m\nA,9\nB,\n", template)
    assert good.file.pier == changed(read_pier(EXAMPLE), "pier", height_m=9).pier
    assert bad.problems[0].cell == "template"
    with pytest.raises(ValueError, match=r"template\.toml: pier\.hieght_m: unknown key"):
        stock("id\nA\n", "[pier]\nhieght_m = 3")


def test_ids_must_be_there_and_distinct(stock):
    texts = [[one.text for one in entry.problems] for entry in stock("id,x\nP1\nNA\n,2\nＰ１\n")]
    advice = "give each pier its own id, such as with its route in front, or delete the copy"
    assert texts == [
        [f"row 2, id 'P1': id (A2): is repeated in row 5; {advice}"],
        [],
        ["row 4: id (A4): missing"],
        [f"row 5, id 'Ｐ１': id (A5): is repeated in row 2; {advice}"],
    ]


def test_a_total_or_a_footnote_is_no_pier(stock):
    with pytest.warns(UserWarning, match="row [34], .* is taken as a (total|title)"):
        assert only(stock("id,pier.height_m\nA,9\n合　計,9\n※ 高さは図面による\n")).name == "A"


def test_tags_are_safe_and_distinct(stock):
    ids = ["P-1", "P_1", "p/1", "../../x", "001", "NA", "=A1", "<b>", "橋 1", "*", "?", "x" * 300]
    found = stock("id\n" + "\n".join(ids))
    tags = [entry.tag for entry in found]
    assert len({tag.lower() for tag in tags}) == len(ids)
    assert all(tag.replace(".row", "").isidentifier() and len(tag) < 60 for tag in tags)
    assert [found.find(tag).id for tag in tags] == [found.find(name).id for name in ids] == ids


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("pier.hieght_m", "pier.height_m"),
        ("peir.height_m", "pier.height_m"),
        ("pier.height", "pier.height_m"),
        ("pier.height_cm", "pier.height_m"),
        ("Pier height", "pier.height_m"),
        ("height_m", "pier.height_m"),
        ("ties.pitch_mm", "ties.spacing_mm"),
        ("bars.size", "bars.3.size"),
        ("ＣＯＳＴ.failur", "costs.failure"),
    ],
)
def test_a_misspelt_key_is_refused(stock, heading, key):
    with pytest.raises(ValueError, match=rf"{heading} \(B1\) is not a key; did you mean {key}"):
        stock(f"id,{heading}\nA,1\n")


def test_honest_columns_are_not_taken_for_keys():
    honest = "route|No.|備考|Pier No.|Pier name|site|Site name|section|cost|size|route.name|lat"
    honest += "|Bridge name|bridge_id|span_m|year built|Pier type|material|names|revision|2020"
    assert [heading for heading in honest.split("|") if meant_key(heading)] == []


def test_no_two_keys_read_alike():
    assert len({name.replace(".", "").replace("_", "").lower() for name in keys()}) == len(keys())


@pytest.mark.parametrize("template", [None, EXAMPLE])
def test_the_example_workbook_has_only_good_rows(tmp_path, template):
    (tmp_path / "piers.xlsx").write_bytes(example_workbook())
    found = Stock(tmp_path / "piers.xlsx", template and read_template(template))
    assert [entry.problems for entry in found] == [[]] * 10
    assert found.carried_headings == ["route", "built"]
