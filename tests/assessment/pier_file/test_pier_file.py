import pickle
from pathlib import Path

import numpy as np
import pytest

from seisrel_core.assessment.pier_file.problems import PierFileError
from seisrel_core.assessment.pier_file.reading import EXAMPLE, build_pier, changed, read_pier

FROZEN = Path(__file__).parents[1] / "version-1.toml"
TEXT = FROZEN.read_text(encoding="utf-8")


def read(tmp_path, content):
    path = tmp_path / "橋脚 1.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_pier(path)


def test_a_version_1_file_keeps_its_meaning():
    file = read_pier(FROZEN)
    pier = build_pier(file)
    section = pier.section
    assert (pier.height, pier.superstructure_weight, pier.own_weight) == (8, 3e6, 8e5)
    assert (pier.period, pier.tie_spacing) == (0.6, 0.15)
    assert pier.tie_area == pytest.approx(4 * 198.6e-6)
    assert (section.width, section.depth, section.axial_load) == (2.5, 1.6, 4.2e6)
    assert [x.area for x in section.layers] == pytest.approx([56 * 642.4e-6, 20 * 500e-6])
    assert [x.cover for x in section.layers] == [0.1, 0.2]
    assert section.tie_ratio == pytest.approx(4 * 198.6 / (150 * 800))
    assert (section.concrete_strength, section.concrete_modulus) == (24e6, 25e9)
    assert (section.steel_strength, section.steel_modulus) == (345e6, 200e9)
    assert section.tie_strength == 295e6
    assert (file.name, file.analysis.hysteresis, file.hazard.measure) == ("P1 橋脚", "takeda", "sa")


def test_version_1_keeps_its_defaults():
    file = read_pier(FROZEN.with_name("version-1-circle.toml"))
    pier = build_pier(file)
    own = 24.5e3 * np.pi * 1.2**2 * 9
    assert (pier.own_weight, pier.section.axial_load) == pytest.approx((own, own + 4e6))
    assert pier.section.steel_area == pytest.approx(52 * 794.2e-6)
    assert (pier.section.tie_strength, pier.section.steel_modulus) == (295e6, 206e9)
    assert (file.site.zone_factor, file.site.bridge_class) == (1, "B")
    analysis = file.analysis
    assert (analysis.motion_type, analysis.hysteresis, analysis.damping) == ("II", "bilinear", 0.05)
    assert (analysis.unloading_exponent, analysis.trials, analysis.seed) == (0.4, 16384, 0)
    assert {name: factor and (factor.mean, factor.cov) for name, factor in file.scatter} == {
        "concrete_strength": (1.2, 0.1),
        "steel_yield": (1.2, 0.07),
        "steel_area": (0.97, 0.01),
        "steel_modulus": (0.97, 0.01),
        "axial_load": (1.05, 0.05),
        "dimensions": (1, 0.01),
        "ultimate_displacement": None,
        "shear_capacity": (1, 0),
        "flexural_strength": None,
        "stiffness": None,
    }


def test_the_examples_commented_keys_work(tmp_path):
    text = EXAMPLE.read_text(encoding="utf-8")
    for key in ("own_weight_kN", "axial_load_kN", "period_s"):
        text = text.replace(f"# {key}", key)
    assert build_pier(read(tmp_path, text)).period == 0.8


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("width_mm = 2500", "width_mm　＝　２５００"),
        TEXT.replace('"takeda"', "“Takeda”"),
        TEXT.replace('"III"', '"Ⅲ"').replace('"D29"', '"ｄ２９"'),
        TEXT.replace('"III"', "3"),
    ],
    ids=range(8),
)
@pytest.mark.filterwarnings("error")
def test_files_as_people_save_them(tmp_path, content):
    assert read(tmp_path, content) == read_pier(FROZEN)


