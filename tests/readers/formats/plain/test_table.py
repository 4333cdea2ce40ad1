"""Plain text, CSV and xlsx, as people save them."""

import numpy as np
import openpyxl
import pytest

from seisrel_core import read_records
from seisrel_core.readers.reading import RecordWarning

pytestmark = pytest.mark.filterwarnings("error")


def motion(seed, size=240):
    noise = np.convolve(np.random.default_rng(seed).normal(size=size), np.hanning(15), "same")
    return np.round(noise * 300 / np.abs(noise).max(), 3)


GAL, OTHER = motion(0), motion(1)
TIME = np.arange(GAL.size) * 0.02


def table(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def wrapped(form, per_line, values=GAL):
    rows = (values[start : start + per_line] for start in range(0, len(values), per_line))
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


CSV = "time (s),acc (gal)\n" + table("{:.2f},{:.3f}", TIME, GAL)
COLUMN = table("{:.3f}", GAL)


SELF_DESCRIBING = {
    "csv": CSV,
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace(",", " "),
    "padded": CSV.replace(",", " ,\t"),
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CSV.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": CSV.replace(",", "  ").replace(".", ","),
    "quoted decimal commas": "t,a [gal]\n" + table('"{}","{}"', TIME, GAL).replace(".", ","),
    "empty columns and rows": "".join(f",{line},,\n,,,\n" for line in CSV.splitlines()),
    "title rows": "Pier P3, case 2\n2011-03-11\n2011\n\n" + CSV,
    "comments": "# made by hand\n# " + CSV + "# that is all\n",
    "end mark": CSV + "*** End of data ***\n",
    "Japanese": ("時間（秒）,加速度（ｇａｌ）\n" + CSV.partition("\n")[2]).encode("cp932"),
    "EUC-JP": ("時間,加速度(ガル)\n" + CSV.partition("\n")[2]).encode("euc_jp"),
    "Western": CSV.replace("acc (gal)", "Accélération (cm/s²)").encode("cp1252"),
    "minus signs": CSV.replace("-", "−"),
    "a row of units": "time,NS\ns,gal\n" + table("{},{}", TIME, GAL),
    "unit in the name": "t_s,acc_m_s2\n" + table("{},{}", TIME, GAL / 100),
    "g": "t,acc_g\n" + table("{},{}", TIME, GAL / 980.665),
    "milliseconds": "t (ms),a (gal)\n" + table("{:.0f},{}", TIME * 1000, GAL),
    "time last": "a (gal),t\n" + table("{},{}", GAL, TIME),
    "a setting above": "acceleration (gal)\nmax,300.000\n" + CSV.partition("\n")[2],
    "a late start": "t,a (gal)\n" + table("{:.2f},{}", TIME + 29, GAL),
    "a row counter": ",time,a (gal)\n" + table("{},{},{}", range(GAL.size), TIME, GAL),
    "touching columns": "unit: gal\n" + table("{:6.2f}{:10.3E}", TIME, GAL).replace("E", "D"),
    "step in the title": "dt = 0.02 s, unit = gal\n" + COLUMN,
    "step in its own cell": "dt,0.02\nacc (gal)\n" + COLUMN,
    "rate in its own cell": "Sampling rate (Hz),50\nacc (gal)\n" + COLUMN,
    "rate in the title": "Sampling rate: 50 Hz\nacc (gal)\n" + COLUMN,
    "count in the title": "The units are (gal)\nNPTS= 240, DT= .02 SEC\n" + wrapped("{:10.3f}", 2),
    "a count and step above": "(gal)\n240 0.02\n" + wrapped("{:10.3f}", 8),
    "pairs along rows": "(gal)\n" + wrapped("{:10.3f}", 6, np.c_[TIME, GAL].ravel()),
    "a row of times": "(gal)\n" + wrapped("{},", GAL.size, np.r_[TIME, GAL]),
}


@pytest.mark.parametrize("name", SELF_DESCRIBING)
def test_a_file_that_states_its_unit_and_step(read, name):
    (record,) = read(SELF_DESCRIBING[name])
    assert record.dt == 0.02
    np.testing.assert_allclose(record.acceleration * 100, GAL, rtol=5e-4)


BARE = {
    "one column": COLUMN,
    "decimal commas": COLUMN.replace(".", ","),
    "a title like numbers": "2-1-1\n" + COLUMN,
    "a title of five words": "El Centro 1940 north south\n" + wrapped("{:10.3f}", 5),
    "a peak in the title": "max 0.3 g\n" + COLUMN,
    "a count above": "240\n" + COLUMN,
    "a short last row": wrapped("{:10.3f}", 7),
    "three a row": wrapped("{:.3f},", 3),
    "one row": wrapped("{:.3f} ", 240),
    "touching signs": wrapped("{:8.3f}", 8),
    "a row counter": table("{} {}", range(1, 241), GAL),
    "pasted into a wide sheet": table("{},,,", GAL),
}


@pytest.mark.parametrize("name", BARE)
def test_unit_and_step_are_never_guessed(read, name):
    (record,) = read(BARE[name], unit="gal", dt=0.02)
    np.testing.assert_allclose(record.acceleration * 100, GAL)
    with pytest.raises(ValueError, match=r"wave.txt: states no unit: pass --unit"):
        read(BARE[name], dt=0.02)
    with pytest.raises(ValueError, match=r"wave.txt: states no time step: pass --dt"):
        read(BARE[name], unit="gal")


@pytest.mark.parametrize(("form", "offset"), [("{:7.3f}", 400), ("{:4.0f}", 0), ("{:4.0f}", 1000)])
def test_fields_that_touch_without_a_sign(read, form, offset):
    (record,) = read(wrapped(form, 10, GAL + offset), unit="gal", dt=0.02)
    np.testing.assert_allclose(record.acceleration * 100, GAL + offset, atol=0.5001)


@pytest.mark.slow
def test_round_trip_of_random_tables(read):
    rng = np.random.default_rng(4)
    for _ in range(150):
        size, count = int(rng.integers(2, 300)), int(rng.integers(1, 7))
        dt = 1 / float(rng.choice([20, 50, 100, 128, 200, 256, 1000]))
        values = rng.normal(size=(count, size)) * 2
        separator, point = [(",", "."), (";", ","), ("\t", ","), ("  ", ".")][rng.integers(4)]
        form = ["{:.8f}", "{:.9E}", "{:+.10g}"][rng.integers(3)]
        body = table(separator.join([form] * (count + 1)), np.arange(size) * dt, *values)
        head = separator.join(["time", *(f"ch{n} (m/s2)" for n in range(count))]) + "\n"
        text = (head + body.replace(".", point)).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        records = read(text.encode(rng.choice(["utf-8-sig", "utf-16", "cp932"])))
        assert [record.component for record in records] == [f"ch{n}" for n in range(count)]
        assert records[0].dt == pytest.approx(dt, rel=1e-9)
        np.testing.assert_allclose([r.acceleration for r in records], values, atol=1e-8)


def test_times_rounded_in_printing_are_even(read):
    text = table("{:.3f} {}", np.arange(GAL.size) / 128, GAL)
    assert read(text, unit="gal")[0].dt == 1 / 128


def test_each_column_has_its_own_unit_and_direction(read):
    head = "t,NS (gal),vel (cm/s),上下 (m/s2),disp (cm)\n"
    with pytest.warns(RecordWarning, match="holds (velocity|displacement) and was not read"):
        north, up = read(head + table("{},{},{},{},{}", TIME, GAL, GAL, OTHER / 100, GAL))
    assert (north.component, north.vertical, up.vertical) == ("NS", False, True)
    np.testing.assert_allclose(up.acceleration * 100, OTHER)


def test_columns_without_times_need_headings_or_a_layout(read):
    body = table("{} {} {}", GAL, OTHER, GAL / 2)
    with pytest.raises(ValueError, match="pass --layout rows"):
        read(body, unit="gal", dt=0.02)
    for text, layout in [(body, "columns"), ("NS EW UD\n" + body, None)]:
        records = read(text, unit="gal", dt=0.02, layout=layout)
        np.testing.assert_allclose(records[1].acceleration * 100, OTHER)
    with pytest.warns(RecordWarning, match="pattern that repeats every 3 samples"):
        assert read(body, unit="gal", dt=0.02, layout="rows")[0].acceleration.size == 3 * GAL.size


FAULTS = [
    ("", "the file is empty"),
    ("just words\n", "no row of numbers"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a text file"),
    (CSV.encode("utf-16")[:-1], "truncated or damaged UTF-16"),
    ("1.5\n", "at least 2 samples"),
    (with_line(CSV, 2, "0.00,abc"), "line 2: 'abc' is not a number"),
    (with_line(CSV, 2, "0.00,"), "line 2 has an empty cell"),
    (with_line(CSV, 3, "0.02,abc"), "line 3: 'abc' is not a number"),
    (with_line(CSV, 3, "0.02,x"), "line 3: 'x' is not a number"),
    (with_line(CSV, 50, "0.96,"), "line 50 has an empty cell"),
    (with_line(CSV, 50, ",1.0"), "line 50 has an empty cell"),
    (with_line(CSV, 50, "0.96,NaN"), "line 50: 'NaN' is not a number"),
    (with_line(CSV, 50, "0.96,1e999"), "line 50: '1e999' is not a number"),
    (with_line(CSV, 50, "0.96,1e300"), "too large"),
    (with_line(CSV, 50, "0.96,1_0"), "line 50: '1_0' is not a number"),
    (with_line(CSV, 50, '0.96,"1,234"'), "line 50: '1,234' is not a number"),
    (with_line(CSV, 2, "0.00,n/a"), "line 2: 'n/a' is not a number"),
    (with_line(CSV, 2, "about 0.00,20.398"), "line 2: 'about 0.00' is not a number"),
    (with_line("acc\n" + COLUMN, 2, "n/a"), "line 2: 'n/a' is not a number"),
    (with_line("acc\n" + COLUMN, 2, "about 20.398"), "line 2: 'about' is not a number"),
    ("about " + CSV.partition("\n")[2], "line 1: 'about 0.00' is not a number"),
    ("time\n" + table("{}", TIME), "times but no accelerations"),
    (table("{},{} gal", TIME, GAL), "no row of numbers"),
    (with_line(CSV, 50, "0.96,1.0,2.0"), "line 50 has 3 values"),
    (with_line(CSV, 50, ""), "uneven time steps: 0.04 at line 51, but usually 0.02"),
    (with_line(CSV, 50, "0.965,1.0"), "uneven time steps: 0.025 at line 50"),
    (with_line(CSV, 241, "4.78"), "line 241 has 1 of 2 values"),
    (with_line(CSV, 241, "total,12.5"), "line 241: 'total' is not a number"),
    (CSV[:-3], "truncated: line 241 ends in the middle of a number"),
    (with_line(COLUMN, 1, "NaN"), "line 1: 'NaN' is not a number"),
    (with_line(COLUMN, 2, "x"), "line 2: 'x' is not a number"),
    (with_line(COLUMN, 9, "#N/A"), "line 9: '#N/A' is not a number"),
    (with_line(COLUMN, 9, '""'), "line 9 has an empty cell"),
    (with_line(wrapped("{:10.3f}", 8), 5, "1.0 2.0"), "line 5 has an empty cell"),
    (CSV.replace("acc (gal)", "velocity"), "holds velocity"),
    (CSV.replace("acc (gal)", "NS (cm/s)"), "holds velocity"),
    (CSV.replace("acc (gal)", "変位"), "holds displacement"),
    ("速度波形 1995\n" + COLUMN, "holds velocity"),
    (CSV.replace("time (s)", "period (s)"), "holds a spectrum"),
    ("dt=0.01\n" + CSV.partition("\n")[2], "its times step by 0.02 s, but its header says 0.01 s"),
    ("NPTS=250\n" + CSV, "holds 240 samples, but its header says 250"),
    ("250 0.02\n" + COLUMN, "may be truncated: 240 values follow a header that says 250"),
    (table("{} {} {} {} {}", TIME[:60], *GAL.reshape(-1, 4).T), "one record along its rows"),
]


@pytest.mark.parametrize(("content", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_a_fault_is_one_line_with_the_file_and_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=rf"^\S*wave.txt: .*{cause}.*$"):
        read(content, unit="gal", dt=0.02)


@pytest.mark.parametrize("heading", ["acc (0.1 gal)", "acc (g/10)", "acc (x10 gal)", "Site G"])
def test_a_scaled_unit_is_not_taken_for_the_plain_one(read, heading):
    with pytest.raises(ValueError, match="pass --unit"):
        read(CSV.replace("acc (gal)", heading))


@pytest.mark.parametrize(
    "text",
    [
        "t,remark,a (gal)\n" + table('{},"checked, twice",{}', TIME, GAL),
        "stamp,a (gal)\n" + table("2020-01-02 03:04:{:05.2f},{}", TIME, GAL),
        with_line(CSV, 2, f"0.00,{GAL[0]},,peak,300"),
    ],
    ids=["remarks", "time stamps", "margin"],
)
def test_text_beside_the_numbers_is_reported_and_loses_no_row(read, text):
    with pytest.warns(RecordWarning, match="text beside the numbers"):
        (record,) = read(text, dt=0.02)
    np.testing.assert_allclose(record.acceleration * 100, GAL)


def test_an_empty_column_is_reported(read):
    with pytest.warns(RecordWarning, match="column 'EW' is empty"):
        (record,) = read("t,NS,EW\n" + table("{},{},", TIME, GAL), unit="gal")
    assert record.component == "NS"
    with pytest.warns(RecordWarning, match="rises steadily"):
        read(table("{},", TIME), unit="gal", dt=0.02)


def test_a_heading_can_place_a_sensor_underground(read):
    found = read("時間,地表NS,地中NS\n" + table("{},{},{}", TIME, GAL, OTHER), unit="gal")
    assert [record.borehole for record in found] == [False, True]


def test_quoted_thousands(read):
    (record,) = read("t,a (mm/s2)\n" + table('{},"{:,.2f}"', TIME, GAL * 10))
    np.testing.assert_allclose(record.acceleration * 100, GAL)


def test_a_gap_in_a_single_column_gets_a_warning(read):
    with pytest.warns(RecordWarning, match="line 9 is blank"):
        read(with_line(COLUMN, 9, ""), unit="gal", dt=0.02)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    head = [["設計地震動"], [], [None, "時間(s)", "加速度(gal)"]]
    path = workbook(
        tmp_path / "book",
        notes=[["for pier P3"]],
        NS=head + [[None, t, a] for t, a in zip(TIME, GAL, strict=True)],
        UD=head + [[None, t, str(a)] for t, a in zip(TIME, OTHER, strict=True)],
    )
    with pytest.warns(RecordWarning, match="sheet 'notes' was not read"):
        north, up = read_records(path)
    assert (north.dt, north.component, up.vertical) == (0.02, "NS 加速度", True)
    np.testing.assert_allclose([north.acceleration, up.acceleration], [GAL / 100, OTHER / 100])


def test_a_workbook_fault_names_the_sheet_and_row(tmp_path):
    rows = [["t", "a (gal)"], *zip(TIME, [*GAL[:5], "=B2*2", *GAL[6:]], strict=True)]
    with pytest.raises(ValueError, match="sheet 'NS': line 7 has an empty cell"):
        read_records(workbook(tmp_path / "book.xlsx", NS=rows))
