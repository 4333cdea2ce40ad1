"""IPAexGothic, from the package matplotlib-fontja, for figures and pages.

The IPA Font License lets a document embed the font for its own display.
"""

import base64
import io
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cache
from importlib.util import find_spec
from pathlib import Path

JAPANESE = re.compile("[\u3000-\u9fff\uff00-\uffef]")  # kana, kanji and full-width forms
_NATIVE_FIRST = '"Hiragino Sans", "Yu Gothic UI", embedded'


def in_figures() -> AbstractContextManager[None]:
    import matplotlib as mpl

    # DejaVu Sans comes first: the Japanese font's Greek is full-width, and it lacks some symbols.
    return mpl.rc_context({"font.family": ["DejaVu Sans", _registered_name()]})


def font_face(characters: Iterable[str]) -> str:
    """CSS for a font called `embedded`, which has these glyphs alone."""
    from fontTools import subset, ttLib

    font, saved = ttLib.TTFont(_path(), recalcTimestamp=False), io.BytesIO()
    cutter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
    cutter.populate(text=re.sub("[Α-ω]", "", "".join(characters)))  # Its Greek is full-width.
    cutter.subset(font)
    font.flavor = "woff"
    font.save(saved)
    source = f"data:font/woff;base64,{base64.b64encode(saved.getvalue()).decode()}"
    return f"@font-face {{ font-family: embedded; src: url({source}); }}"


def embedded(characters: Iterable[str], fonts: str = _NATIVE_FIRST) -> str:
    """A style element with these glyphs, for a reader who has no Japanese font."""
    # Behind a Latin font, Chromium loads this one late, and leaves empty boxes in the headings.
    return (
        f"<style>{font_face(characters)}\n"
        f"body {{ font-family: {fonts}, system-ui, sans-serif; }}\n"
        "pre, code { font-family: monospace, embedded; }</style>"
    )


def with_quoted_glyphs(body: str) -> str:
    """The body of an English page, with the glyphs of any Japanese that it quotes."""
    quoted = JAPANESE.findall(body)
    return f"{body}{embedded(quoted, 'embedded')}" if quoted else body


def _path() -> Path:
    """Importing the package would change the font of every later figure."""
    package = find_spec("matplotlib_fontja")
    if package is None or package.origin is None:
        raise ValueError("Japanese needs a font: pip install matplotlib-fontja")
    return Path(package.origin).with_name("fonts") / "ipaexg.ttf"


@cache
def _registered_name() -> str:
    from matplotlib import font_manager

    font_manager.fontManager.addfont(_path())
    return font_manager.FontProperties(fname=_path()).get_name()
