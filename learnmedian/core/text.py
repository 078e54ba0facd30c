"""Small helpers for text: numbers and lists in sentences, and values packed for a URL."""

import base64
import json
import zlib
from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """A number with its noun: `1 round`, `2,000 rounds`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_few(items: Sequence[object], most: int = 5) -> str:
    """A list for a sentence, cut short if need be: `3, 5, 8, …`."""
    shown = ", ".join(map(str, items[:most]))
    return f"{shown}, …" if len(items) > most else shown


def and_more(items: Sequence[object], most: int) -> str:
    """A list for a sentence, which counts what it leaves out: `3, 5 and 12 more`."""
    shown = ", ".join(map(str, items[:most]))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def listed(items: Sequence[object]) -> str:
    """A whole list for a sentence: `3, 5 and 8`."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def number(value: float) -> str:
    """A number for reading: three significant digits, or a whole number from 100 up."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def pack_for_url(value: object) -> str:
    """A JSON value as compact text for a URL: zlib-compressed, in URL-safe base 64."""
    packed = zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def unpack_from_url(encoded: str, most: int) -> bytes:
    """Decode the text from `pack_for_url` to JSON bytes, which the caller must parse.

    The result is cut off after `most` bytes. Text that cannot be decoded raises a `ValueError`.
    """
    try:
        return zlib.decompressobj().decompress(base64.urlsafe_b64decode(encoded + "=="), most)
    except zlib.error as error:
        raise ValueError(str(error)) from None


def as_text(name: str) -> str:
    """A file name or argument as valid Unicode. In the C locale, accents arrive as raw bytes."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


def brief(value: object) -> str:
    """The value's `repr`, cut to 40 characters so that it can be quoted in a message."""
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:39]}…"
