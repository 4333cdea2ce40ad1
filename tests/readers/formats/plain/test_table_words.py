"""What the words above a table say of its step, count, unit, sensor and quantity."""

import numpy as np
import pytest

from seisrel_core import read_records
from seisrel_core.readers.reading import RecordWarning

pytestmark = pytest.mark.filterwarnings("error")

T = np.arange(240) * 0.01
SHAPES = np.sin(np.outer([17, 23, 31], T)) * np.hanning(T.size)
A, B, C = np.round(SHAPES * np.c_[[300, 200, 100]] / np.abs(SHAPES).max(1, keepdims=True), 2)
GIVEN = {"unit": "gal", "dt": 0.01}


def rows(values, width=1, form="{:9.2f}"):
    return columns(form * width, *np.reshape(values, (-1, width)).T)


def columns(form, *values):
    return "".join(form.format(*row) + "\n" for row in zip(*values, strict=True))


def same(records, *waves):
    np.testing.assert_allclose([record.acceleration * 100 for record in records], waves, 1e-9, 1e-9)


@pytest.mark.parametrize(
    "words",
    [
        *("Time Increment (s)            : 0.01", "Δt=0.01秒", "刻み時間 0.01", "DT = 1/100"),
        *("sampling interval: 10 ms", "Sample rate: 100", "100 samples/s", "fs = 100 Hz"),
        *("Time interval between samples: 0.01 s", "Time step of the record = 0.01 sec"),
        *("サンプリング周波数 100Hz", "sampling_rate_hz: 100", "step = 0.01", "0.01秒刻み"),
        *(
            "時間きざみ 0.01",
            "Rate: 100 Hz",
            "Sampling rate: 0.01 s",
            "EL CENTRO NS    0.010    240",
        ),
        *(
            "Vel. de muestreo : 100",
            "N=240 DT=0.01",
            "神戸 時間刻み 0.01 秒",
            "Time step dt = 0.01 s",
        ),
    ],
)
def test_a_stated_step(read, words):
    assert read(f"{words}\n{rows(A)}", unit="gal")[0].dt == 0.01


@pytest.mark.parametrize(
    "words",
    [
        *("Number of Data : 480", "NO. OF POINTS =  480", "データ数,480", "データ点数：480"),
        *("N = 480", "480 samples", "number of samples: 480", "nt=480"),
        *(
            "NumSamples=480",
            "Num Points = 480",
            "Data length: 480",
            "点数,480",
            "データ点数(個) 480",
        ),
    ],
)
def test_a_stated_count(read, words):
    with pytest.raises(ValueError, match="truncated: holds 240 samples, but its header says 480"):
        read(f"{words}\n{rows(A)}", **GIVEN)
    same(read(f"{words}\n{rows(np.r_[A, B], 8)}", **GIVEN), np.r_[A, B])


@pytest.mark.parametrize(
    "words", ["Time interval between shocks: 0.5 s", "dt = 1/" + "9" * 400], ids=len
)
def test_no_step_of_the_samples(read, words):
    with pytest.raises(ValueError, match="states no time step"):
        read(f"{words}\n{rows(A)}", unit="gal")


@pytest.mark.parametrize("line", [1, 2, 4])
def test_a_bad_cell_in_the_first_rows_is_not_to_be_skipped(read, line):
    lines = ["time (s),acc (gal)", *columns("{:.2f},{}", T, A).splitlines()]
    lines[line] += "x1"
    with pytest.raises(ValueError, match=f"line {line + 1}: .*Correct that line") as refusal:
        read("\n".join(lines))
    assert "--skip-lines" not in str(refusal.value)


def test_the_direction_of_something_else_is_only_a_hint(read):
    with pytest.warns(RecordWarning, match="'V' may mean a vertical"):
        assert not read(f"Loading direction V\n{rows(A)}", **GIVEN)[0].vertical
    for title in ("Sensor direction V", "Kobe, direction V", "Kobe component V"):
        assert read(f"{title}\n{rows(A)}", **GIVEN)[0].vertical


def test_two_stated_steps_need_a_choice(read):
    text = "recorded at dt = 0.02\nresampled to dt = 0.01\n" + rows(A)
    with pytest.raises(ValueError, match=r"steps of 0\.02 and 0\.01 s: pass the right one"):
        read(text, unit="gal")
    assert read(text, **GIVEN)[0].dt == 0.01


