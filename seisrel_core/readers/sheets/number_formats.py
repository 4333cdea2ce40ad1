"""How a spreadsheet shows a value under a number format (ECMA-376 part 1, "numFmts").

Fractions, conditions and the names of months are not drawn: such a value is shown plainly.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Self

_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)"
    | \\(?P<escaped>.)
    | \[\$(?P<currency>[^-\]]*)[^\]]*\]
    | (?P<unseen>\[[^\]]*\] | [_*].)            # a colour, a condition or padding
    | (?P<code>General | G/標準 | E[-+] | y+ | m+ | d+ | [0#?.,%@;/])
    | (?P<plain>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_DIGITS = ("0", "#", "?")
_GENERAL = ("general", "g/標準", "@")
_ROUNDING = Context(prec=700, rounding=ROUND_HALF_UP)  # Holds any float to any format's decimals.


@dataclass(frozen=True)
class _Token:
    """A format's code, in lower case, or else text that is shown as it is."""

    code: str = ""
    text: str = ""


class Formatted(float):
    """A workbook's number with a format other than General. As a float, it is the stored number."""

    __slots__ = ("format",)
    format: str

    def __new__(cls, stored: float, number_format: str = "General") -> Self:
        number = super().__new__(cls, stored)
        number.format = number_format
        return number

    @property
    def shown(self) -> str:
        """As in the spreadsheet, rounded: `007`, `1.10`, `10%`, `P-3`."""
        tokens, sign = self._section()
        return (sign + _drawn(abs(self.scaled), tokens)).strip()

    @property
    def scaled(self) -> float:
        """The number that is shown, but not rounded: 10.25 where 0.1025 is shown as `10%`."""
        codes = "".join(token.code for token in self._section()[0])
        digits = codes.rstrip("%")
        thousands = len(digits) - len(digits.rstrip(","))
        return float(Decimal(repr(float(self))).scaleb(2 * codes.count("%") - 3 * thousands))

    @property
    def suffix(self) -> str:
        """What is shown after the digits, such as `%` or `mm`."""
        tokens = self._section()[0]
        places = [at for at, token in enumerate(tokens) if token.code in _DIGITS + _GENERAL]
        return _words(tokens[places[-1] + 1 :]).strip(" ()") if places else ""

    def _section(self) -> tuple[list[_Token], str]:
        """The part of the format for this sign, and the minus that it does not draw itself."""
        sections = _sections(self.format)
        if self < 0 and len(sections) > 1 and sections[1]:
            return sections[1], ""
        if self == 0 and len(sections) > 2 and sections[2]:
            return sections[2], ""
        return sections[0] or [_Token("general")], "-" if self < 0 else ""


def shown_text(text: str, number_format: str) -> str:
    """Text under a format such as `"P-"@`."""
    tokens = _sections(number_format)[-1]
    if _Token("@") not in tokens:
        return text
    return "".join(text if token.code == "@" else token.text for token in tokens)


def shown_date(moment: datetime, number_format: str) -> str:
    """A day as it is shown, since a spreadsheet makes one of an id such as `1-2`. Otherwise ISO."""
    parts = {
        "yyyy": f"{moment.year}",
        "yy": f"{moment.year % 100:02}",
        "mm": f"{moment.month:02}",
        "m": f"{moment.month}",
        "dd": f"{moment.day:02}",
        "d": f"{moment.day}",
        "/": "/",
        ".": ".",
    }
    tokens = _sections(number_format)[0]
    is_day = all(token.code in parts for token in tokens if token.code)
    if is_day and not re.search("[a-z:]", _words(tokens), re.IGNORECASE):
        return "".join(parts.get(token.code, token.text) for token in tokens)
    return str(moment).removesuffix(" 00:00:00")


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[_Token]]:
    """For positive numbers, negative ones, zero and text, as far as the format has them."""
    sections: list[list[_Token]] = [[]]
    for found in _TOKEN.finditer(number_format):
        if found["code"] == ";":
            sections.append([])
        elif found["code"]:
            sections[-1].append(_Token(code=found["code"].lower()))
        elif not found["unseen"]:
            sections[-1].append(_Token(text=found[found.lastgroup or 0]))
    return sections


def _words(tokens: list[_Token]) -> str:
    return "".join("%" if token.code == "%" else token.text for token in tokens)


def _drawn(size: float, tokens: list[_Token]) -> str:
    codes = [token.code for token in tokens]
    plain = f"{size:.15g}"
    if "/" in codes:
        return plain
    if not any(code in _DIGITS for code in codes):
        return "".join(plain if token.code in _GENERAL else _words([token]) for token in tokens)
    end = next((at for at, code in enumerate(codes) if code in ("e+", "e-")), len(codes))
    point = codes.index(".") if "." in codes[:end] else end
    decimals = [code for code in codes[point:end] if code in _DIGITS]
    if end < len(codes):
        return f"{size:.{len(decimals)}E}" + _words(tokens[end:])
    rounded = _ROUNDING.quantize(Decimal(plain), Decimal(1).scaleb(-len(decimals)))
    whole, _, fraction = f"{rounded:f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
    mark = "." if point < end else ""
    return _whole_part(whole, tokens[:point]) + mark + fraction + _words(tokens[point:])


def _whole_part(digits: str, tokens: list[_Token]) -> str:
    """Digits fill the places from the right, and the first place takes all that are left."""
    places = [at for at, token in enumerate(tokens) if token.code in _DIGITS]
    digits = digits.lstrip("0").zfill(tokens.count(_Token("0")))
    if not places:
        return _words(tokens) + digits
    if digits and _Token(",") in tokens[places[0] : places[-1]]:
        digits = f"{int(digits):,}"
    pieces = [_words([token]) for token in tokens]
    for at in reversed(places[1:]):
        digits, pieces[at] = digits[:-1], digits[-1:]
    pieces[places[0]] = digits
    return "".join(pieces)
