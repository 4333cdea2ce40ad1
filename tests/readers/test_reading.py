"""Batches, options, warnings and the choice of an ensemble."""

import pytest

from seisrel_core import Record, read_records
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.readers.formats import limits
from seisrel_core.readers.formats.text import decode_text
from seisrel_core.readers.reading import RecordWarning, iter_records

pytestmark = pytest.mark.filterwarnings("error")

GOOD = "t,NS (gal),UD (gal)\n0,10,1\n0.01,-200,2\n0.02,30,-3\n"


def folder_of(path, files):
    for name, text in files.items():
        (path / name).write_text(text)
    return path


def test_every_bad_file_is_listed_after_the_good_ones_are_read(tmp_path):
    folder = folder_of(tmp_path, {"a": "", "b": GOOD, "c": GOOD.replace("30", "?"), "d": GOOD})
    paths, seen = [folder, tmp_path / "absent"], []
    with pytest.raises(ValueError) as caught:
        seen.extend(record.label for record in iter_records(paths))
    assert seen == [f"{folder / name} {way}" for name in "bd" for way in ("NS", "UD")]
    assert str(caught.value).splitlines() == [
        f"{folder / 'a'}: the file is empty",
        f"{folder / 'c'}: line 4: '?' is not a number",
        f"{folder / 'absent'}: no such file or directory",
    ]
    with pytest.warns(RecordWarning) as warned:
        assert len(read_records(paths, skip_bad=True)) == 4
    said = [str(warning.message) for warning in warned]
    assert [text for text in said if "counts twice" not in text] == str(caught.value).splitlines()


def test_a_downloads_other_files_are_skipped_by_name_but_refused_when_asked_for(tmp_path):
    others = {".DS_Store": "?", "_readME.txt": "words", "a.VT2": GOOD.replace("gal", "cm/s")}
    with pytest.warns(RecordWarning) as warned:
        assert len(read_records(folder_of(tmp_path, others | {"a.AT2": GOOD}))) == 2
    skipped = [str(warning.message).partition(": skipped: ")[0] for warning in warned]
    assert skipped == [str(tmp_path / name) for name in others]
    for name in others:
        with pytest.raises(ValueError, match=name):
            read_records(tmp_path / name)


def test_files_are_read_only_as_they_are_needed(tmp_path):
    records = iter_records(folder_of(tmp_path, {"a": GOOD, "b": GOOD}))
    assert next(records).pga == 2
    (tmp_path / "b").write_text(GOOD.replace("200", "300"))
    assert [record.pga for record in records] == [0.03, 3, 0.03]


def test_nothing_to_read_is_an_error(tmp_path):
    for paths in (tmp_path, []):
        with pytest.raises(ValueError, match="no acceleration record found"):
            read_records(paths)
    with pytest.raises(ValueError, match="empty name"):
        read_records("")


@pytest.mark.parametrize(
    ("unit", "size"),
    [("Gal", 0.01), ("cm/sec/sec", 0.01), ("m/s²", 1), ("G", 9.80665), ("in/s^2", 0.0254)],
)
def test_spellings_of_a_unit(tmp_path, unit, size):
    path = folder_of(tmp_path, {"a": "1\n-4\n2\n"}) / "a"
    assert read_records(path, unit, 0.01)[0].pga == pytest.approx(4 * size)


@pytest.mark.parametrize(
    "option", [{"unit": "cm/s"}, {"dt": 0}, {"dt": 100}, {"dt": float("nan")}, {"layout": "x"}]
)
def test_a_bad_option_is_named(tmp_path, option):
    with pytest.raises(ValueError, match=f"^{next(iter(option))} must be"):
        read_records(tmp_path, **option)


def test_what_a_file_states_wins_over_the_options(tmp_path):
    with pytest.warns(RecordWarning, match="was not used") as warned:
        record = read_records(folder_of(tmp_path, {"a": GOOD}), unit="g", dt=0.02)[0]
    assert (record.pga, record.dt, len(warned)) == (2, 0.01, 2)


@pytest.mark.parametrize(("text", "unit"), [("1\n300\n", "g"), ("0.1\n-0.3\n", "gal")])
def test_a_peak_that_suggests_the_wrong_unit_gets_a_warning(tmp_path, text, unit):
    with pytest.warns(RecordWarning, match=f"implausible; is the unit really {unit}"):
        read_records(folder_of(tmp_path, {"a": text}), unit, 0.01)


@pytest.mark.parametrize("limit", ["RECORD_SAMPLES", "FILE_LINES", "FILE_VALUES"])
def test_too_long_a_record_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 50)
    with pytest.raises(ValueError, match=r"longer than the limit of .*50"):
        read_records(folder_of(tmp_path, {"a": "1.5\n-2.5\n" * 30}), "gal", 0.01)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp932", "euc_jp"])
def test_decoding_keeps_the_text_as_it_was_typed(encoding):
    assert (
        decode_text("name = '橋脚Ｐ３'\r\nx = 1\r".encode(encoding)) == "name = '橋脚Ｐ３'\nx = 1\n"
    )


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        *(("时间,加速度", "gbk"), ("竖向", "gbk"), ("汶川地震 卧龙台", "gbk")),
        *(("集集地震", "big5"), ("경주 지진", "euc_kr"), ("Запись на мосту", "cp1251")),
    ],
)
def test_an_encoding_that_is_not_recognised_draws_a_warning(tmp_path, title, encoding):
    content = f"{title}\n{GOOD}".encode(encoding)
    (tmp_path / "a").write_bytes(content)
    with pytest.warns(RecordWarning, match="a: its text encoding was not recognised.*UTF-8"):
        assert read_records(tmp_path)[0].pga == 2
    with pytest.warns(UnicodeWarning, match="encoding was not recognised"):
        assert decode_text(content).endswith(GOOD)


@pytest.mark.parametrize("name", ["kobe_UD.txt", "kobe.ud", "神戸上下.csv", "UD/1995/kobe.txt"])
def test_a_name_that_says_vertical_draws_a_warning(tmp_path, name):
    file = tmp_path / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("1\n300\n")
    with pytest.warns(RecordWarning, match="suggests a vertical.*--orientation"):
        assert not read_records(tmp_path, "gal", 0.01)[0].vertical
    assert read_records(file, "gal", 0.01, orientation="v")[0].vertical
    file.write_text("UD\n1\n300\n")
    assert read_records(file, "gal", 0.01)[0].vertical


@pytest.mark.parametrize("name", ["mud.txt", "NS_UD/kobe_NS.txt", "study/kobe.txt"])
def test_other_names_draw_none(tmp_path, name):
    file = tmp_path / name
    file.parent.mkdir(exist_ok=True)
    file.write_text("1\n300\n")
    assert not read_records(file, "gal", 0.01)[0].vertical


def test_an_ensemble_is_surface_horizontals_and_says_what_it_left_out():
    kinds = {"NS2": {}, "UD2": {"vertical": True}, "NS1": {"borehole": True}}
    records = [Record([0, 1], 0.01, file="a", component=c, **kind) for c, kind in kinds.items()]
    kept, left_out = surface_horizontals(records)
    assert kept == records[:1]
    assert str(left_out) == "Left out 1 borehole and 1 vertical components: a UD2, a NS1."
    assert str(surface_horizontals(records * 5)[1]).endswith("a NS1 and 4 more.")
    with pytest.raises(ValueError, match=r"no record is a horizontal.*a UD2"):
        surface_horizontals(records[1:])
