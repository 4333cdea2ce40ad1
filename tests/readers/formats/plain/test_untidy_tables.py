"""Tables whose titles, stray numbers or blocks could mislead, and the options that settle them."""

import re
import shlex

import numpy as np
import pytest

from seisrel_core.cli import record_options
from seisrel_core.cli.main import build_parser
from seisrel_core.readers.reading import RecordWarning

pytestmark = pytest.mark.filterwarnings("error")


def motion(seed, peak, size=240):
    noise = np.convolve(np.random.default_rng(seed).normal(size=size), np.hanning(15), "same")
    shaped = noise * np.sin(np.linspace(0.02, 3.12, size)) ** 2
    return np.round(shaped * peak / np.abs(shaped).max(), 2) + 0.0


A, B, C = motion(0, 300), motion(1, 200), motion(2, 100)
T, N = np.arange(240) * 0.01, np.arange(1, 241)
GIVEN = {"unit": "gal", "dt": 0.01}


def rows(values, width=1, form="{:9.2f}", end=""):
    return "".join(
        "".join(map(form.format, values[at : at + width])) + end.format(at // width + 1) + "\n"
        for at in range(0, len(values), width)
    )


def columns(form, *values):
    return "".join(form.format(*row) + "\n" for row in zip(*values, strict=False))


def same(records, *waves):
    assert [record.acceleration.size for record in records] == [len(wave) for wave in waves]
    for record, wave in zip(records, waves, strict=True):
        np.testing.assert_allclose(record.acceleration * 100, wave, 1e-9, 1e-9)


ONE = {
    "time as a word": "Acceleration time history in gal\n" + rows(A, 5),
    "time as the first word": "Time history of NS acc\n" + rows(A, 5),
    "a title with commas": "Kobe,1995,time,history,gal\n" + rows(A, 5, "{},"),
    "a title over times": "NS acceleration\n" + columns("{:.2f} {}", T, A),
    "x and y": "x y\n" + columns("{:.2f} {}", T, A),
    "N for the number": "N,acc\n" + columns("{},{}", N, A),
    "step, count": "wave\n0.01\n240\n" + rows(A),
    "count, step": "240\n0.01\n" + rows(A, 1, "{:g}"),
    "count, step, peak": "240 0.01 300.0\n" + rows(A, 3),
    "count, step, peak below each other": "240\n0.01\n300.00\n" + rows(A),
    "count printed as the samples": rows(np.r_[0.01, 240, A], 1, "{:.6e}"),
    "a step alone": "0.0100\n" + rows(A),
    "a step over rows": "0.01\n" + rows(A, 8),
    "count over a format": "300.0\n0.01\n240\n(8F9.2)\n" + rows(A, 8),
    "count and step in a full row": "240 0.01 300.0 1.0 0\n" + rows(A, 5),
    "count over times": "240 0.01\n" + columns("{:.2f} {:.2f}", T, A),
    "count over cards": "240\n" + rows(A, 10, end="{:8d}"),
    "cards": rows(A, 10, end="{:8d}"),
    "cards and a short row": rows(A, 7, end="{:8d}"),
    "numbered rows": columns("{} {} {} {} {} {}", N[::5], *A.reshape(-1, 5).T),
    "a number after each sample": columns("{} {}", A, N),
    "MATLAB": "dt = 0.01;\nag = [" + rows(A, 5, end=" ...")[:-5] + "];\n",
    "Python": "ag = np.array([\n" + rows(A, 6, "{}, ") + "])\n",
    "a ruler below": rows(A, 8) + "----------\n",
    "repeated headings": "t,a\n"
    + columns("{:.2f},{}", T[:99], A)
    + "t,a\n"
    + columns("{:.2f},{}", T[99:], A[99:]),
    "a comment among times": columns("{:.2f},{}", T[:99], A)
    + "# S wave\n"
    + columns("{:.2f},{}", T[99:], A[99:]),
}


@pytest.mark.parametrize("name", ONE)
def test_only_samples_become_samples(read, name):
    same(read(ONE[name], **GIVEN), A)


def stacked(title, width=1, waves=(A, B, C), names=("NS", "EW", "UD")):
    return "".join(title.format(n) + rows(w, width) for n, w in zip(names, waves, strict=True))


THREE = {
    "comments": stacked("# {}\n"),
    "titles": "Site 3\n" + stacked("{} component\ndt = 0.01\n", 8),
    "short last rows": stacked("*** {} ***\n", 7),
    "Japanese": stacked("{}成分\n", 10, names=("南北", "東西", "上下")),
    "counts": stacked("{}\n240 0.01\n", 8),
    "bare counts": "order: NS, EW, UD\n" + stacked("240\n"),
    "azimuths": stacked("{}-GL peak\n", 8, names=("000", "090", "UP")),
    "times that start again": "".join(
        f"t,{name}\n" + columns("{:.2f},{}", T, w) for name, w in {"X": A, "Y": B, "Z": C}.items()
    ),
    "long names": stacked("{}\n", 8, names=("Longitudinal", "Transverse", "Vertical")),
    "cards that start again": "".join(
        f"{name}\n" + rows(w, 4, end="{:5d}") for name, w in {"NS": A, "EW": B, "UD": C}.items()
    ),
    "azimuths as headings": "090 360 UP\n" + columns("{} {} {}", A, B, C),
    "a bridge's axes": "橋軸 橋軸直角 鉛直\n" + columns("{} {} {}", A, B, C),
    "a legend": "# columns: time, N, E, U\n# gal\n" + columns("{:.2f} {} {} {}", T, A, B, C),
    "transverse": "L T V\n" + columns("{} {} {}", A, B, C),
    "a time for each": "t,NS,t,EW,t,UD\n"
    + columns("{:.2f},{},{:.2f},{},{:.2f},{}", T, A, T, B, T, C),
}


@pytest.mark.parametrize("name", THREE)
def test_three_components_stay_apart(read, name):
    records = read(THREE[name], **GIVEN)
    same(records, A, B, C)
    assert [record.vertical for record in records] == [False, False, True]


@pytest.mark.parametrize(("form", "width"), [("{}\n", 1), ("{} 0.01\n", 8)])
def test_blocks_of_unequal_length_under_their_counts(read, form, width):
    waves = A, B[:160], C
    same(read("".join(form.format(len(w)) + rows(w, width) for w in waves), **GIVEN), *waves)


@pytest.mark.parametrize("width", [1, 5])
def test_a_sample_that_happens_to_equal_a_count_stays(read, width):
    wave = np.round(A[100:])
    wave[:8] = 140 - np.array([20, 2, 5, 10, 9, 8, 7, 30])
    same(read(rows(wave, width, "{:6.0f}"), **GIVEN), wave)


def test_zeros_after_a_bare_count_are_not_samples(read):
    with pytest.warns(RecordWarning, match="the zeros after its 240 samples"):
        same(read("240\n" + rows(np.r_[A, [0] * 5], 7), **GIVEN), A)


def test_blocks_of_other_quantities_are_not_read(read):
    text = stacked("{}\n", 8, names=("Acceleration (gal)", "Velocity (cm/s)", "Displacement (cm)"))
    with pytest.warns(RecordWarning, match="block from line (33|64) holds (velocity|displacement)"):
        same(read(text, dt=0.01), A)


@pytest.mark.parametrize("form", ["{:.2f},{},{}", "{:.2f}\t{}\t{}", "{:8.2f}{:>9}{:>9}"])
def test_waves_of_unequal_length(read, form):
    short = [*A[:100], *[""] * 140]
    same(read("t NS EW\n" + columns(form, T, short, B), unit="gal"), A[:100], B)
    same(read("t NS EW\n" + columns(form, T, B, short), unit="gal"), B, A[:100])


@pytest.mark.parametrize(("mark", "between"), [("#N/A", ","), ("NaN", " "), ("-", "\t")])
def test_a_shorter_wave_may_be_filled_up(read, mark, between):
    text = columns(between.join(["{:.2f}", "{}", "{}"]), T, [*A[:200], *[mark] * 40], B)
    same(read(text, unit="gal"), A[:200], B)


def test_times_that_start_again_part_records_unless_they_may_be_a_clocks(read):
    same(read(columns("{:.2f},{}", np.r_[T, T], np.r_[A, B]), unit="gal"), A, B)
    clock = columns("{:.2f},{}", np.arange(240) / 2 % 60, A)
    with pytest.raises(ValueError, match="starts again on line 121: pass --blocks separate"):
        read(clock, unit="gal")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("acc = " + rows(A, 5), "line 1: 'acc' is not a number"),
        ("NS " + rows(A, 8), "line 1: 'NS' is not a number"),
        (f'{{"dt": 0.01, "acc": {A.tolist()}}}', "a JSON file"),
        (rows(A, 8).replace(f"{A[50]:9.2f}", "*" * 9), r"line 7: \S+ is not a number$"),
        ("NS page 1\n" + rows(A[:120]) + "NS page 2\n" + rows(A[120:]), "--blocks joined"),
    ],
    ids=range(5),
)
def test_no_part_of_a_record_is_dropped_or_parted_from_it(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **GIVEN)


