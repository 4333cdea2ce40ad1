"""`--lang ja`: no English is left on a pier's page, in its figures or on the console."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from seisrel_core import locations
from seisrel_core.assessment.pier_file.reading import EXAMPLE, RETROFIT_EXAMPLE
from seisrel_core.assessment.views import report
from seisrel_core.cli.main import main
from seisrel_core.concrete.best_estimate.ranges import TESTED_RANGES
from seisrel_core.messages import Message
from seisrel_core.output.language import speaking, translate

# Units, symbols and proper names; then the names of files, options, keys and their values.
NOT_ENGLISH = re.compile(
    r"(?<![A-Za-z])(gal|cm|mm|km|khc|khe|cpt|cc|ce|cR|tf|Sa|Mu|Mc|My|Pu|Ps|Pa|Pc|kN|MPa|OpenSees"
    r"|seisrel(: warning|: error)?|region)(?![A-Za-z])"
    r'|[\w/.-]+\.(csv|html|json|txt|toml)|--[a-z-]+|[a-z_]+ = (true|\d+|"[a-z-]+")'
    r"|[a-z]+([._][A-Za-z]+|\[\d+\])+|\[[a-z]+\]"
    r"|列「.*?」"  # The headings of the user's own hazard table.
)
STEEL_JACKET = (
    '[jacket]\nmaterial = "steel"\nthickness_mm = 9\nsteel_yield_MPa = 235\nends_at_m = 4\n'
)
OPTIONS = 'capacity = "best-estimate"\np_delta = true\nmotions = "matched"\nhysteresis = "takeda"'
JSHIS = {
    "status": "Success",
    "sim": {"type": "bv", "unit": "cm/s", "value": [20, 40, 60]},
    "prob": {"value": [0.5, 0.1, 0.01]},
}


def english(text):
    return re.findall(r"[A-Za-z]*[a-z][A-Za-z]+|[A-Z][a-z]+", NOT_ENGLISH.sub(" ", text))


def pier(source, analysis="", hazard=None, more="", **changes):
    text = source.read_text(encoding="utf-8").replace("million yen", "百万円")
    text = re.sub(r"(?m)^name = .*", "", text)
    text = re.sub(r"(?s)\[analysis\]  .*?\n\n", "", text)
    if hazard is not None:
        text = text[: text.index("[hazard]")] + (hazard and f"[hazard]\nlife_years = 50\n{hazard}")
    for old, new in changes.items():
        assert old in text
        text = re.sub(rf"(?m)^(# )?{old} = .*", f"{old} = {new}", text, count=1)
    return f"{text}\n[analysis]\ntrials = 128\n{analysis}\n{more}"


PIERS = {
    "new": pier(EXAMPLE),
    "oval with a cut-off and a concrete jacket, both ways": pier(RETROFIT_EXAMPLE),
    "hollow, weak in shear, on a J-SHIS curve": pier(
        RETROFIT_EXAMPLE,
        hazard='file = "曲線.json"\nyears = 30',
        wall_mm=300,
        size='"φ32"',
        superstructure_weight_kN=90,
    ).replace("cost = 25", ""),
    "every option": pier(
        EXAMPLE,
        OPTIONS,
        hazard='file = "曲線.csv"\namplification = 1.5',
        more="[scatter]\nshear_capacity = { mean = 1.2, cov = 0.1 }",
        edition=2012,
        region='"B1"',
        zone_factor=0.85,
        period_s=0.9,
    ),
    "a short steel jacket and no hazard": pier(EXAMPLE, hazard="", more=STEEL_JACKET, legs=2),
    "a jacket with no cost": pier(EXAMPLE, more=STEEL_JACKET.replace("ends_at_m = 4", "")),
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives all that a reader sees of a command, but the values in the pier file's own table."""
    monkeypatch.chdir(tmp_path)
    Path("曲線.json").write_text(json.dumps(JSHIS))
    Path("曲線.csv").write_text("Sa(2.0) (gal),annual rate\n50,0.1\n500,0.002\n3000,0.00001\n")
    Path("波").mkdir()
    for number, name in enumerate(["NS", "EW", "NS", *["UD"] * 7]):
        gal = 100 * np.random.default_rng(number).normal(size=400) * np.hanning(400)
        np.savetxt(f"波/{number}.txt", gal, header=f"dt = 0.02\n{name} (gal)", comments="")
    Path("波/.DS_Store").write_text("-")
    drawn = []

    def words_in(figure):
        drawn.extend(text.get_text() for text in figure.findobj(Text))
        return b""

    monkeypatch.setattr(report, "_png", words_in)

    def run(*command, output="出力"):
        drawn.clear()
        assert main([*command, "--records", "波", "--output", output]) == 0
        page = Path(output, "pier-report.html").read_text("utf-8")
        page = re.sub(r'(?s)<style>.*?</style>|<div class="inputs">.*?</div>', "", page)
        assert drawn
        seen = [html.unescape(re.sub(r"<.*?>", "\n", page)), *drawn, *capsys.readouterr()]
        return "\n".join(seen).replace("波/.DS_Store", "").replace("shear_capacity", "")

    return run


