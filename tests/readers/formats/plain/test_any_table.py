"""A known signal, written in a random way, comes back sample for sample or is refused."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

from seisrel_core.readers.reading import ReadOptions, read_source
from seisrel_core.readers.sources import Source

TITLES = [
    *("Acceleration time history in gal", "Time history of ground motion", "time history"),
    *("El Centro NS acc gal", "Kobe, 1995, time, history, gal", "Scaled-up wave ver.2", "wave v2"),
    *("Synthetic wave  Amax=300.0  Vmax=50 kine", "架空波 最大速度50cm/sに基準化", "告示波 50kine"),
    *("Site 12, case 3", "1995/01/17 05:46:52", "M7.3 Depth 16 km", "Level 2 Type II", "2-1-1"),
    *("Vs30 (m/s): 400", "Time acc", "Corrected accelerogram", "Near-fault velocity pulse"),
    *("up to 25 Hz", "Case V", "Input motion for the time history analysis of P3", "PGV = 50 cm/s"),
]
WORDS = "time history acc wave record of the in gal ground input t sec data NS site A".split()  # noqa: SIM905
NAMES = [
    ("NS", "EW", "UD"),
    ("X", "Y", "Z"),
    ("N", "E", "U"),
    ("L", "T", "V"),
    ("南北", "東西", "上下"),
]
FORMS = ["{:.2f}", "{:10.3f}", "{:14.6E}", "{:g}", "{:+.2f}", "{:8.2f}"]


@dataclass
class Written:
    text: str
    waves: list
    vertical: list
    step: float


def wave(rng, size):
    noise = np.convolve(rng.normal(size=size + 40), np.hanning(rng.integers(4, 30)), "same")[20:-20]
    envelope = np.sin(np.linspace(0.02, np.pi - 0.02, size)) ** rng.choice([0, 1, 2])
    shaped = noise * envelope
    return np.round(shaped * rng.uniform(50, 900) / np.abs(shaped).max(), 2) + 0.0


def write(rng):
    def pick(options):
        return options[rng.integers(len(options))]

    def row(values):
        return separator.join(form.format(value) for value in values)

    def wrapped(values):
        rows = [row(values[at : at + width]) for at in range(0, len(values), width)]
        if cards:
            rows = [f"{text}{separator}{number:5d}" for number, text in enumerate(rows, 1)]
        return rows

    size, step = int(rng.integers(120, 400)), pick([0.01, 0.02, 0.005])
    form, separator = pick(FORMS), pick([" ", "  ", ",", ", ", "\t", ";"])
    width, cards = pick([1, 1, 2, 3, 4, 5, 5, 6, 8, 10]), False
    size -= size % width * rng.integers(2)
    mark, names = pick(["", "", "# ", "% "]), pick(NAMES)
    lines = [mark + pick(TITLES) for _ in range(rng.integers(3))]
    if rng.random() < 0.3:
        lines.append(mark + " ".join(rng.choice(WORDS, max(2, width))))
    if rng.random() < 0.3:
        stated = [f"dt = {step}", f"Number of Data : {size}", f"NPTS={size}, DT={step} SEC"]
        lines.insert(rng.integers(len(lines) + 1), mark + pick(stated))

    kind = pick(["rows", "rows", "columns", "blocks"])
    waves = [wave(rng, size) for _ in range(1 if kind == "rows" else rng.integers(1, 4))]
    vertical = [False, False, True][: len(waves)]
    if kind == "rows":
        cards = width > 3 and rng.random() < 0.2
        bare = [
            [size],
            [step, size],
            [size, step],
            [f"{size} {step}"],
            [np.abs(waves[0]).max(), size],
        ]
        lines += map(str, pick(bare)) if rng.random() < 0.4 else []
        lines += wrapped(waves[0])
    elif kind == "blocks":
        title = pick(["# {}", "{} component", "Channel: {}", "{}", "* comp {} (gal)"])
        for name, values in zip(pick([NAMES[0], NAMES[4]]), waves, strict=False):
            lines += [title.format(name), *wrapped(values), *[""] * rng.integers(2)]
    else:
        lead = pick([[], ["time"], ["t(s)"], ["No", "時間"], ["No"]])
        if rng.random() < 0.8:
            lines.append(mark + separator.join([*lead, *names[: len(waves)]]))
        else:
            vertical = [False] * len(waves)
        for number, values in enumerate(zip(*waves, strict=True)):
            front = [str(number + 1) if name == "No" else f"{number * step:.3f}" for name in lead]
            lines.append(separator.join([*front, row(values)]))
    return Written("\n".join(lines) + "\n", waves, vertical, step)


def is_right(records, written):
    return len(records) == len(written.waves) and all(
        record.dt == written.step
        and (record.vertical, record.borehole) == (vertical, False)
        and record.acceleration.size == values.size
        and np.allclose(record.acceleration * 100, values, 0, 1e-9)
        for record, values, vertical in zip(records, written.waves, written.vertical, strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_it_comes_back_or_is_refused_with_the_option(seed):
    rng, read = np.random.default_rng(seed), 0
    for _ in range(150):
        written = write(rng)
        reading = read_source(
            Source("wave", written.text.encode()), ReadOptions("gal", written.step)
        )
        if reading.error:
            assert re.search(r"pass --\w", reading.error), written.text[:400]
        else:
            assert is_right(reading.records, written), written.text[:400]
            read += 1
    assert read > 135


TITLE_PARTS = [
    *WORDS,
    *("dt", "Δt", "Delta", "step", "time step", "sampling rate", "Hz", "ms", "samples", "points"),
    *("N", "count", "unit", "g", "(g)", "m/s2", "(0.01 gal)", "scale", "factor", "10F7.2", "max"),
    *("velocity", "(cm/s)", "disp", "period", "spectrum", "UD", "V", "GL-32m", "end", "NaN"),
    *(
        "時間刻み",
        "速度波形",
        "上下",
        "単位",
        "duration",
        "x = [",
        "]",
        "#",
        "%",
        '"',
        "-",
        "acc (g)",
    ),
    *("0", "1", "2", "0.01", "0.02", "0.5", "30", "60", "100", "1995", "-3.5", "1e-3", "1/100"),
]


def any_title(rng):
    def line():
        parts = rng.choice(TITLE_PARTS, rng.integers(1, 6))
        marks = rng.choice([" ", " ", " ", ",", ", ", "\t", " = ", ": ", ";", "  "], parts.size)
        return "".join(mark + part for mark, part in zip(["", *marks[1:]], parts, strict=True))

    return "".join(line() + "\n" for _ in range(rng.integers(1, 4)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_title_changes_a_table_with_times_and_units(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        waves = [wave(rng, 60) for _ in range(rng.integers(1, 4))]
        step, separator = rng.choice([0.01, 0.02, 0.005]), rng.choice([",", "\t", "  ", ";"])
        headings = ["time (s)", "a1 (gal)", "a2 (gal)", "a3 (gal)"][: len(waves) + 1]
        rows = [[f"{n:.3f}" for n in row] for row in np.c_[np.arange(60) * step, *waves]]
        title = any_title(rng)
        text = title + "".join(separator.join(row) + "\n" for row in [headings, *rows])
        reading = read_source(Source("wave", text.encode()), ReadOptions())
        assert not reading.error, title
        assert [record.dt for record in reading.records] == [step] * len(waves), title
        found = [record.acceleration * 100 for record in reading.records]
        np.testing.assert_allclose(found, waves, 0, 1e-9, err_msg=title)
