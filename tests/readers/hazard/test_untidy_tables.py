"""Tables as engineers make them. Each holds one invented curve, which must come back or be refused.

In a table's text, a row with `{}` fields is repeated for each of the curve's points.
"""

import json
import math

import numpy as np
import openpyxl
import pytest

from seisrel_core.messages import Message, message_of
from seisrel_core.readers.hazard.reading import best_curve, read_hazard

GAL = [100, 200, 400, 800]
YEARS = [20, 100, 500, 5000]
RATES = [1 / years for years in YEARS]
POINTS = [
    {
        "n": number,
        "gal": gal,
        "g": gal / 980.665,
        "si": gal / 100,
        "half": gal / 2,
        "double": gal * 2,
        "rp": years,
        "rate": 1 / years,
        "low": 0.5 / years,
        "high": 2 / years,
        "milli": 1000 / years,
        "p1": -math.expm1(-1 / years),
        "p30": -math.expm1(-30 / years),
        "p50": -math.expm1(-50 / years),
        "pct1": -100 * math.expm1(-1 / years),
        "pct50": -100 * math.expm1(-50 / years),
    }
    for number, (gal, years) in enumerate(zip(GAL, YEARS, strict=True), 1)
]
PGA, SA = ("pga", None), ("sa", 1.0)


def filled(text):
    lines = [
        [line.format(**point) for point in POINTS] if "{" in line else [line]
        for line in text.split("\n")
    ]
    return "\n".join(line for each in lines for line in each)


def along(field):
    return ",".join(field.format(**point) for point in POINTS)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "curve.csv").write_text(filled(text), encoding="utf-8")
        return best_curve(read_hazard(tmp_path / "curve.csv", **options), 0.9)

    return read


def assert_is_the_curve(curve, measure=PGA):
    assert (curve.measure, curve.period) == measure
    np.testing.assert_allclose(curve.intensity, np.array(GAL) / 100)
    np.testing.assert_allclose(curve.rate, RATES)


