"""Regular rows of numbers, parsed without the interpreter lock and rounded as `float` rounds.

The scanner gives up on anything unusual, and `numbers` then reads the rows and names the fault.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from seisrel_core.checks import Floats
from seisrel_core.jit import kernel

_SPACE, _TAB, _LINE_END, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E, _D = b" \t\n+-.09ed"
_LOWER_CASE = 32
_MOST_DIGITS = 19  # What 64 bits hold.
_EXACT_POWER, _EXACT_WHOLE = 22, np.uint64(2**53)
_WIDEST_POWER = 64
_TENS = [Fraction(10) ** power for power in range(-_WIDEST_POWER, _WIDEST_POWER + 1)]
_TEN_HIGH = np.array([float(ten) for ten in _TENS])
_TEN_LOW = np.array([float(ten - Fraction(float(ten))) for ten in _TENS])


def scan(body: str, delimiter: str | None, most: int) -> tuple[Floats, int] | None:
    """At most `most` values and the width of their rows, of which only the last may be short."""
    text = np.frombuffer((body if body.endswith("\n") else f"{body}\n").encode(), np.uint8)
    values = np.empty(min(text.size // 2, most))
    count, width = _scan(text, ord(delimiter or "\0"), values)
    return (values[:count], width) if count else None


@kernel(error_model="numpy")
def _scan(text: NDArray[np.uint8], delimiter: int, values: Floats) -> tuple[int, int]:
    """The count of values and the rows' width, or zeros on giving up.

    `text` ends in a line end, which stops every inner loop. A delimiter of 0 means blanks.
    """
    at = count = width = in_row = 0
    separated, after_delimiter, had_point = True, False, False
    while at < text.size:
        character = _at(text, at)
        if character == _LINE_END:
            width = width or in_row
            if not _fits(in_row, width, at + 1 == text.size):
                return 0, 0
            in_row, separated, after_delimiter = 0, True, False
            at += 1
        elif delimiter and character == delimiter:
            if after_delimiter or not in_row:
                return 0, 0
            separated = after_delimiter = True
            at += 1
        elif character == _SPACE or (character == _TAB and not delimiter):
            separated = separated or not delimiter
            at += 1
        else:
            value, at, has_point = _number(text, at)
            separated = separated or (not delimiter and _may_touch(character, had_point, has_point))
            if np.isnan(value) or count == values.size or not separated:
                return 0, 0
            values[count] = value
            count, in_row = count + 1, in_row + 1
            separated, after_delimiter, had_point = False, False, has_point
    return count, width


@kernel()
def _fits(in_row: int, width: int, is_last: bool) -> bool:
    """Whether a row of this many values belongs to the table."""
    return in_row > 0 and (in_row == width or (in_row < width and is_last))


@kernel()
def _may_touch(first_character: int, had_point: bool, has_point: bool) -> bool:
    """Whether a number may follow another with no blank between them, as in `1.25-3.50`."""
    return first_character in (_MINUS, _PLUS) and had_point and has_point


@kernel(inline="always")
def _at(text: NDArray[np.uint8], place: int) -> int:
    """An unsigned index spares the test for counting from the end."""
    return int(text[np.uint64(place)])


@kernel(inline="always")
def _number(text: NDArray[np.uint8], at: int) -> tuple[float, int, bool]:
    """The number that starts here or NaN, where it ends, and whether it has a point."""
    negative = _at(text, at) == _MINUS
    if negative or _at(text, at) == _PLUS:
        at += 1
    first, whole, power = at, np.uint64(0), 0
    while _ZERO <= _at(text, at) <= _NINE:
        whole = whole * np.uint64(10) + np.uint64(_at(text, at) - _ZERO)
        at += 1
    has_point = _at(text, at) == _POINT
    if has_point:
        at += 1
        while _ZERO <= _at(text, at) <= _NINE:
            whole = whole * np.uint64(10) + np.uint64(_at(text, at) - _ZERO)
            at, power = at + 1, power - 1
    digits = at - first - has_point
    while digits > _MOST_DIGITS and (_at(text, first) == _ZERO or _at(text, first) == _POINT):
        digits, first = digits - (_at(text, first) == _ZERO), first + 1
    valid = 0 < digits <= _MOST_DIGITS

    if _at(text, at) | _LOWER_CASE in (_E, _D):
        exponent, at, is_whole = _exponent(text, at + 1)
        valid, power = valid and is_whole, power + exponent

    value = _times_ten_to(whole, power) if valid else np.nan
    return -value if negative else value, at, has_point


@kernel(inline="always")
def _exponent(text: NDArray[np.uint8], at: int) -> tuple[int, int, bool]:
    """The exponent that starts here, where it ends, and whether it has from 1 to 4 digits."""
    sign = -1 if _at(text, at) == _MINUS else 1
    if sign < 0 or _at(text, at) == _PLUS:
        at += 1
    first, exponent = at, 0
    while _ZERO <= _at(text, at) <= _NINE:
        exponent, at = 10 * exponent + (_at(text, at) - _ZERO), at + 1
    return sign * exponent, at, 0 < at - first < 5


@kernel(inline="always")
def _times_ten_to(whole: np.uint64, power: int) -> float:
    """whole × 10^power, rightly rounded, or else NaN."""
    if abs(power) > _WIDEST_POWER:
        return np.nan
    if whole <= _EXACT_WHOLE and abs(power) <= _EXACT_POWER:
        # Both factors are exact, so the one rounding is the right one.
        ten = _TEN_HIGH[_WIDEST_POWER + abs(power)]
        return float(whole) * ten if power >= 0 else float(whole) / ten
    return _long_product(whole, power)


@kernel()
def _long_product(whole: np.uint64, power: int) -> float:
    """whole × 10^power, worked to about 100 bits; NaN if that leaves the rounding in doubt."""
    upper = float(whole >> np.uint64(32)) * 2.0**32
    lower = float(whole & np.uint64(2**32 - 1))
    high = upper + lower
    low = lower - (high - upper)
    ten_high, ten_low = _TEN_HIGH[_WIDEST_POWER + power], _TEN_LOW[_WIDEST_POWER + power]
    product = high * ten_high
    (a, b), (c, d) = _halves(high), _halves(ten_high)
    rest = (((a * c - product) + a * d + b * c) + b * d) + (high * ten_low + low * ten_high)
    doubt = product * 2.0**-95
    below, above = product + (rest - doubt), product + (rest + doubt)
    return below if below == above else np.nan


@kernel()
def _halves(value: float) -> tuple[float, float]:
    """Two parts of 26 bits, whose products are exact (Dekker's split)."""
    spread = value * (2.0**27 + 1)
    high = spread - (spread - value)
    return high, value - high
