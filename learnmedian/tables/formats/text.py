"""Text files: their encoding, and which kind of text they hold."""

import codecs
import re

import charset_normalizer

from learnmedian.core.notes import how_to_set
from learnmedian.tables.formats.delimited import read_delimited
from learnmedian.tables.formats.json_tables import read_json
from learnmedian.tables.sheet import EmptyError, NotATableError, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
]


def read_text(data: bytes, encoding: str | None, delimiter: str | None) -> Sheet:
    """Decode a text file, and read it as JSON or delimited text, whichever it holds.

    An `encoding` or `delimiter` of `None` is guessed.
    """
    text, notes = _decode(data, encoding)
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.startswith("\x1e"):  # GeoJSON by lines may start each with a record separator
        text = text.replace("\x1e", "")
    if text.startswith("```"):  # pasted from a chat or a README
        text = re.sub(r"\A```.*|```\s*\Z", "", text)
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:65536]):
        raise NotATableError("The file is neither text nor a kind of table that can be read.")
    if not re.search(r"[^\s,;|]", text):
        raise EmptyError("The file is empty. It needs a row for each point.")
    if re.match(r"\s*(\[\s*[\[{\]]|\{)", text):
        return read_json(text).noting(*notes)
    if re.match(r'(?:\s*(?://|/\*|#).*\n)++\s*(?:\[\s*)?\{\s*"', text):
        raise ValueError(
            "The file is JSON with comments at the top, which JSON forbids. Remove them."
        )
    if re.match(r"\s*<(\?xml|!doctype|html|svg|(?s:(\w+)[ >].*</\2>\s*$))", text, re.I):
        raise NotATableError("The file is a web page, a drawing or XML, not a table.")
    return read_delimited(text, delimiter).noting(*notes)


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if encoding is None and max(even, odd) > len(data[:2000]) / 4 > 4 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), ()
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise ValueError(
                f"The file cannot be read as {encoding} ({error}). Save it as UTF-8, or "
                + how_to_set("encoding")
                + "."
            ) from None
    guess, notes = guess_encoding(data)
    return data.decode(guess, errors="replace"), notes


def guess_encoding(data: bytes) -> tuple[str, tuple[str, ...]]:
    """UTF-8 if nearly all the text is that, or else a Windows code page and a note that says so."""
    text = data.decode(errors="replace")
    if 10 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8", ()
    # Latin scripts have an accent here and there; the others have whole words of high bytes.
    words = b" ".join(re.findall(rb"\S*[\x80-\xff]{4,}\S*", data[:200_000]))
    match = charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES).best() if words else None
    guess = match.encoding if match else "cp1252"
    advice = "If names look wrong, " + how_to_set("encoding") + "."
    return guess, (f"The file is not UTF-8, and was read as {guess}. " + advice,)