READ = [
    ("最大加速度(gal),年超過確率(令和2年版)\n{gal},{p1}", PGA),
    ("地表面最大加速度（cm/s²）,2024年基準 今後30年間の超過確率\n{gal},{p30}", PGA),
    ("P3橋脚 最大加速度(gal),50年超過確率(%)\n{gal},{pct50}", PGA),
    ("再現期間,最大加速度\n{rp}年,{gal}gal", PGA),
    ("最大加速度,超過確率\n(gal),(50年)\n{gal},{pct50}%", PGA),
    ("No.,再現期間(年),最大加速度(gal),備考\n{n},{rp},{gal},\n注) 工学的基盤,,,", PGA),
    ("最大加速度(gal),年超過頻度(回/年)\n{gal},{milli}×10^-3", PGA),
    ("最大加速度(gal),年発生頻度(×10⁻³)\n{gal},{milli}", PGA),
    ("固有周期1.0秒 加速度応答スペクトル(gal) h=5%,再現期間(年)\n{gal},{rp}", SA),
    ("減衰定数0.05 応答加速度 T=1.0s (gal),年超過確率\n{gal},{p1}", SA),
    ("PGA (g),Annual frequency of exceedance (1/yr)\n{g},1/{rp}", PGA),
    ("PGA Vs30=760 m/s (g),Mean annual rate (NSHM 2023)\n{g},{rate}", PGA),
    ("Site 1 PGA (g),AEP (%)\n{g},{pct1}", PGA),
    ("PGA (%g),Return period (Tr)\n{g}e2,{rp}", PGA),
    ("PGA (gal) 760 m/s,Return period (1/rate)\n{gal},{rp}", PGA),
    ("応答加速度 1.0 (gal),rate (total)\n{gal},{rate}", SA),
    ("PGA (x10^-3 g),rate\n{g}e3,{rate}", PGA),
    ("PGA (m s^-2),MAFE\n{si},{rate}", PGA),
    ("Tr (years),PGA (g),PGA (gal)\n{rp},{g},{gal}", PGA),
    ("Design life,100 years\nPGA (gal),rate\n{gal},{rate}", PGA),
    ("Project,Harbour bridge\nLatitude,35.1\nVs30,400\nPGA (gal),rate\n{gal},{rate}", PGA),
    ("Level,Return period,PGA (gal)\nL{n},{rp} years,{gal}\nSource: the 2019 report", PGA),
    ("Probability of exceedance,PGA (gal)\n{pct50}% in 50 years,{gal}", PGA),
    ("PGA (gal),annual rate,PoE in 50 years,return period\n{gal},{rate},{p50},{rp}", PGA),
    ("PGA,probability in 50 years\ngal,%\n{gal},{pct50}", PGA),
    ("PGA (gal),probability in 50 years\n,(%)\n{gal},{pct50}", PGA),
    ("| PGA (gal) | rate |\n|---|---|\n| {gal} | {rate} |", PGA),
    ("PGA (gal)   annual rate\n  {gal}    {rate}", PGA),
    ("PGA (gal), annual rate\n# from the 2020 model\n{gal}, {rate}", PGA),
    ("PGA (gal),mean annual rate,std of annual rate\n{gal},{rate},{low}", PGA),
    ("PGA (gal),annual rate,,\n,16%,mean,84%\n{gal},{low},{rate},{high}", PGA),
    ("return period,PGA mean (gal),16%,84%\n{rp},{gal},{half},{double}", PGA),
    ("5%-damped Sa(T=1.0 s) RotD100 (gal),rate\n{gal},{rate}", SA),
    ("IML (gal),annual rate,\n,PGA,SA(1.0)\n{gal},{low},{rate}", SA),
    ("imt,iml (gal),rate\nPGA,{gal},{rate}\nPGD,{si},{rate}", PGA),
    ("PGA (gal),annual rate (E-03)\n{gal},{milli}\n\nNotes,see report\nVs30,760", PGA),
    ('PGA (gal),return period\n{gal},"{rp:,}"', PGA),
    ("PGA (gal),annual rate,,\n,16th,mean,84th\n{gal},{low},{rate},{high}", PGA),
    ("RP,PGA mean+1σ (gal),PGA mean (gal)\n{rp},{double},{gal}", PGA),
    ("Sa (gal),rate\nT=0.2s\n{double},{rate}\nT=1.0s\n{gal},{rate}", SA),
    ("IML (gal),rate\nPGA\n{half},{rate}\n\nSa(1.0)\n{gal},{rate}", SA),
    ("SA1P0 (gal),rate\n{gal},{rate}", SA),
    ("Sa_1.0s_gal,poe_50yr\n{gal},{p50}", SA),
    ("Spectral acceleration at 1 Hz (gal),annual frequency\n{gal},{rate}", SA),
    ("Sa (1000 ms) (gal),rate\n{gal},{rate}", SA),
    ("Sa(1.0 s)\nIML (gal),rate\n{gal},{rate}", SA),
    ("return period,Sa (gal),,\n,0.2,1.0,3.0\n{rp},{double},{gal},{half}", SA),
    ("再現期間,加速度応答(gal),\n(年),T=0.2s,T=1.0s\n{rp},{double},{gal}", SA),
    ("Ground motion (gal),PGA annual rate,SA(1.0) annual rate\n{gal},{low},{rate}", SA),
    ("PGA (gal),rate,,Sa(1.0) (gal),rate\n{half},{low},,{gal},{rate}", SA),
    ("period (s),Sa (gal),rate\n0.2,{double},{rate}\n1.0,{gal},{rate}", SA),
    ("指標,地震動強さ,単位,年超過確率\nPGA,{half},gal,{p1}\nSA(1.0),{gal},gal,{p1}", SA),
    ("statistic,PGA (gal),rate\nmedian,{gal},{low}\nmean,{gal},{rate}", PGA),
    (f"PGA (gal),{along('{gal}')}\nannual rate,{along('{rate}')}", PGA),
    (f"再現期間(年),{along('{rp}')}\n最大加速度(gal),{along('{gal}')}", PGA),
    (
        f"measure,{along('{rp} years')}\nPGA (gal),{along('{half}')}\n"
        f"Sa(1s) (gal),{along('{gal}')}",
        SA,
    ),
    (
        f"# investigation_time = 50.0\nlon,lat,{along('std_PGA_{g}')},{along('mean_PGA_{g}')}\n"
        f"135,34,{along('{low}')},{along('{p50}')}",
        PGA,
    ),
]


