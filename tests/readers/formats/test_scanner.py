"""The compiled scanner gives what `float` gives, bit for bit, or gives up."""

import numpy as np
import pytest

from seisrel_core.readers.formats import numbers
from seisrel_core.readers.formats.scanner import scan


@pytest.mark.parametrize("form", ["{:.3f}", "{:.7E}", "{!r}", "{:.18e}", "{:.15g}", "{:+.0f}"])
def test_values_are_correctly_rounded(form):
    rng = np.random.default_rng(0)
    largest = 9 if form.endswith("f}") else 14
    values = rng.normal(size=20_000) * 10.0 ** rng.integers(-35, largest, 20_000)
    cells = [form.format(value) for value in values.tolist()]
    found, width = scan("\n".join(cells), None, len(cells))
    assert width == 1 and found.tobytes() == np.array([float(cell) for cell in cells]).tobytes()


@pytest.mark.parametrize(
    "text", ["9007199254740993", "1e400", "1.00000000000000000001", "1e", ".", "-", "1.2.3", "nan"]
)
def test_it_gives_up_on_a_tie_or_a_fault(text):
    assert scan(f"1.0\n{text}\n2.0", None, 10) is None


@pytest.mark.slow
def test_both_ways_read_damaged_rows_alike(monkeypatch):
    def outcome(lines, fewest):
        monkeypatch.setattr(numbers, "_SHORTEST_TO_COMPILE", fewest)
        try:
            block = numbers.read_rest([lines[0], "\n".join(lines[1:])], 0)
        except ValueError as error:
            return str(error)
        return block.values.tolist(), block.width, block.delimiter, list(block.line_numbers)

    rng, scanned = np.random.default_rng(1), 0
    for _ in range(1500):
        form = rng.choice(["%8.3f", "%11.4E", "%.2f,", "%g;", "%.1f\t", "%d ", " %.2f ,"])
        table = rng.normal(size=(6, rng.integers(1, 5))) * 100
        text = list("".join("".join(form % value for value in row) + "\n" for row in table))
        for place in rng.integers(len(text), size=rng.integers(3)):
            text[place] = rng.choice([*'\n\t ,;-+.0eD#"', ""])
        lines = "".join(text).split("\n")
        assert outcome(lines, 10**9) == outcome(lines, 1), lines
        scanned += numbers._read_compiled("".join(text), 0) is not None
    assert scanned > 500