@pytest.mark.parametrize(
    ("words", "unit", "size"),
    [
        ("acc(0.01gal)", "gal", 1e-4),
        ("加速度 (1/100 gal)", "gal", 1e-4),
        ("acc [10^-3 m/s2]", "m/s2", 1e-3),
        ("UNITS ARE SEC AND G/10", "g", 0.980665),
        ("Acceleration in 0.01 gal", "gal", 1e-4),
        ("NS 0.01gal", "gal", 1e-4),
        ("単位：0.1gal", "cm/s2", 1e-3),
    ],
)
def test_a_stated_multiple_of_a_unit(read, words, unit, size):
    text = f"{words}\n" + rows(A / size / 100, 1, "{:.9e}")
    with pytest.warns(RecordWarning, match="a value of 1 was taken as"):
        assert read(text, unit=unit, dt=0.01)[0].pga == pytest.approx(3)
    with pytest.raises(ValueError, match=r"pass --unit \S+ if a value of 1 is"):
        read(text, unit="in/s2", dt=0.01)


@pytest.mark.parametrize(
    "words",
    [
        *("acc (gal*100)", "acc (x10 gal)", "acc (μg)", "scale factor: 0.01", "(10F7.2)"),
        *("unit: 10 gal", "acc [10gal]", "SCALE = 0.01", "1 count = 0.01 gal", "gal/count 0.01"),
    ],
)
def test_a_factor_that_may_mean_either_way_needs_a_scale(read, words):
    with pytest.raises(ValueError, match="--scale F"):
        read(f"{words}\n" + rows(A * 100, 1, "{:.0f}"), **GIVEN)


def test_the_unit_of_another_number_is_not_that_of_the_samples(read):
    with pytest.raises(ValueError, match="states no unit"):
        read("Full scale (g): 2\n" + rows(A), dt=0.01)
    same(read("PGA (gal): 300.0\n" + rows(A), dt=0.01), A)
    same(read("Max. Acc. (g) 0.306\n" + rows(A), **GIVEN), A)
    same(read("wave (100 gal)\n" + rows(C), **GIVEN), C)


MARKS = {
    (True, False): [
        *("Kobe, UD component", "COMP UP", "Orientation : V", "神戸 上下動", "El Centro 1940, up"),
        *(
            "channel HNZ",
            "Vertical acceleration",
            "Z (gal)",
            "acc_z",
            "U",
            "Kobe 1995 UD",
            "鉛直成分",
        ),
        *("NS and EW are in other files\nComponent: Z", "KobeUD", "Dir. U-D", "UD2", "Z-axis"),
        *(
            "COMP V2",
            "Dip: -90",
            "Ver. component",
            "Station NS01, UD component",
            "水平・上下同時入力用 上下動",
        ),
    ],
    (False, True): [
        "NS1",
        "GL-32m EW",
        "地中 NS",
        "Sensor depth (m): 100",
        "downhole, 090",
        "地下100m",
        "KiK-net IBRH11 EW1",
        "Port Island GL-83m NS",
    ],
    (False, False): [
        *("Scaled-up wave", "wave ver.2", "wave v2", "up to 25 Hz", "set-up 3 acc"),
        *("Depth 10 km", "GL-0m NS", "NS2", "Tucson, AZ", "Z=1.0", "Vertical array, surface NS"),
        "NS2 (the borehole is NS1)",
        *("Mud site", "U.S. Geological Survey", "down-sampled"),
        *(
            "Vmax=50 kine",
            "50カイン基準化",
            "最大速度 50cm/s",
            "scaled to a peak velocity of 50 cm/s",
        ),
        *("PGV (cm/s): 50", "El Centro 50kine", "Vs30 = 400 m/s", "Max. Disp. (cm) = 12"),
        *(
            "最大速度 50.0 (cm/s)",
            "Max. disp 12.3 (cm)",
            "Kobe50kine",
            "v2",
        ),
        *("unit: gal, max 0.1 g", "units: gal, count: 240"),
        "Strike 30, dip: 90",
        *("normalized to 25 cm/s", "速度50cm/sに基準化", "Level 2 (50 kine)", "V=50cm/s"),
    ],
}


@pytest.mark.parametrize("width", [1, 8])
@pytest.mark.parametrize(
    ("title", "marks"), [(t, m) for m, titles in MARKS.items() for t in titles]
)
def test_what_a_title_says_of_the_sensor(read, title, marks, width):
    (record,) = read(f"{title}\n{rows(A, width)}", **GIVEN)
    assert (record.vertical, record.borehole) == marks


