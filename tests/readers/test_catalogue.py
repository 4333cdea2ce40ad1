import numpy as np
import openpyxl
import pytest

from seisrel_core.readers.catalogue import read_catalogue

CLEAN = "year,magnitude,distance (km)\n1855,7.0,5.5\n1923,7.9,69\n"


def read(tmp_path, content):
    path = tmp_path / "地震 list.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    catalogue = read_catalogue(path)
    return np.array([catalogue.year, catalogue.magnitude, catalogue.distance]).T


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        "Tokyo, 1600 on\n\n" + CLEAN.replace("\n1923", '\n,,\n# a 12" gap\n1923'),
        'Name,Distance_m,Mj,Year\n"Edo, Ansei",5500,"7,0",1855\nKanto,6.9e4,7.9,1923,,',
        "年,マグニチュード,震央距離（km）\n１８５５,７．０,5.5\n1923,7.9,69\n".encode("cp932"),
    ],
)
def test_files_as_people_save_them_give_the_same_earthquakes(tmp_path, content):
    np.testing.assert_allclose(read(tmp_path, content), [[1855, 7, 5500], [1923, 7.9, 69_000]])


@pytest.mark.parametrize("seed", range(5))
def test_round_trip_in_any_column_order(tmp_path, seed):
    rng = np.random.default_rng(seed)
    events = rng.uniform([600, 4, 0], [2025, 9, 9e5], (rng.integers(1, 40), 3))
    order, delimiter = rng.permutation(3), rng.choice([",", ";", "\t"])
    rows = np.vstack([["year", "M", "epicentral distance [m]"], events.astype(str)])[:, order]
    np.testing.assert_array_equal(read(tmp_path, "\n".join(map(delimiter.join, rows))), events)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of headings"),
        ("1855,7.0,5.5\n", "no row of headings"),
        (b"PK\x03\x04\0\0\x08\0\0\0", "not a readable xlsx"),
        (b"\x01\0\0\x08\0\0\0\0", "not a text file"),
        (CLEAN.splitlines()[0], "no earthquakes"),
        (CLEAN.replace(" (km)", ""), "needs its unit"),
        (CLEAN.replace("km", "miles"), "needs its unit"),
        (CLEAN.replace("year,", "year,Mw,"), "columns 2 and 3 both give the magnitude"),
        (CLEAN.replace("7.9", ""), "line 3: the magnitude is empty"),
        (CLEAN.replace("7.9", "nan"), "line 3: magnitude 'nan' is not a number"),
        (CLEAN.replace("7.9", "79"), "line 3: magnitude must be between 0 and 10"),
        (CLEAN.replace("69", "-69"), "line 3: distance must be between"),
        (CLEAN.replace("69", '"1,069"'), "decimals or thousands"),
        (CLEAN.replace("7.0", "7,0"), "line 2: 4 cells under 3 headings"),
        (CLEAN.replace("1923", '"1923'), "line 3: .* a quoted cell must end"),
        (CLEAN.replace(",69", ""), "line 3: 2 cells under 3 headings"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, content, message):
    with pytest.raises(ValueError, match=rf"catalogue 地震 list\.csv: .*{message}"):
        read(tmp_path, content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match=r"catalogue .*absent\.csv"):
        read_catalogue(tmp_path / "absent.csv")


def test_a_workbook_gives_the_same_earthquakes_unless_two_sheets_would_do(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "list.xlsx"
    for row in (["Tokyo"], ["year", "M", "distance (km)"], [1855, 7.04, 5.5], [1923, "7.9", 69]):
        book.active.append(row)
    book.active["B3"].number_format = "0.0"
    book.save(path)
    found = read_catalogue(path)
    assert (list(found.magnitude), list(found.distance)) == ([7.04, 7.9], [5500, 69_000])
    book.copy_worksheet(book.active)
    book.save(path)
    with pytest.raises(ValueError, match="each hold a catalogue"):
        read_catalogue(path)
