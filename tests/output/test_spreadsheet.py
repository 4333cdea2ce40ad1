import csv

import pandas as pd
import pytest

from seisrel_core.output.spreadsheet import safe_cell, write_table


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "＝1", "-1+2"])
def test_text_cannot_start_a_formula(text):
    assert safe_cell(text) == f"'{text}"


def test_a_table_reads_back_with_its_numbers_and_words(tmp_path):
    table = pd.DataFrame({"=name": ['橋, "P3"', "\t=1\n2", "-1.5"], "x": [-1 / 3, None, -0.0]})
    write_table(tmp_path / "t.csv", table)
    rows = list(csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))
    assert rows == [["'=name", "x"], ['橋, "P3"', "-0.333333"], ["' =1 2", ""], ["-1.5", "0"]]