def test_card_numbers_that_touch_the_samples_are_not_samples(read):
    cards = [A[start : start + 9] for start in range(0, A.size, 9)]
    text = "".join(
        "".join(f"{a:8.2f}" for a in card).ljust(72) + f"{n:08d}\n"
        for n, card in enumerate(cards, 1)
    )
    with pytest.raises(ValueError, match=r"card number.*--fixed-width"):
        read(text, **GIVEN)
    (record,) = read(text, fixed_width="9F8.2", **GIVEN)
    assert record.acceleration * 100 == pytest.approx(A, abs=0.006)


def test_what_headings_say_of_the_sensors(read):
    def marks(headings):
        found = read(f"t,{headings}\n" + columns("{:.2f},{},{},{}", T, A, B, C), unit="gal")
        return "".join("b" if r.borehole else "v" if r.vertical else "-" for r in found)

    assert marks("GL-0m,GL-32m,GL-1m UD") == "-bv"
    assert marks("NS1,NS2,UD2") == "b-v"
    assert marks("N,E,D") == marks("top_x,top_y,top_z") == marks("000,090,UP") == "--v"
    assert marks("aN,aE,aD") == marks("H1,H2,V1") == "--v"
    assert marks("D,E,N") == "v--"
    assert marks("B,C,D") == marks("C,D,E") == "---"
    with pytest.warns(RecordWarning, match="may mean a (vertical|borehole)"):
        assert marks("Case IV,Case V,Case VI") == marks("Case EW1,a,b") == marks("U,V,W") == "---"
    with pytest.warns(RecordWarning, match="'V' may mean a vertical"):
        assert marks("Case X,Case Y,Case V") == "---"
    assert marks("X,Y,V") == marks("top_L,top_T,top_V") == "--v"
    assert marks("NS1,NS2,NS3") == "---"
    assert marks("wave ver.2,scaled-up wave,wave (50 kine)") == "---"


def test_orientation_overrules_a_tables_words_only_column_by_column(read):
    text = "t,a,b,UD\n" + columns("{:.2f},{},{},{}", T, A, B, C)
    with pytest.warns(
        RecordWarning, match="UD is marked vertical; --orientation horizontal was not"
    ):
        assert read(text, unit="gal", orientation="h")[2].vertical
    with pytest.warns(RecordWarning, match="UD is marked vertical; was taken as horizontal"):
        found = read(text, unit="gal", orientation="v,borehole,h")
    assert [(r.vertical, r.borehole) for r in found] == [(1, 0), (0, 1), (0, 0)]
    with pytest.raises(ValueError, match="has 3 components, but --orientation has 2"):
        read(text, unit="gal", orientation=["vertical", "horizontal"])


def test_only_a_declared_velocity_is_skipped_in_a_folder(tmp_path, read):
    read("NS (gal)\n" + rows(A), dt=0.01)
    (tmp_path / "declared").write_text("Velocity time history, max 50 kine\n" + rows(B))
    with pytest.warns(RecordWarning, match="declared: skipped: holds velocity"):
        same(read_records(tmp_path, **GIVEN), A)
    (tmp_path / "declared").write_text("Kobe NS velocity\n" + rows(B))
    with pytest.raises(ValueError, match=r"mentions velocity.*pass --skip-lines"):
        read_records(tmp_path, **GIVEN)
    with pytest.warns(RecordWarning, match="speaks of velocity"):
        same(read_records(tmp_path / "declared", **GIVEN, skip_lines=1), B)


def test_merged_cells_above_the_headings(read):
    body = "t,NS,UD,NS,UD\n" + columns("{:.2f},{},{},{},{}", T, A, C, B, -C)
    found = read(",GL-0m,,GL-32m,\n" + body, unit="gal")
    assert [(r.vertical, r.borehole) for r in found] == [(0, 0), (1, 0), (0, 1), (1, 1)]
    with pytest.warns(RecordWarning, match="column 'Vel (NS|UD)' holds velocity"):
        same(read(",Acc,,Vel,\n" + body, unit="gal"), A, C)


def test_a_list_of_directions_is_not_one_direction(read):
    found = read("NS, UD component\n" + columns("{:.2f} {} {}", T, A, C), unit="gal")
    assert [record.vertical for record in found] == [False, True]
    with pytest.warns(RecordWarning, match="'UD' may mean a vertical"):
        assert not read("NS・EW・UD成分\n" + rows(A), **GIVEN)[0].vertical