def test_a_short_block_that_ends_like_a_step_is_no_header(read):
    first = np.r_[A[:160], 0.1]
    same(read(stacked("{}\n", 8, (first, B), ("NS", "EW")), **GIVEN), first, B)


def test_commas_in_a_title_head_no_columns(read):
    same(read("Site 12, case 3\n" + rows(A, 2), **GIVEN), A)


def test_waves_with_their_own_times(read):
    slow = [[*values[:100].round(2), *[""] * 140] for values in (2 * T, A)]
    records = read("t,a,t,b\n" + columns("{},{},{:.2f},{}", *slow, T, B), unit="gal")
    same(records, A[:100], B)
    assert [record.dt for record in records] == [0.02, 0.01]


# The text, and what the first option in the refusal must then give.
TWO_READINGS = {
    "a wrong count": ("1200\n" + rows(A), [A]),
    "a year": ("1995\n" + rows(A, 1, "{:g}"), [A]),
    "numbers of unknown meaning": ("3 17 5\n" + rows(A, 8), [A]),
    "blocks between blank lines": ("\n".join(rows(wave, 8) for wave in (A, B)), [A, B]),
    "a record in each line": (rows(np.r_[A, B], 240), [A, B]),
    "an end mark": (rows(A) + "-999\n", [A]),
    "an end mark under rows": (rows(A, 8) + "9999\n", [A]),
    "an end mark with a point": (rows(A) + "9999.0\n", [A]),
    "the peak alone": ("300.00\n" + rows(A, 1, "{:g}"), [A]),
    "count, step and a factor": ("240\n0.01\n980.0\n" + rows(A, 1, "{:g}"), [A]),
    "a count of each block": ("NPTS = 240\n" + rows(np.r_[A, B, C], 8), [A, B, C]),
    "a bare count of each block": ("240\n" + rows(np.r_[A, B, C]), [A, B, C]),
    "a short row between blocks": (rows(A, 7) + rows(B, 7), [A]),
    "a shorter wave among spaces": (columns("{:.2f} {} {}", T, A, [*B[:99], *[""] * 141]), [A]),
    "a headed column of codes": ("ch,t,acc\n" + columns("1,{:.2f},{}", T, A), [A]),
    "cards among whole numbers": (
        columns("{:.0f} " * 6 + "{}", *A.reshape(-1, 6).T, N % 10),
        [A.round()],
    ),
    "a footer": (rows(A) + "maximum 300.0\n", [A]),
    "a station code in each row": (rows(A, 8, end="  101"), [A]),
    "card numbers that start again": (columns("{} {} {} {} {}", *A.reshape(-1, 4).T, N % 10), [A]),
    "a time in front of each row": (
        columns("{:.2f} {} {} {} {}", T[::4], *A.reshape(-1, 4).T),
        [A],
    ),
}


