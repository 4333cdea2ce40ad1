import ast
import base64
import io
import re
import tomllib
import warnings
from collections import Counter
from pathlib import Path
from string import Formatter

import matplotlib as mpl
import pytest
from fontTools.ttLib import TTFont

import seisrel_core
from seisrel_core.output import language
from seisrel_core.output.japanese_font import with_quoted_glyphs
from seisrel_core.output.language import catalogue, retold, retold_message, speaking, tr
from seisrel_core.output.page import page
from seisrel_core.output.style import png_bytes, subplots

PACKAGE = Path(seisrel_core.__file__).parent


def fields(template):
    return {tuple(field) for _, *field in Formatter().parse(template) if field[0] is not None}


def test_every_template_in_the_source_is_translated():
    missing = []
    for path in PACKAGE.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(source)) if re.search(r"\btr\(", source) else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "language.tr"):
                where, template = f"{path.name}:{node.lineno}", node.args[0]
                assert isinstance(template, ast.Constant), f"{where}: not a literal"
                given = {keyword.arg for keyword in node.keywords}
                assert given == {name for name, *_ in fields(template.value)}, where
                if template.value not in catalogue("ja"):
                    missing.append(template.value)
    assert not missing


def test_every_caution_can_be_retold():
    def finished(node):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        return "".join(part.value if isinstance(part, ast.Constant) else "7" for part in parts)

    sentences = [
        finished(node.value)
        for path in (PACKAGE / "assessment").rglob("*cautions.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Yield) and isinstance(node.value, ast.JoinedStr | ast.Constant)
    ]
    with speaking("ja"):
        assert sentences and not [text for text in sentences if retold(text) == text]


def test_translations_have_the_same_fields_and_stand_once():
    files = (PACKAGE / "output" / "ja").glob("*.toml")
    keys = Counter(key for file in files for key in tomllib.loads(file.read_text("utf-8")))
    assert keys and not [key for key, count in keys.items() if count > 1]
    for english, japanese in catalogue("ja").items():
        assert fields(english) == fields(japanese), english
        assert all(name.isidentifier() for name, *_ in fields(english)), english


def test_the_language_holds_inside_the_block_only():
    with speaking("ja"):
        assert tr("Read with care") == "結果を読む際の注意"
        assert '<html lang="ja">' in page("", "")
    assert tr("Read with care") == "Read with care" and '<html lang="en">' in page("", "")
    with pytest.raises(ValueError, match="en or ja"), speaking("fr"):
        pass


def test_finished_text_is_retold_and_users_words_are_copied(monkeypatch):
    words = {"{id} is {text} at {x:.1f} m": "{x:.1f} m で {id} は{text}", "shear": "せん断"}
    monkeypatch.setattr(language, "catalogue", lambda _: words)
    monkeypatch.setattr(language, "_patterns", language._patterns.__wrapped__)
    monkeypatch.setattr(language, "_retold", language._retold.__wrapped__)
    assert retold("shear is shear at 2.5 m") == "2.5 m で shear はせん断"
    assert retold("{unknown}") == "{unknown}"


def test_a_message_keeps_its_place_and_is_never_half_translated():
    unknown = "a.csv: row 3 opens a quote\nb.txt: must be horizontal or vertical\nthis needs that"
    with speaking("ja"):
        assert retold_message("shear: site: missing") == "shear: site: 値がありません"
        assert retold_message(unknown) == unknown
        assert (retold("shear"), retold("shear", "damage-matrix")) == ("せん断破壊型", "せん断")
    assert retold_message("shear: site: missing") == "shear: site: missing"


def test_figures_have_japanese_glyphs_only_when_asked():
    def draw():
        figure, axes = subplots()
        axes.set_title("橋脚の破壊確率 μ ≤ −1")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            png_bytes(figure, 30)
        return [one for one in caught if "missing from" in str(one.message)]

    before = list(mpl.rcParams["font.family"])
    with speaking("ja"):
        assert not draw()
    assert mpl.rcParams["font.family"] == before and draw()


def test_a_japanese_page_carries_the_glyphs_that_it_needs():
    with speaking("ja"):
        font = base64.b64decode(re.search(r"base64,(.*?)\)", page("", "橋脚"))[1])
    glyphs = map(chr, TTFont(io.BytesIO(font)).getBestCmap())
    assert {glyph for glyph in glyphs if not glyph.isascii()} == set("橋脚")
    assert "base64" not in page("", "橋脚")


def test_an_english_page_can_carry_the_japanese_that_it_quotes():
    font = base64.b64decode(re.search(r"base64,(.*?)\)", with_quoted_glyphs("a pier, 橋脚"))[1])
    assert set(map(chr, TTFont(io.BytesIO(font)).getBestCmap())) == set("橋脚")
    assert with_quoted_glyphs("a pier") == "a pier"