def test_a_row_of_units_may_hold_kine(read):
    with pytest.warns(RecordWarning, match="holds velocity"):
        same(read("時間,加速度,速度\nsec,gal,kine\n" + columns("{:.2f},{},{}", T, A, B)), A)


@pytest.mark.parametrize(("unit", "size"), [("gal", 1), ("g", 980.665)])
def test_integrals_beside_an_acceleration_are_not_records(read, unit, size):
    velocity = np.cumsum(A) * 0.01
    text = columns("{:.2f} {} {} {}", T, A / size, velocity, np.cumsum(velocity) * 0.01)
    with pytest.warns(RecordWarning, match="the integral of the one before"):
        same(read(text, unit=unit), A)


@pytest.mark.parametrize("headings", ["T A V D", "t a d v", "t ag vg dg", "time acc v u"])
def test_initials_name_a_velocity_and_a_displacement(read, headings):
    with pytest.warns(RecordWarning, match="holds (velocity|displacement) and was not read"):
        same(read(f"{headings}\n" + columns("{:.2f} {} {} {}", T, A, B, C), unit="gal"), A)


def test_a_velocity_is_one_though_it_names_its_source(read):
    with pytest.raises(ValueError, match="holds velocity"):
        read("Velocity (cm/s), integrated from the acceleration\n" + rows(B), **GIVEN)


def test_a_title_that_may_count_more_samples_draws_a_warning(read):
    with pytest.warns(RecordWarning, match="holds 240 samples; its title may say 480"):
        same(read("EL CENTRO NS   0.010   480\n" + rows(A), **GIVEN), A)


@pytest.mark.parametrize(
    "title",
    [
        *(
            "Kobe U",
            "Tohoku U, 1978",
            "Case V",
            "道路橋示方書・同解説 Ⅴ",
            "Taft (V)",
            "scaled down",
        ),
        *("上下線 P3", "上下動を除く", "UD Trucks plant", "Vertical array", "Kobe (no vertical)"),
        *("Case EW1", "Bedrock at GL-32m", "Borehole 3", "地中梁", "Lake Biwa, depth 40 m"),
        *("Analysis time step 0.002 s", "Case 3, step 0.05", "Sample 12 of 500 samples"),
        *("Fault dip: vertical", "UD component was not recorded", "Spec Ch. V"),
        *("High velocity site", "displacement-based design", "Peaks are listed in g"),
    ],
)
def test_a_loose_hint_draws_a_warning_and_changes_nothing(read, title):
    with pytest.warns(RecordWarning):
        (record,) = read(f"{title}\n{rows(A)}", **GIVEN)
    assert (record.dt, record.vertical, record.borehole) == (0.01, False, False)
    same([record], A)


def test_an_orientation_settles_a_hint(read):
    assert read("Kobe U\n" + rows(A), **GIVEN, orientation="v")[0].vertical


@pytest.mark.parametrize(
    "title",
    [
        *("P-Delta case 1", "Delta, 262", "Time step 1", "Sampling site 20", "Load step 0.05"),
        *("Analysis time step = 0.002", "resampled from 200 sps to 100", "Sample 50 Hz filter"),
    ],
)
def test_a_titles_number_is_no_step(read, title):
    with pytest.raises(ValueError, match=r"states no time step.*pass --dt"):
        read(f"{title}\n{rows(A)}", unit="gal")


@pytest.mark.parametrize(
    "title",
    ["Kobe NS dt=0.02", "data at 0.02 sec intervals", "240 points at equal spacing of 0.02 s"],
)
def test_a_step_in_a_sentence_gives_way_to_the_user(read, title):
    with pytest.warns(RecordWarning, match="its step was taken from the words"):
        assert read(f"{title}\n{rows(A)}", unit="gal")[0].dt == 0.02
    with pytest.warns(RecordWarning, match=r"a step of 0\.02 s, but 0\.01 s was used"):
        assert read(f"{title}\n{rows(A)}", **GIVEN)[0].dt == 0.01


def test_a_first_value_that_equals_the_step_is_never_taken_in_silence(read):
    text = rows(np.r_[0.01, A])
    with pytest.raises(
        ValueError, match="may be the step or the first sample: pass --skip-lines 1"
    ):
        read(text, **GIVEN)
    same(read(text, **GIVEN, skip_lines=1), A)
    same(read(text, **GIVEN, skip_lines=0), np.r_[0.01, A])
    with pytest.warns(RecordWarning, match="line 1 equals the step"):
        same(read(rows(A[1:158]), **GIVEN), A[1:158])