@pytest.mark.parametrize("name", TWO_READINGS)
def test_a_refusal_prints_the_options_that_settle_it(read, name):
    text, waves = TWO_READINGS[name]
    with pytest.raises(ValueError, match="pass --") as caught:
        read(text, **GIVEN)
    flags = re.search(r"pass (--\S+ \S+)", str(caught.value))[1]
    args = build_parser().parse_args(["info", "wave", *shlex.split(flags)])
    same(read(text, **GIVEN, **record_options.given(args)), *waves)


DESCRIBED = {
    "touching fields and names": (rows(A, 10, "{:7.2f}", "ELC{:05d}"), {"fixed_width": "10F7.2"}),
    "an implied point": (rows(A * 100, 10, "{:6.0f}"), {"fixed_width": "(10F6.2)"}),
    "a leading field": (
        "".join(f"AB-{n:03d}" + rows(A[n : n + 6], 6) for n in N[::6] - 1),
        {"fixed_width": "6X,2(3F9.2)"},
    ),
    "time stamps": (
        "day hour NS EW\n" + columns("2020-01-02 03:04:{:05.2f} {} {}", T, B, A),
        {"columns": 4},
    ),
    "one of three": ("t,NS,EW,UD\n" + columns("{:.2f},{},{},{}", T, B, A, C), {"columns": "3"}),
    "the shorter wave": (columns("{},{}", [*A, *[""] * 240], np.r_[B, C]), {"columns": [1]}),
    "the second block": (stacked("{}\n", 8, (B, A, C)), {"skip_lines": 32, "last_line": 62}),
    "halves": (rows(A[:120], 8) + "page 2\n" + rows(A[120:], 8), {"blocks": "joined"}),
    "counts": ("unit: counts\n" + rows(A * 100, 1, "{:.0f}"), {"scale": 0.01}),
    "a header of many lines": ("remark\n" * 600 + rows(A), {"skip_lines": 600}),
}