def test_a_guessed_code_page_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="not UTF-8, so its text was read as 'P1 橋脚'"):
        assert read(tmp_path, TEXT.encode("cp932")) == read_pier(FROZEN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("height_m", "hieght_m", r"pier.hieght_m: unknown key; did you mean height_m\?"),
        ("per_side = 0", "per_side = 0\nzzz = 1", r"bars\[2\].zzz: unknown key; the keys here"),
        ("[hazard]", "[hazzard]", r"hazzard: unknown key; did you mean hazard\?"),
        ("mean = 1.2, cov", "mean = 1.2, cv", r"scatter.shear_capacity.cv: .* cov\?"),
        ("legs = 4", "", "ties.legs: missing"),
        ("version = 1", "", "must start with `version = 1`"),
        ("version = 1", "version = 2", "version 2 needs a newer seisrel"),
        ("height_m = 8.0", "height_m = 8,0", "not valid TOML.*line 7.*8,0"),
        ("height_m = 8.0", "height_m = nan", "pier.height_m: must be"),
        ("height_m = 8.0", 'height_m = "8 m"', "pier.height_m: must be a valid number"),
        ("height_m = 8.0", "height_m = 8000", "pier.height_m: must be less than"),
        ("height_m = 8.0", "height_m = 0.7", "not a column"),
        ("depth_mm = 1600", "depth_mm = 1.6", "section.depth_mm: must be greater"),
        ("strength_MPa = 24", "strength_MPa = 240", "materials.concrete_strength_MPa"),
        ('"rectangle"', '"circle"', "section: a circle needs diameter_mm"),
        ("per_side = 9", "per_side = 9\ncount = 8", r"bars\[1\]: a rectangle takes .* not count"),
        ("per_face = 19", "per_face = 190", r"bars\[1\]: per_face = 190 makes the bars overlap"),
        ("per_side = 9", "per_side = 90", "per_side = 90 makes the bars overlap"),
        ("cover_mm = 200", "cover_mm = 800", r"bars\[2\]: cover_mm = 800 reaches the centre"),
        ("cover_mm = 100", "cover_mm = 10", "outside the concrete"),
        ("cover_mm = 200", "cover_mm = 110", r"bars\[1\] and bars\[2\] overlap"),
        ('"D29"', '"D30"', "size must be one of D6"),
        ("area_mm2 = 500", 'area_mm2 = 500\nsize = "D25"', "either size"),
        ("spacing_mm = 150", "spacing_mm = 0.15", "ties overlap"),
        ("legs = 4", "legs = 400", "do not fit"),
        ("length_mm = 800", "length_mm = 8000", "longer than the section"),
        ("[5, 500, 100000]", "[500, 5, 100000]", "return_period_years must be .* rising"),
        ("[5, 500, 100000]", "[5, 500]", "differ in length"),
        (TEXT[TEXT.index("[hazard]") : TEXT.index("[costs]")], "", r"costs needs a \[hazard\]"),
    ],
)
def test_mistakes_are_refused_by_name(tmp_path, old, new, message):
    assert old in TEXT
    with pytest.raises(ValueError, match=f"橋脚 1.toml: .*{message}"):
        read(tmp_path, TEXT.replace(old, new, 1))


@pytest.mark.parametrize(
    "content", [b"", bytes(range(256)), b"#" * 2**21, b"a=" + b"[" * 9999], ids=range(4)
)
def test_other_files_are_refused(tmp_path, content):
    with pytest.raises(ValueError, match=r"橋脚 1\.toml"):
        read(tmp_path, content)


@pytest.mark.parametrize(("name", "cause"), [("absent.toml", "no such file"), ("", "a folder")])
def test_a_wrong_path_points_to_init(tmp_path, name, cause):
    with pytest.raises(ValueError, match=f"{cause}.*seisrel init"):
        read_pier(tmp_path / name)


def test_a_changed_copy_is_checked():
    file = read_pier(FROZEN)
    assert changed(file, "ties", spacing_mm=75).ties.spacing_mm == 75
    with pytest.raises(ValueError, match="ties overlap"):
        changed(file, "ties", spacing_mm=5)


def test_the_later_hazard_keys_leave_an_old_files_dump_as_it_was():
    file = read_pier(EXAMPLE)
    assert list(file.model_dump()["hazard"])[-1] == "amplification"
    assert (
        changed(file, "hazard", measure="sa", period_s=1.0).model_dump()["hazard"]["period_s"] == 1
    )
    with pytest.raises(ValueError, match="not column"):
        changed(file, "hazard", column="mean")
    with pytest.raises(ValueError, match="period of a spectral acceleration"):
        changed(file, "hazard", measure="pga", period_s=1.0)


def test_an_error_carries_the_key_and_kind_of_each_problem(tmp_path):
    text = TEXT.replace("spacing_mm", "spaceing_mm").replace("height_m = 8", "height_m = 800")
    with pytest.raises(PierFileError) as caught:
        read(tmp_path, text)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert [(problem.key, problem.kind) for problem in copy.problems] == [
        ("pier.height_m", "value"),
        ("ties.spacing_mm", "missing"),
        ("ties.spaceing_mm", "unknown key"),
    ]
    assert str(copy) == str(caught.value) and str(copy).count("橋脚 1.toml: ") == 3
    with pytest.raises(PierFileError) as caught:
        read(tmp_path, TEXT.replace("cover_mm = 100", "cover_mm = 900"))
    assert caught.value.problems[0].key == "bars[1]"
