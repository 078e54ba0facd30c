"""Text files: their encoding, and delimited or JSON contents."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from typing import Any

import charset_normalizer
import pandas as pd

from learnmedian._base import MAX_ROWS
from learnmedian.tables.sheet import Sheet, check_shape, from_frame, from_grid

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
_DELIMITERS = "\t;|,"  # of two that fit equally the first wins, since numbers may hold commas
_SPACES = r"\s+"
_SPARE_LINES = 1000  # for a title and empty rows
NOT_A_TABLE = "Give a CSV, TSV, Excel, Parquet or JSON file with a row for each point."


def read_text(data: bytes, encoding: str | None) -> Sheet:
    """Read a file that is not in a binary format."""
    text, notes = _decode(data, encoding)
    text = re.sub(r"\r+\n?", "\n", text) if "\r" in text else text
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.startswith("```"):  # pasted from a chat or a README
        text = re.sub(r"\A```.*|```\s*\Z", "", text)
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:65536]):
        raise ValueError(
            f"The file is neither text nor a kind of table that can be read. {NOT_A_TABLE}"
        )
    if not text.strip():
        raise ValueError("The file is empty. It needs a row for each point.")
    if re.match(r"\s*(\[\s*[\[{\]]|\{)", text):
        return from_frame(_json(text), notes)
    if re.match(r"\s*<(\?xml|!doctype|html|svg)", text, re.I):
        raise ValueError(f"The file is a web page, a drawing or XML, not a table. {NOT_A_TABLE}")
    delimiter, grid = _delimited(text)
    return from_grid(grid, notes, delimiter=delimiter)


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
                f"The file cannot be read as {encoding} ({error}). Save it as UTF-8, "
                "or name its encoding with --encoding."
            ) from None
    # Latin scripts have an accent here and there; the others have whole words of high bytes.
    words = b" ".join(re.findall(rb"\S*[\x80-\xff]{4,}\S*", data[:200_000]))
    match = charset_normalizer.from_bytes(words, cp_isolation=_CODE_PAGES).best() if words else None
    guess = match.encoding if match else "cp1252"
    note = f"The file is not UTF-8, and was read as {guess}. If names look wrong, give --encoding."
    return data.decode(guess, errors="replace"), (note,)


def _delimited(text: str) -> tuple[str, pd.DataFrame]:
    lines = [line for line in text[:1_000_000].split("\n", 300)[:300] if line.strip()]
    if text.count("\n") > MAX_ROWS + _SPARE_LINES:
        check_shape(sum(1 for _ in re.finditer(r"[^\n]+", text)) - _SPARE_LINES, 1)
    try:
        delimiter, width = _sniff(lines)
        check_shape(0, width)
        chunks = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            names=range(width + 1),  # one spare, to catch a row that is too long
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=1 + 500_000 // width,
            low_memory=False,
        )
        return delimiter, pd.concat(
            chunk.apply(lambda cells: cells.str.strip()) for chunk in chunks
        )
    except (pd.errors.ParserError, csv.Error) as error:
        reason = str(error).split("C error: ")[-1].strip()
        raise ValueError(
            f"The rows do not line up ({reason}). Close any open quote, and put quotes round "
            "values that hold the separator."
        ) from None


def _sniff(lines: list[str]) -> tuple[str, int]:
    """The separator under which most lines have the same number of cells, and the most cells."""
    if "," not in lines[0] and all(re.fullmatch(r"-?[\d.]+(,\d+)?\s*", line) for line in lines[1:]):
        one_column = not re.search(r"\d|\S\s+\S+\s+\S", lines[0])  # a name, not a title
        if one_column:
            return ";", 1
    best, best_share, width = "", 0.0, 1
    for delimiter in _DELIMITERS:
        counts = Counter(map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
        usual, times = max(counts.items(), key=lambda item: (item[1], item[0]))
        # Up to a tenth may be titles, which hold commas more often than the other separators.
        share = times / len(lines) - (0.1 if delimiter == "," and best else 0)
        if usual > 1 and share > best_share:
            best, best_share, width = delimiter, share, max(counts)
    if best:
        return best, width
    spaced = [line.split() for line in lines]
    if len(spaced[-1]) > 1 and len({len(cells) for cells in spaced[len(spaced) // 2 :]}) == 1:
        return _SPACES, max(map(len, spaced))
    return "\t", 1 + max(line.count("\t") for line in lines)


def _json(text: str) -> pd.DataFrame:
    try:
        try:
            value = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return _json_lines(text)
        if isinstance(value, dict):
            lists = [part for part in value.values() if part and isinstance(part, list)]
            tables = [part for part in lists if isinstance(part[0], dict)]
            if len(tables) != 1 and any(isinstance(part, list | dict) for part in value.values()):
                return pd.DataFrame(value).pipe(lambda f: f.set_axis(range(1, len(f) + 1)))
            value = tables[0] if tables else [value]
        return _records(dict(enumerate(value, 1)))
    except json.JSONDecodeError as error:
        raise ValueError(
            f"The file is not valid JSON: {error}. Mend it or save it again."
        ) from None
    except (RecursionError, TypeError):
        raise ValueError('The JSON is not a list of records like [{"x": 1, "y": 2}].') from None


def _json_lines(text: str) -> pd.DataFrame:
    lines = {row: line for row, line in enumerate(text.split("\n"), 1) if line.strip()}
    check_shape(len(lines), 1)
    records = {}
    for row, line in lines.items():
        try:
            records[row] = json.loads(line.lstrip("\ufeff"))
        except json.JSONDecodeError as error:
            raise ValueError(
                f"Line {row:,} is not valid JSON ({error.msg}). Each line must be one record."
            ) from None
    return _records(records)


def _records(records: dict[int, Any]) -> pd.DataFrame:
    check_shape(len(records), 1)
    rows = list(records.values())
    if rows and all(isinstance(row, list) for row in rows):
        return pd.DataFrame(rows, index=list(records)).rename(columns=lambda _: "")
    rows = [row or {} for row in rows]
    if not all(isinstance(row, dict) for row in rows):
        raise TypeError
    check_shape(0, len(set().union(*rows)))
    nested = rows and any(isinstance(cell, dict) for cell in rows[0].values())
    return (pd.json_normalize(rows) if nested else pd.DataFrame(rows)).set_axis(list(records))