@pytest.mark.parametrize("name", DESCRIBED)
def test_with_the_options_any_text_is_read(read, name):
    text, options = DESCRIBED[name]
    same(read(text, **GIVEN, **options), A)


def test_a_column_keeps_its_heading_and_times(read):
    (record,) = read("t,NS (g),UD (gal)\n" + columns("{:.2f},{},{}", T, A, C), columns=3)
    assert (record.component, record.vertical, record.dt, record.pga) == ("UD", True, 0.01, 1)


SWAPPED = A.reshape(-1, 5)[:, [1, 0, 2, 3, 4]].ravel()


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (rows(np.r_[1500, A]), {}, "lone spike of 1500 gal at sample 1;"),
        (rows(np.r_[0.02, 130, A]), {}, "lone spike of 130 gal at sample 2;"),
        (rows(np.r_[-A, -999]), {}, "lone spike of -999 gal at sample 241;"),
        (rows(np.r_[-A, 999, B]), {}, "lone spike of 999 gal at sample 241;"),
        (rows(SWAPPED, 5), {}, "pattern that repeats every 5 samples"),
        (rows(A, 4), {"layout": "columns"}, "run smoothly along the rows"),
        ("Duration: 30 s\n" + rows(A), {}, "its header says 30 s; it may be truncated"),
        ("NS or UD\n" + rows(A), {}, "may mean a vertical"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_doubtful_signal_draws_a_warning(read, text, options, warning):
    with pytest.warns(RecordWarning, match=warning):
        read(text, **GIVEN, **options)


@pytest.mark.parametrize(
    "option",
    [
        *({"skip_lines": -1}, {"last_line": 0}, {"columns": "0"}, {"columns": "2,2"}),
        *({"columns": []}, {"fixed_width": "7.2"}, {"blocks": "x"}, {"scale": 0}),
        *({"scale": np.nan}, {"orientation": "up"}),
    ],
)
def test_a_bad_option_is_named(read, option):
    with pytest.raises(ValueError, match=f"^{next(iter(option))} must be"):
        read(rows(A), **option)