@pytest.mark.slow
@pytest.mark.parametrize("name", PIERS)
def test_no_english_is_left(run, name):
    Path("p.toml").write_text(PIERS[name], "utf-8")
    seen = run("pier", "p.toml", "--lang", "ja", "--verbose")
    assert not [line for line in seen.splitlines() if english(line)]
    assert "上下動 7 成分を除外しました" in seen and "読み飛ばしました" in seen


@pytest.mark.slow
def test_the_tables_are_the_english_ones_and_the_numbers_are_the_same(run):
    Path("p.toml").write_text(pier(RETROFIT_EXAMPLE), "utf-8")
    seen = [run("pier", "p.toml", "--lang", name, output=name) for name in ("ja", "en")]
    assert len(english(seen[1])) > 1000
    saved = [{x.name: x.read_bytes() for x in Path(name).glob("*.csv")} for name in ("ja", "en")]
    assert saved[0] and saved[0] == saved[1]
    assert sorted(re.findall(r"\d+\.\d+", seen[0])) == sorted(re.findall(r"\d+\.\d+", seen[1]))


@pytest.mark.slow
def test_users_words_are_not_translated_and_stay_text(run):
    text = pier(EXAMPLE).replace("百万円", "<i>none")
    Path("p.toml").write_text(text.replace("version = 1", 'version = 1\nname = "Pier"'), "utf-8")
    Path("波/0.txt").rename("波/<b>yield.txt")
    run("pier", "p.toml", "--lang", "ja")
    page = Path("出力/pier-report.html").read_text("utf-8")
    assert "<h1>Pier</h1>" in page and "<td>name</td><td>Pier</td>" in page
    assert "1 回あたりの損失 (&lt;i&gt;none)" in page and "&lt;b&gt;yield.txt" in page
    assert not re.search("<[ib]>", page)
    assert page.index("照査を満たします") < page.index("最も厳しいのは") < page.index("<table")


@pytest.mark.slow
def test_one_pier_of_an_inventory(run):
    Path("p.toml").write_text(pier(RETROFIT_EXAMPLE), "utf-8")
    Path("piers.csv").write_text("id,pier.height_m\nP1,11\n")
    seen = run("inventory", "piers.csv", "--template", "p.toml", "--pier", "P1", "--lang", "ja")
    assert "橋軸直角方向・補強後" in seen and not english(seen)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"height_m": '"tall"'}, "pier.height_m: 数値が必要です（入力値 'tall'）"),
        ({"shape": '"circle"'}, "section: 円形断面には diameter_mm が必要です"),
        ({"period_s": 0.1}, "固有周期 0.1 s は、基部固定時の"),
        ({"version": 2}, "version 2 needs a newer seisrel"),
    ],
)
def test_an_error_is_in_japanese_or_else_wholly_in_english(run, capsys, changes, said):
    Path("a: b.toml").write_text(pier(EXAMPLE, **changes), "utf-8")
    assert main(["pier", "a: b.toml", "--lang", "ja"]) == 1
    assert f"seisrel: error: a: b.toml: {said}" in capsys.readouterr().err


def test_the_words_that_only_some_piers_bring_up():
    folder = locations.DATA / "your_pier"
    models = pd.read_csv(folder / "models.csv", index_col="feature").fillna("")
    words = [*models.to_numpy().flat, *TESTED_RANGES]
    with speaking("ja"):
        assert not english(" ".join(translate(Message(word)) for word in words))
