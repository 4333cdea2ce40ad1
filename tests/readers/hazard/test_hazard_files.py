"""One invented curve, written as each source writes it, must come back the same."""

import json

import numpy as np
import pandas as pd
import pytest

from seisrel_core.readers.hazard.reading import best_curve, read_hazard
from seisrel_core.reliability.hazard import hazard_from_curve

G = [0.05, 0.1, 0.2, 0.4, 0.8]
RATES = [0.04, 0.01, 0.0025, 0.0004, 0.00002]
GAL = [980.665 * level for level in G]


def chances(years):
    return [1 - np.exp(-rate * years).item() for rate in RATES]


def table(headings, *columns, mark=","):
    return "\n".join([headings, *(mark.join(map(str, row)) for row in zip(*columns, strict=True))])


def openquake(first_line, sites=1):
    row = ",".join(map(str, [135.2, 34.7, 0, *chances(50), 0]))
    return "\n".join(
        [first_line, "lon,lat,depth," + ",".join(f"poe-{g}" for g in [*G, 1.6]), *[row] * sites]
    )


def jshis(**about):
    levels, values = [0, 2, *(100 * g for g in G), 300], [1, 1, *chances(30), 0]
    sim = {"type": "bv", "unit": "cm/s", "value": list(map(str, levels))}
    reply = {"status": "Success", "sim": sim, "prob": {"value": values}, "metaData": about}
    return json.dumps(reply)


def usgs(*names):
    data = [
        {"component": name, "values": {"xs": G, "ys": [share * rate for rate in RATES]}}
        for name, share in (("Grid", 0.3), ("Total", 1))
    ]
    curves = [{"imt": {"value": name}, "data": data} for name in names]
    return json.dumps({"status": "success", "response": {"hazardCurves": curves}})


NEWER = "#,,,\"generated_by='OpenQuake 3', kind='mean', investigation_time=50.0, imt='PGA'\""
OLDER_USGS = {"metadata": {"imt": {"value": "PGA"}, "xvals": G}, "data": [{"yvals": RATES}]}
PERIODS = [1 / rate for rate in RATES]
PGA_FILES = {
    "openquake": (openquake(NEWER), {}),
    "older openquake": (openquake('# mean, investigation_time=50.0, imt="PGA"'), {}),
    "a site of many": (openquake(NEWER, 3), {"site": 2}),
    "no first line": (openquake(""), {"measure": "pga", "years": 50}),
    "usgs": (usgs("PGA", "PGD"), {}),
    "older usgs": (json.dumps({"response": [OLDER_USGS]}), {}),
    "rates": (table("PGA (g),Annual frequency of exceedance", G, RATES), {}),
    "periods first": (table("return_period_years,pga_gal", PERIODS[::-1], GAL[::-1]), {}),
    "yearly chances": (table("pga_cm_s2;annual probability", GAL, chances(1), mark=";"), {}),
    "per cent": (
        table("PGA [g]\tPoE in 50 years (%)", G, 100 * np.array(chances(50)), mark="\t"),
        {},
    ),
    "spaces": (table("# PGA (g)  annual_rate", G, RATES, mark="   "), {}),
    "decimal commas": (table("PGA (g);rate", G, RATES, mark=";").replace(".", ","), {}),
    "japanese": (table("ハザード曲線\n\n最大加速度（gal）,３０年超過確率", GAL, chances(30)), {}),
    "bare": (table("iml,poe", G, chances(50)), {"measure": "pga", "unit": "g", "years": 50}),
}


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", **options):
        (tmp_path / "curve").write_text(content, encoding=encoding)
        return read_hazard(tmp_path / "curve", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932"])
@pytest.mark.parametrize("name", PGA_FILES)
def test_every_format_gives_the_same_curve(read, name, encoding):
    content, options = PGA_FILES[name]
    (curve,) = read(content, encoding, **options)
    assert (curve.measure, curve.period) == ("pga", None)
    np.testing.assert_allclose(curve.intensity, 9.80665 * np.array(G))
    np.testing.assert_allclose(curve.rate, RATES)


def test_a_workbook_with_several_measures(tmp_path):
    columns = {"Return period": PERIODS, "PGV (cm/s)": G, "Sa(1.0 s, 5%) (m/s2)": G}
    pd.DataFrame(columns).replace(0.8, 8).to_excel(tmp_path / "a.xlsx", index=False)
    found = [(c.measure, c.period, c.intensity[-1]) for c in read_hazard(tmp_path / "a.xlsx")]
    assert found == [("pgv", None, 0.08), ("sa", 1.0, 8)]


@pytest.mark.parametrize(("about", "options"), [({}, {"years": 30}), ({"t": "T30"}, {})])
def test_jshis_is_velocity_on_bedrock_without_its_certain_and_impossible_levels(
    read, about, options
):
    (curve,) = read(jshis(**about), **options)
    assert (curve.measure, curve.on_bedrock, curve.reaches_zero) == ("pgv", True, True)
    np.testing.assert_allclose([curve.intensity, curve.rate], [G, RATES])


def test_the_nearest_spectral_period_is_preferred(read):
    curves = read(usgs("PGA", "PGV", "SA0P2", "SA1P0"))
    assert [best_curve(curves, period).period for period in (0.4, 0.5)] == [0.2, 1.0]
    assert best_curve(curves[:2], 1).measure == "pga" and curves[1].intensity[0] == 0.0005


def test_a_flat_stretch_still_makes_a_hazard(read):
    (curve,) = read(table("PGA (g),rate", G, [0.1, 0.1, 0.01, 0.01, 0.001]))
    assert hazard_from_curve(curve.intensity, curve.rate).rate.sum() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (jshis(), {}, "give years"),
        (jshis()[:-30], {}, "cut short"),
        (jshis(), {"years": 30, "measure": "pga"}, "no curve of pga; it has pgv"),
        ('{"status": "Error", "error": {"code": "NOT_FOUND"}}', {}, "answered 'Error'"),
        ('{"type": "FeatureCollection"}', {}, "not a hazard curve"),
        (usgs("PGA").replace("Total", "Fault"), {}, "lacks 'Total'"),
        (openquake(NEWER, 3), {}, "holds 3 sites or cases: give site"),
        (openquake(NEWER), {"years": 1}, "in 50 years, but years is 1"),
        (openquake(NEWER.replace("PGA", "MMI")), {}, "its measure is MMI"),
        (openquake(NEWER)[:-2], {}, r"poe-1.6 \(I3\) is empty"),
        (NEWER + "\nlon,lat,PGA-0.1,PGA-0.02\n1,2,0.3,0.5", {}, "is a hazard map"),
        (table("time (s),acc (gal)", G, GAL), {}, "not a hazard curve"),
        (table("frequency (Hz),Sa (g)", RATES, G), {}, "not a hazard curve"),
        (table("PGA (g),rate", G, RATES[::-1]), {}, "exceeded more often than a lower one"),
        (table("PGA,rate", G, RATES), {}, "states no unit"),
        (table("PGA (g),rate", GAL, RATES), {}, "is that really the unit"),
        (table("PGA (g),probability", G, RATES), {}, "give years"),
        ("", {}, "not a hazard curve"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(read, content, options, cause):
    with pytest.raises(ValueError, match=f"curve: .*{cause}"):
        read(content, **options)
