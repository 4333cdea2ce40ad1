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
import pandas as pd
import pytest
from fontTools.ttLib import TTFont
from jinja2 import Environment, nodes

import seisrel_core
from seisrel_core import locations
from seisrel_core.concrete.best_estimate.ranges import TESTED_RANGES
from seisrel_core.messages import Message, located
from seisrel_core.output.japanese_font import with_quoted_glyphs
from seisrel_core.output.language import catalogue, listed, one_per_line, speaking, tr, translate
from seisrel_core.output.page import page
from seisrel_core.output.style import png_bytes, subplots

PACKAGE = Path(seisrel_core.__file__).parent
CALLS = ("tr", "language.tr", "Message")


def fields(template):
    return {tuple(field) for _, *field in Formatter().parse(template) if field[0] is not None}


def catalogue_key(template, given, context, where):
    assert given - {"context"} == {name for name, *_ in fields(template)}, where
    return f"{context}|{template}" if context else template


def keys_in_python(path):
    """The key of each call of `tr` or `Message` with a literal template."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in CALLS:
            where, template = f"{path.name}:{node.lineno}", node.args[0]
            assert not isinstance(template, ast.JoinedStr), f"{where}: an f-string has no template"
            if not isinstance(template, ast.Constant):
                assert ast.unparse(node.func) == "Message", f"{where}: not a literal"
                continue
            given = {keyword.arg: keyword.value for keyword in node.keywords}
            context = ast.literal_eval(given["context"]) if "context" in given else ""
            if None in given:  # Its fields come as **fields.
                given = dict.fromkeys(name for name, *_ in fields(template.value))
            yield catalogue_key(template.value, set(given), context, where)


def keys_in_jinja(path):
    for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name == "tr":
            where, template = f"{path.name}:{call.lineno}", call.args[0]
            assert isinstance(template, nodes.Const), f"{where}: not a literal"
            given = {keyword.key: keyword.value for keyword in call.kwargs}
            context = given["context"].value if "context" in given else ""
            yield catalogue_key(template.value, set(given), context, where)


@pytest.fixture(scope="module")
def keys_in_use():
    keys = set(TESTED_RANGES)
    for path in PACKAGE.rglob("*.py"):
        if re.search(r"\b(tr|Message)\(", path.read_text(encoding="utf-8")):
            keys.update(keys_in_python(path))
    for path in PACKAGE.rglob("*.html"):
        keys.update(keys_in_jinja(path))
    for name in ("formulas.csv", "models.csv"):
        table = pd.read_csv(locations.DATA / "your_pier" / name, dtype=str)
        table = table.drop(columns="feature", errors="ignore")
        keys.update(table.columns, table.stack().dropna())
    return keys


@pytest.mark.slow
def test_every_template_in_use_is_translated(keys_in_use):
    assert {"The details", "FAILS", "check|limit", "recalled"} <= keys_in_use
    has_words = {key for key in keys_in_use if re.search("[a-z]{2}", re.sub("{.*?}", "", key))}
    assert not sorted(has_words - catalogue("ja").keys())


def test_no_translation_is_dead(keys_in_use):
    assert not sorted(catalogue("ja").keys() - keys_in_use)


def test_translations_have_the_same_fields_and_stand_once():
    files = (PACKAGE / "output" / "ja").glob("*.toml")
    keys = Counter(key for file in files for key in tomllib.loads(file.read_text("utf-8")))
    assert keys and not [key for key, count in keys.items() if count > 1]
    for english, japanese in catalogue("ja").items():
        assert fields(english) == fields(japanese), english
        assert all(name.isidentifier() for name, *_ in fields(english)), english


def test_the_language_holds_inside_the_block_only():
    with speaking("ja"):
        assert tr("The details") == "詳細"
        assert '<html lang="ja">' in page("", "")
    assert tr("The details") == "The details" and '<html lang="en">' in page("", "")
    with pytest.raises(ValueError, match="en or ja"), speaking("fr"):
        pass


def test_messages_are_translated_within_messages_and_users_words_are_copied():
    missing = located(
        "shear", listed([Message("shear"), "shear", Message("shear", context="group")])
    )
    with speaking("ja"):
        assert translate(missing) == "shear: せん断破壊型、shear、せん断"
        assert translate(one_per_line(["{0}", Message("missing")])) == "{0}\n値がありません"
        assert translate("missing") == "missing"
    assert translate(missing) == missing == "shear: shear; shear; shear"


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
