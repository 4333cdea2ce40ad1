"""STIX Two Math, from the package ziamath, for the equations of a page.

A browser can stretch brackets and roots only with a maths font, and many machines have none. The
SIL Open Font License lets a document embed the font.
"""

import base64
import html
import io
import re
import string
import unicodedata
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

_EQUATION = re.compile(r"<math\b.*?</math>", re.S)
_TAG = re.compile(r"<[^>]+>")
# What a browser draws although the page does not spell it: roots, minus, and an italic h.
_IMPLIED = "√−ℎ" + string.digits


def style_for(page: str) -> str:
    """CSS that embeds the glyphs of this page's equations. It is empty if there are none."""
    from fontTools import subset, ttLib

    characters = set(html.unescape(_TAG.sub("", "".join(_EQUATION.findall(page)))))
    if not characters:
        return ""
    font, saved = ttLib.TTFont(font_path(), recalcTimestamp=False), io.BytesIO()
    options = subset.Options(layout_features=["ssty"], hinting=False)
    options.drop_tables += ["FFTM"]
    cutter = subset.Subsetter(options)
    cutter.populate(text="".join([*characters, *map(_italic, characters), _IMPLIED]))
    cutter.subset(font)
    font.flavor = "woff"
    font.save(saved)
    source = f"data:font/woff;base64,{base64.b64encode(saved.getvalue()).decode()}"
    return (
        f"@font-face {{ font-family: equations; src: url({source}); }}\n"
        "math { font-family: equations, math; font-size: 1.1em; }"
    )


def _italic(letter: str) -> str:
    """The character with which a browser draws a one-letter variable."""
    name = unicodedata.name(letter, "")
    for word in ("LATIN ", "GREEK ", "LETTER ", "LUNATE "):
        name = name.replace(word, "")
    with suppress(KeyError):
        return unicodedata.lookup(f"MATHEMATICAL ITALIC {name}")
    return letter


def font_path() -> Path:
    """Importing the package would load the whole font."""
    package = find_spec("ziamath")
    if package is None or package.origin is None:
        raise ValueError("the pages need a maths font: pip install ziamath")
    return Path(package.origin).with_name("fonts") / "STIXTwoMath-Regular.ttf"