@pytest.mark.parametrize(("text", "measure"), READ)
def test_ordinary_tables_need_no_option(read, text, measure):
    assert_is_the_curve(read(text), measure)


SETTLED = [
    ("Site 2 年超過確率,PGA (gal)\n{p1},{gal}", {"years": 1}, PGA),
    ("case 5 年超過確率,PGA (gal)\n{p1},{gal}", {"years": 1}, PGA),
    ("PGA (gal),T年超過確率\n{gal},{p30}", {"years": 30}, PGA),
    ("PGA (gal),probability (2020 model)\n{gal},{p50}", {"years": 50}, PGA),
    ("PGA (gal),annual probability (50 years)\n{gal},{p50}", {"years": 50}, PGA),
    ("PGA (gal),rate per millennium\n{gal},{milli}", {"years": 1000}, PGA),
    ("PGA (gal),30年超過確率,50年超過確率\n{gal},{p30},{p50}", {"column": "50年"}, PGA),
    ("Risk in a life of 50 years\nPGA (gal),probability\n{gal},{p30}", {"years": 30}, PGA),
    ("Sa(0.2-2.0 s) (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("Sa(2T) (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("RP,0.2 s,1.0 s\n{rp},{half},{gal}", {"measure": "sa", "unit": "gal"}, SA),
    ("RP,PGA (gal),Sv (cm/s)\n{rp},{gal},{half}", {"column": "PGA"}, PGA),
    ("PGA (gal),rate in a thousand years\n{gal},{milli}", {"years": 1000}, PGA),
    (f"lon,lat,{along('PGA_{g}')}\n1,2,{along('{p1}')}", {"unit": "g", "years": 1}, PGA),
    ("Peak vertical acceleration (gal),rate\n{gal},{rate}", {"column": "A"}, PGA),
    ("Sa10 (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("Station 2 Sa (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("Mesa 2 Sa (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("レベル2 加速度応答スペクトル(gal),再現期間\n{gal},{rp}", {"period_s": 1}, SA),
    ("RP,PGA mean+1σ (gal),PGA median (gal)\n{rp},{double},{gal}", {"column": "median"}, PGA),
    ("PGA (gal),RP\nNorth\n{half},{rp}\nSouth\n{gal},{rp}", {"column": "South"}, PGA),
    ("case,PGA (gal),RP\nNorth\n,{gal},{rp}\nSouth\n,{half},{rp}", {"site": 1}, PGA),
    ("Sa 2nd mode (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("Sa(2次) (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("加速度応答スペクトル 2種地盤(gal),再現期間\n{gal},{rp}", {"period_s": 1}, SA),
    ("PGA (gal),rate (100-year design life)\n{gal},{rate}", {"years": 1}, PGA),
    ("Site 2 Sa (gal),rate\n{gal},{rate}", {"period_s": 1}, SA),
    ("PGA (g/980),rate\n{gal},{rate}", {"unit": "gal"}, PGA),
    ("acceleration (gal),rate\n{gal},{rate}", {"measure": "pga"}, PGA),
    ("Sa(1.0 s) h=2% (gal),rate\n{gal},{rate}", {"column": "A"}, SA),
    ("RP,PGA 16% (gal),PGA 50% (gal)\n{rp},{half},{gal}", {"column": "50%"}, PGA),
    ("RP,PGA rock (gal),PGA soil (gal)\n{rp},{half},{gal}", {"column": "soil"}, PGA),
    ("RP,PGA (gal),PGA (gal)\n{rp},{half},{gal}", {"column": "C"}, PGA),
    ("RP,PGA (gal),PGA (m/s2)\n{rp},{half},{si}", {"site": 2}, PGA),
    ("A橋,,B橋,\nPGA (gal),rate,PGA (gal),rate\n{half},{low},{gal},{rate}", {"site": 2}, PGA),
    ("site,RP,PGA (gal)\nNorth,{rp},{half}\nSouth,{rp},{gal}", {"column": "South"}, PGA),
    ("lon,lat,PGA (gal),rate\n135,34,{gal},{low}\n135,35,{gal},{rate}", {"site": 2}, PGA),
    ("North\nRP,PGA (gal)\n{rp},{half}\n\nSouth\nRP,PGA (gal)\n{rp},{gal}", {"site": 2}, PGA),
    ("PGA (gal),Wahrscheinlichkeit\n{gal},{p50}", {"years": 50}, PGA),
    ("x,y\n{gal},{p50}", {"measure": "pga", "unit": "gal", "years": 50}, PGA),
    ("{gal},{p50}", {"measure": "pga", "unit": "gal", "years": 50}, PGA),
    ("再現期間,A橋,B橋\n{rp},{half},{gal}", {"measure": "pga", "unit": "gal", "site": 2}, PGA),
    (
        f"name,lon,lat,{along('{g}')}\nA,1,2,{along('{low}')}\nB,1,3,{along('{rate}')}",
        {"period_s": 1, "unit": "g", "site": 2},
        SA,
    ),
    (
        f"地点,{along('{rp}年')}\nA橋,{along('{half}')}\nB橋,{along('{gal}')}",
        {"measure": "pga", "unit": "gal", "column": "B橋"},
        PGA,
    ),
]


@pytest.mark.parametrize(("text", "options", "measure"), SETTLED)
def test_a_doubt_is_refused_with_an_option_that_settles_it(read, text, options, measure):
    with pytest.raises(ValueError, match=f"give .*({'|'.join(options)})") as refusal:
        read(text)
    assert isinstance(message_of(refusal.value).fields["cause"], Message)
    assert_is_the_curve(read(text, **options), measure)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("PGA (gal),rate x 1000\n{gal},{milli}", {}, "'x 1000' in the heading"),
        ("PGA (gal),annual rate (×10³)\n{gal},{milli}", {}, "could change its numbers"),
        ("PGA (gal),return period (months)\n{gal},{rp}", {}, "'month'"),
        ("PGA (gal),return period (kyr)\n{gal},{rp}", {}, "kyr"),
        ("PGA (gal),再現期間(千年)\n{gal},{rp}", {}, "'千'"),
        ("PGA (gal),annual rate per million\n{gal},{milli}e3", {}, "'per million'"),
        (",".join(["PGA"] * 300 + ["rate"] * 300) + "\n" + "{rp}," * 600, {}, "too many curves"),
        ("log PGA (gal),rate\n{si},{rate}", {}, "'log'"),
        ("PGA (gal),50年非超過確率\n{gal},{p50}", {}, "'非超過'"),
        ("PGA (gal),年超過確率の標準偏差\n{gal},{rate}", {}, "standard deviation"),
        (f"# kind='std', imt='PGA'\nlon,{along('poe-{g}')}\n1,{along('{p50}')}", {}, "deviation"),
        ("PGA (gal),probability in 50 years\n100,90%\n200,0.5\n400,0.1%", {}, "no % sign"),
        ("PGA,rate\n100 gal,0.1\n0.4 g,0.01", {}, "another unit"),
        ("PGA (gal),rate\n100,0.1\n200,\n400,0.001", {}, r"\(B3\) is empty"),
        ("PGA (gal),rate\n80,\n{gal},{rate}", {}, "row 2 holds 80 alone"),
        ("PGA (gal),rate\n,1E-01\n{gal},{rate}", {}, "row 2 holds 1E-01 alone"),
        ("PGA (gal),rate\n100,0.1\n200,0.01\n400,#REF!", {}, "#REF!"),
        ("RP,PGA (gal)\n10,30\n100,120\n10,35\n100,140", {}, "start again"),
        ("RP,PGA (gal)\n{rp},{gal}", {"site": 2}, "has no site 2"),
        ("RP,PGA (gal)\n{rp},{gal}", {"column": "Sa"}, "has no column 'Sa'; it has PGA"),
        ("RP,Sa(0.2) (gal)\n{rp},{gal}", {"period_s": 1}, r"it has sa\(0.2 s\)"),
        ("RP,PGA (gal)\n{rp},{gal}", {"years": math.nan}, "years must be over 0"),
        ("PGA (g),rate\n0.1,1e300\n0.2,1", {}, "times a year"),
        ("PGA (g),rate\n0.1,0.1\n" + "9" * 400 + ",0.01", {}, "not a number"),
        ("PGA (g),rate" + ",x" * 10_000 + "\n{g},{rate}", {}, "over 2000 cells"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_no_option_settles_is_refused_for_its_cause(read, text, options, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        read(text, **options)
    assert "not a hazard curve" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("RP,PGA mean (gal),PGA 84% (gal)\n{rp},{gal},{double}", "the mean was taken"),
        ("RP,PGA (gal),Site B\n{rp},{gal},{half}", "were not read: Site B"),
        ("RP,PGA 84% (gal)\n{rp},{gal}", "is of 84%, not the mean"),
        ("Results for the pier at T = 1.2 s\nSa (gal),rate\n{gal},{rate}", "title"),
        ("Rates below are ×10^-3\nPGA (gal),rate\n{gal},{rate}", "title"),
        ("PGA (gal),rate\n{gal},{rate}\n1600,-", "left out: 6"),
        ("PGA (g),rate\n{si},{rate}", "far outside what any site has"),
        ("PGA (gal),rate\n0.5,0.01\n1,0.002\n9,0.00001", "far outside what any site has"),
    ],
)
def test_a_choice_or_a_loose_hint_draws_a_warning(read, text, warning):
    (said,) = read(text).warnings
    assert warning in said and isinstance(said, Message)


@pytest.mark.parametrize("first", ["", "【レベル1】\n", "(gal)\n"])
def test_a_curve_runs_on_past_a_section_title(read, first):
    curve = read(f"PGA (gal),RP\n{first}100,20\n200,100\n【レベル2】\n400,500\n800,5000")
    assert_is_the_curve(curve)
    assert "レベル" not in curve.column and "【レベル2】" in curve.warnings[0]


def test_the_level_at_475_years_is_interpolated_on_log_axes_and_never_extrapolated(read):
    curve = read("RP,PGA (gal)\n47.5,100\n4750,400")
    assert curve.level_475 == pytest.approx(2.0) and not curve.warnings
    assert read("RP,PGA (gal)\n10,100\n100,400").level_475 is None


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def rows(*fields):
    return [[point[field] for field in fields] for point in POINTS]


def test_a_workbook_means_what_it_shows(tmp_path):
    path = tmp_path / "a.xlsx"
    top = [["2020年版 ハザード曲線"], ["50年超過確率(%)", "最大加速度(gal)"], [None, "A橋", "B橋"]]
    old = [["RP", "PGA (gal)"], *rows("rp", "half")]
    book = workbook(path, 旧=old, 計算=[*top, *rows("p50", "half", "gal"), [1e-4, 1, 1]])
    sheet = book["計算"]
    for cells in ("A1:C1", "A2:A3", "B2:C2"):
        sheet.merge_cells(cells)
    for (cell,) in sheet["A4:A8"]:
        cell.number_format = "0%"
    sheet.row_dimensions[8].hidden, book["旧"].sheet_state, book.active = True, "hidden", 1
    book.save(path)
    with pytest.raises(ValueError, match=r"2 sites.*A橋.*B橋"):
        read_hazard(path)
    (curve,) = read_hazard(path, column="B橋")
    assert_is_the_curve(curve)
    said = (curve.sheet, curve.column, curve.years)
    assert said == ("計算", "最大加速度(gal) B橋 / 50年超過確率(%)", 50)
    assert [note.split()[1] for note in curve.notes] == ["sheets", "rows"]


def test_sheets_are_rivals_unless_they_hold_different_measures(tmp_path):
    path, top = tmp_path / "a.xlsx", ["IML (gal)", "rate"]
    half, whole = [top, *rows("half", "rate")], [top, *rows("gal", "rate")]
    workbook(path, Notes=[["Checked", 2020]], North=half, South=whole)
    with pytest.raises(ValueError, match=r"1 = North.*2 = South"):
        read_hazard(path, measure="pga")
    for options in ({"site": 2}, {"column": "South"}, {"column": "South!A"}):
        assert_is_the_curve(*read_hazard(path, measure="pga", **options))
    workbook(path, PGA=half, SA1P0=whole)
    assert_is_the_curve(best_curve(read_hazard(path), 0.5), SA)
    workbook(path, **{"T=0.2s": half, "T=1.0s": whole})
    assert_is_the_curve(best_curve(read_hazard(path, measure="sa"), 0.5), SA)


def usgs_edition(edition, field):
    about = {"imt": {"value": "PGA"}, "edition": {"value": edition}}
    levels, rates = ([point[name] for point in POINTS] for name in ("g", field))
    return {"metadata": {**about, "xvals": levels}, "data": [{"yvals": rates}]}


def test_two_editions_in_one_reply_need_a_choice(tmp_path):
    path = tmp_path / "a.json"
    editions = [usgs_edition("E2008", "low"), usgs_edition("E2014", "rate")]
    path.write_text(json.dumps({"response": editions}))
    with pytest.raises(ValueError, match=r"give column .*E2008.*E2014"):
        read_hazard(path)
    assert_is_the_curve(*read_hazard(path, column="E2014"))


@pytest.mark.parametrize("absurd", ["9" * 400, "9" * 10**6, "NaN", "true", "[" * 10**5], ids=len)
def test_absurd_json_gets_a_short_refusal(tmp_path, absurd):
    text = json.dumps({"response": [usgs_edition("E2014", "rate")]})
    (tmp_path / "a.json").write_text(text.replace("0.05", absurd))
    with pytest.raises(ValueError, match=r"a.json: its (values must be|JSON is damaged).{,150}$"):
        read_hazard(tmp_path / "a.json")


LEVELS = [
    ("PGA", PGA),
    ("最大加速度", PGA),
    ("Peak ground acceleration", PGA),
    ("Sa(1.0s)", SA),
    ("SA(1)", SA),
    ("1 Hz Sa", SA),
    ("加速度応答 T=1.0秒", SA),
]
UNITS = [("(gal)", "{gal}"), ("[g]", "{g}"), ("(m/s²)", "{si}"), ("(×10^2 gal)", "{si}")]
VALUES = [
    ("annual rate", "", "{rate}"),
    ("rate", "(1/yr)", "{rate}"),
    ("annual rate", "(x10^-3)", "{milli}"),
    ("rate", "per 1000 years", "{milli}"),
    ("return period", "(years)", "{rp}"),
    ("再現期間", "", "{rp}年"),
    ("年超過確率", "", "{p1}"),
    ("30年超過確率", "", "{p30}"),
    ("probability in 50 years", "(%)", "{pct50}"),
    ("PoE", "in 50 years", "{pct50}%"),
]
NOISE = [
    "2020年版",
    "(2014)",
    "RotD50",
    "Site 3",
    "No.12",
    "T1",
    "A橋",
    "平成29年",
    "昭和55年",
    "v2.1",
    "Vs30=400",
]
NOISE += ["case 5", "ケース2", "R2年度", "rev 10", "地点7", "NSHM23", "2020年"]
TITLES = [
    "Design life 100 years",
    "Period of the pier, 0.3 s",
    "50年 調査",
    "Table 4.2",
    "# T=2, h=2%",
]
TITLES += ["Lat,35.2,Lon,139.1", "PGA map of 2020", "単位に注意 (g)", "Return period,475"]


def random_table(rng):
    def pick(choices):
        return choices[rng.integers(len(choices))]

    def noisy(name):
        noise = pick(NOISE)
        return pick([name, name, f"{noise} {name}", f"{name} {noise}"])

    (name, measure), (unit, level), (kind, per, value) = pick(LEVELS), pick(UNITS), pick(VALUES)
    columns = [(noisy(name), unit, level), (noisy(kind), per, value)]
    columns += pick([[], [("No.", "", "{n}")], [("remark", "", "L{n}")], [("lat", "", "35.2")]])
    names, units, cells = zip(*(columns[n] for n in rng.permutation(len(columns))), strict=True)
    one_row = [f"{name} {unit}" for name, unit in zip(names, units, strict=True)]
    mark = pick(",;\t")
    titles = [pick(TITLES).replace(",", mark) for _ in range(rng.integers(3))]
    body = [mark.join(row) for row in (*pick([[one_row], [names, units]]), cells)]
    return "\n".join([*titles, *body, pick(["", "Source: report 7"])]), measure


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_randomly_written_curve_comes_back_exactly_or_is_refused(read, seed):
    rng, tries, refused = np.random.default_rng(seed), 75, 0
    for _ in range(tries):
        text, measure = random_table(rng)
        try:
            curve = read(text)
        except ValueError as error:
            assert "not a hazard curve" not in str(error), text
            refused += 1
        else:
            assert_is_the_curve(curve, measure)
    assert refused < 0.2 * tries
