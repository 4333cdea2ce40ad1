from types import SimpleNamespace

import pytest

from seisrel_core.compendium.evidence import is_within, read_published, share_of_gap_closed

HEADER = (
    "item,quantity,published,tolerance,tolerance_reason,basis,expected,"
    "pinned,drift,depends_on,note\n"
)
GOOD = "table-1,x,1,0.1,rounding,paper,agrees,,,,\n"


@pytest.mark.parametrize(
    ("tolerance", "reference", "inside", "outside"),
    [
        ("0.03", 0.86, (0.83, 0.89), (0.829, 0.891)),
        ("5%", -200, (-190, -210), (-189, -211, 200)),
        ("x1.25", 1e-9, (0.8e-9, 1.25e-9), (0.79e-9, 1.26e-9, 0, -1e-9)),
        ("0", 1, (1,), (0, float("nan"))),
    ],
)
def test_each_kind_of_tolerance(tolerance, reference, inside, outside):
    assert all(is_within(value, reference, tolerance) for value in inside)
    assert not any(is_within(value, reference, tolerance) for value in outside)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (GOOD, "appears twice"),
        ("table-1,y,1,0.1,rounding,guess,agrees,,,,", "basis must be one of"),
        ("table-1,y,1,inf,rounding,paper,agrees,,,,", "out of range"),
        ("table-1,y,1,0.1,,paper,agrees,,,,", "needs its reason"),
        ("table-1,y,1,0.1,rounding,paper,differs,,,,why", "needs pinned, drift and a note"),
        ("table-1,y,1,0.1,rounding,paper,agrees,,,trails,", "names no parameter: trails"),
        ("table-1,y,1", "3 cells for 11 columns"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(tmp_path, row, message):
    path = tmp_path / "published.csv"
    path.write_text(HEADER + GOOD + row)
    with pytest.raises(ValueError, match=f"published.csv, line 3: .*{message}"):
        read_published(path, ["trials"])


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("result,,lesson", "needs a cause"),
        ("result,bad luck,lesson", "needs a cause"),
        ("check,probable slip,lesson", "only a result that differs"),
        ("result,unexplained,audit", "a result is compared in the lesson"),
    ],
)
def test_a_cause_goes_with_each_result_that_differs(tmp_path, ending, message):
    path = tmp_path / "published.csv"
    row = f"table-1,x,1,0.1,rounding,paper,differs,2,0.1,,why,{ending}"
    path.write_text(HEADER.replace("note", "note,role,cause,notebook") + row)
    with pytest.raises(ValueError, match=message):
        read_published(path, [])


@pytest.mark.parametrize(
    ("tolerance", "after", "closed"),
    [("0.1", 34, 2 / 3), ("0.1", 199, -1), ("x2", 10, 0.5), ("x2", 0.1, 0.5)],
)
def test_a_gap_is_a_difference_or_a_factor_as_the_tolerance_is(tolerance, after, closed):
    row = SimpleNamespace(published=1, tolerance=tolerance)
    assert share_of_gap_closed(row, 100, after) == pytest.approx(closed)
