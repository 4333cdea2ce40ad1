"""Text from bytes, however it was saved."""

import codecs
import re
import unicodedata
import warnings
from io import IncrementalNewlineDecoder
from itertools import compress, count
from operator import not_

from seisrel_core.messages import Message
from seisrel_core.readers.formats import limits

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES, _HEADER_BYTES = 1 << 16, 1 << 12
# Western text has its accents one at a time, and seldom uses the bytes from 0x80 to 0x9f.
_NOT_LONE_ACCENTS = re.compile(rb"[\x80-\x9f]|[\xa0-\xff]{2}")
# Shift-JIS starts its kana and common kanji with these; Chinese and Korean text does without them.
_SHIFT_JIS_LEAD = re.compile(rb"[\x81-\x9f]")
# GBK and EUC-KR decode as EUC-JP too, into kanji at random: no kana, and none of our subjects.
_SURELY_JAPANESE = re.compile("[ぁ-ヶ]|速度|確率|橋脚")
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]")
_DASHES = re.compile("[\u2010-\u2015\u2212]")  # Hyphens, dashes and the minus sign.
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")  # Marks of no width.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")
_OTHER_LINE_ENDS = "\x85\u2028\u2029"


class GuessedEncoding(UnicodeWarning):
    """Text was decoded in an encoding that is only a guess."""


def decode_text(content: bytes, notes: list[str] | None = None) -> str:
    """UTF-8, UTF-16, Shift-JIS or another code page as text, with `\\n` line ends and no mark.

    An encoding that is not recognised is guessed. The warning about that is appended to `notes`,
    or without them issued as a `GuessedEncoding`. Raises ValueError if the content is not text.
    """
    text, is_recognised = _decode(content)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")  # Old files are padded with these.
    if "\0" in text:
        raise ValueError("not a text file")
    if "\r" in text:
        text = IncrementalNewlineDecoder(None, True).decode(text.replace("\r\r\n", "\n"), True)
    if not is_recognised:
        if notes is None:
            warnings.warn(_encoding_warning(text), GuessedEncoding, stacklevel=2)
        else:
            notes.append(_encoding_warning(text))
    return text


def _encoding_warning(text: str) -> Message:
    example = next((line for line in text.split("\n") if not line.isascii()), "")
    return Message(
        "its text encoding was not recognised, so words such as {example} may be misread; "
        "save it as UTF-8",
        example=repr(example.strip()[:30]),
    )


def decode_name(stored: bytes) -> str:
    """A file's name on one line, from the bytes that a disk or an archive holds."""
    return _CONTROL_CHARACTERS.sub("?", _decode_unmarked(stored)[0])


def plain_lines(text: str, most: int | None = None) -> list[str]:
    """The lines of decoded text, with full-width digits, signs and spaces as ASCII.

    After `most` lines, the rest of the text is one last item.
    """
    for line_end in "" if text.isascii() else _OTHER_LINE_ENDS:
        text = text.replace(line_end, "\n")
    lines = text.split("\n", most or limits.FILE_LINES + 1)
    limits.check_table_size(len(lines) - 1)
    if not text.isascii():
        for index in compress(count(), map(not_, map(str.isascii, lines))):
            lines[index] = fold(lines[index])
    return lines


def fold(text: str) -> str:
    return _INVISIBLE.sub("", _DASHES.sub("-", unicodedata.normalize("NFKC", text)))


def _decode(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding was recognised and not merely guessed."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            try:
                return content.decode(encoding), True
            except UnicodeDecodeError:
                raise ValueError(f"truncated or damaged {encoding.upper()} text") from None
    start = content[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = (start[0::2].count(0), start[1::2].count(0)) if 0 in start else (0, 0)
    if max(even, odd) > 10 * min(even, odd) + len(start) // 50:
        return content.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace"), True
    if even or odd:
        raise ValueError("not a text file")
    return _decode_unmarked(content)


def _decode_unmarked(content: bytes) -> tuple[str, bool]:
    if (text := _attempt(content, "utf-8")) is not None:
        return text, True
    # Mostly only a header needs its code page found.
    cut = content.find(b"\n", _HEADER_BYTES) + 1
    if 0 < cut < len(content) and (rest := _attempt(content[cut:], "ascii")):
        header, is_recognised = _decode_unmarked(content[:cut])
        return header + rest, is_recognised
    # Shift-JIS would take the ² of a Western m/s² for a kana, and é with its neighbour for a kanji.
    if not _NOT_LONE_ACCENTS.search(content):
        return content.decode("cp1252"), True
    return _decode_japanese(content) or (_decode_by_guess(content), False)


def _decode_japanese(content: bytes) -> tuple[str, bool] | None:
    shift_jis, euc = _attempt(content, "cp932"), _attempt(content, "euc_jp")
    # EUC-JP read as Shift-JIS comes out as half-width kana.
    if euc and (not shift_jis or _count_half_width(euc) < _count_half_width(shift_jis)):
        return euc, bool(_SURELY_JAPANESE.search(euc))
    if shift_jis:
        return shift_jis, bool(_SHIFT_JIS_LEAD.search(content))
    return None


def _count_half_width(text: str) -> int:
    return len(_HALF_WIDTH_KANA.findall(text[:_SAMPLE_BYTES]))


def _decode_by_guess(content: bytes) -> str:
    from charset_normalizer import from_bytes

    words = b"\n".join(line for line in content[:_SAMPLE_BYTES].splitlines() if not line.isascii())
    guess = from_bytes(words).best()
    # Whatever the guess, digits must stay digits.
    keeps_ascii = guess is not None and _attempt(b"-1.5,\n", guess.encoding) == "-1.5,\n"
    return content.decode(guess.encoding if guess and keeps_ascii else "cp1252", errors="replace")


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
