"""Reading CSV and other delimited text: guessing the delimiter, and repairing unclosed quotes."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import pandas as pd

from learnmedian.core.notes import how_to_set
from learnmedian.core.parameters import MAX_BYTES, MAX_ROWS
from learnmedian.core.text import counted, first_few
from learnmedian.tables.formats.grid import from_grid
from learnmedian.tables.sheet import Sheet, check_shape

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": r"\s+"}
_SPACES = DELIMITERS["space"]
_TRIED = "\t;|,"  # ties go to the earlier delimiter; the comma is last, as numbers may hold commas
_SPARE_LINES = 1000  # for a title and empty rows
_SAMPLE_ROWS, _SAMPLE_TEXT = 300, 4_000_000
_DECIMAL = r"-?\d+\.\d+"
# A whole cell that is a number, a date, a time or a point's coordinates.
_VALUE = re.compile(
    r"[-+]?(\d+|\d{1,3}([.,' ]\d{3})+)([.,]\d+)?([eE][-+]?\d+|°? ?[NSEW]?)"
    r"|\d{1,4}[-./]\d\d?[-./]\d{1,4}([ T][\d:.+\-Z ]+[AP]?M?)?|\d\d?:\d\d(:\d\d)?"
    rf"|[(\[]?{_DECIMAL}[,;] ?{_DECIMAL}[)\]]?|(SRID=\d+;)?POINT ?\([-\d. ]+\)"
)


def read_delimited(text: str, delimiter: str | None) -> Sheet:
    """Read delimited text into a sheet. A `delimiter` of `None` is guessed.

    The sheet's notes count the lines that did not become rows, such as comments and the
    continuations of quoted cells.
    """
    if text.count("\n") > MAX_ROWS + _SPARE_LINES:
        check_shape(sum(1 for _ in re.finditer(r"[^\n]+", text)) - _SPARE_LINES, 1)
    if said := re.match(r'(?i)"?sep=(.)"?\n', text):  # Excel's way to name the delimiter
        text, delimiter = text[said.end() - 1 :], delimiter or said[1]
    text, notes = _without_comments(text)
    sample = _sample(text)
    separator = _guess(sample) if delimiter is None else _named(delimiter)
    widths = Counter(map(len, _split(sample, separator)))
    grid, warnings = _cells(text, separator, max(widths, default=1)), []
    lines = text.count("\n") + (not text.endswith("\n"))
    if grid is None or len(grid) < lines:
        text, bare = _close_quotes(text, separator, _usual(widths))
        if bare:
            widths = Counter(map(len, _split(_sample(text), separator)))
            grid = _cells(text, separator, max(widths))
            warnings.append(
                f"Took a quote that never closes as plain text, in {counted(len(bare), 'line')}: "
                f"{first_few(bare)}."
            )
    if grid is None:
        raise ValueError("A quote opens a cell and never closes. Close it, or take it out.")
    if len(grid) < lines:
        notes += (
            f"Read {counted(lines - len(grid), 'line')} as parts of quoted cells above them.",
        )
    return from_grid(
        grid,
        notes,
        max(widths) if len(widths) == 1 else 0,
        warnings=tuple(warnings),
        delimiter=separator,
    )


def _named(delimiter: str) -> str:
    separator = (DELIMITERS | {r"\t": "\t", " ": _SPACES}).get(delimiter, delimiter)
    if separator != _SPACES and (
        len(separator) != 1 or not separator.isascii() or separator in '"\r\n'
    ):
        raise ValueError(
            f"delimiter must be one ASCII character, or one of {', '.join(DELIMITERS)}, not "
            f"{delimiter!r}."
        )
    return separator


def _without_comments(text: str) -> tuple[str, tuple[str, ...]]:
    """Blank the leading # comment lines, except the last, which may be the header.

    Returns the text, with its line numbers unchanged, and any note on the comments.
    """
    block = re.match(r"(?:#[^\n]*\n+(?=#[^\d]))*+", text)
    if not block or not block[0]:
        return text, ()
    note = f"Ignored {counted(len(block[0].split(chr(10))) - 1, 'line')} of comment at the top."
    return "\n" * block[0].count("\n") + text[block.end() :], (note,)


def _sample(text: str) -> str:
    return text if len(text) <= _SAMPLE_TEXT else text[:_SAMPLE_TEXT].rpartition("\n")[0] or text


def _split(sample: str, separator: str) -> list[list[str]]:
    """Split the first non-empty rows of the text into cells."""
    if separator == _SPACES:
        sample, separator = re.sub(r"[ \t]+", " ", re.sub(r"(?m)^[ \t]+|[ \t]+$", "", sample)), " "
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    return list(islice((row for row in rows if "".join(row).strip()), _SAMPLE_ROWS))


def _usual(widths: Counter[int]) -> int:
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _guess(sample: str) -> str:
    """The delimiter that best gives rows of equal width, and cells that look like values."""
    lines = [each[0] for each in islice(re.finditer(r"\S.*", sample), _SAMPLE_ROWS)] or [""]
    if "," not in lines[0] and all(re.fullmatch(r"-?[\d.]+(,\d+)?\s*", line) for line in lines[1:]):
        one_column = not re.search(r"\d|\S\s+\S+\s+\S|[\t;|]", lines[0])  # a name, not a title
        if one_column:
            return ";"
    scores = {}
    for separator in _TRIED:
        rows = _split(sample, separator)
        widths = Counter(map(len, rows))
        if (width := _usual(widths)) > 1:
            cells = [cell.strip() for row in rows for cell in row]
            values = sum(
                min(len(cell), 30) for cell in cells if len(cell) < 80 and _VALUE.fullmatch(cell)
            )
            # Cell lengths are capped, so that long prose does not outweigh the short values.
            share = values / max(1, sum(min(len(cell), 30) for cell in cells))
            scores[separator] = widths[width] / len(rows) + (len(rows[0]) == width) + 2 * share
    if scores:
        return max(scores, key=scores.__getitem__)
    evenly_spaced = [len(line.split()) for line in lines]
    is_spaced = Counter(evenly_spaced[len(evenly_spaced) // 2 :]).most_common(1)[0]
    if (
        is_spaced[0] > 1
        and is_spaced[1] > 0.45 * len(evenly_spaced)
        and not lines[-1].startswith('"')
    ):
        return "\t" if re.match(r"(?i)(SRID=\d+;)?POINT", lines[-1]) else _SPACES
    return "\t"


def _cells(text: str, separator: str, width: int) -> pd.DataFrame | None:
    """Parse the text to a frame of strings, or return `None` if it ends inside a quote.

    `width` is the most cells that a row is expected to have. The frame has one column more.
    """
    check_shape(0, width)
    try:
        chunks = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            sep=separator,
            header=None,
            names=range(width + 1),  # one spare, to catch a row that is too long
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=1 + 500_000 // width,
            low_memory=False,
        )
        return pd.concat(chunk.apply(lambda cells: cells.str.strip()) for chunk in chunks)
    except pd.errors.ParserError as error:
        reason = str(error).split("C error: ")[-1].strip()
        if "EOF inside string" in reason:
            return None
        raise ValueError(
            f"The rows do not line up ({reason}). Put quotes around values that hold the "
            "delimiter, or " + how_to_set("delimiter") + "."
        ) from None


def _close_quotes(text: str, separator: str, width: int) -> tuple[str, list[int]]:
    """Escape each unclosed quote that would swallow the rows below it.

    Returns the mended text, and the numbers (from 1) of the mended lines. `width` is the usual
    number of cells in a row.

    A quoted cell may span lines. But a quote is taken as a plain character if the next line is a
    row like the quote's own, or if the quote closes in the middle of a cell or not at all.
    """
    gap = r" \t" if separator == _SPACES else re.escape(separator)
    inside = r'(?:[^"]++|"")*+'
    cell = rf' *+(?:"{inside}"|(?!"))[^{gap}]*+'
    opens = re.compile(rf'(?:{cell}[{gap}])*+ *+"(?={inside}\Z)')
    closes = re.compile(rf'{inside}" *(?=[{gap}]|\Z)|{inside}(")')
    lines, bare, number = text.split("\n"), [], 0
    while number < len(lines):
        if '"' not in lines[number] or not (opening := opens.match(lines[number])):
            number += 1
            continue
        end, closing = number + 1, None
        while end < len(lines) and not (closing := closes.match(lines[end])):
            end += 1
        head, rest = lines[number][: opening.end() - 1], lines[number][opening.end() - 1 :]
        word, *after = re.split(f"([{gap}])", rest, maxsplit=1)
        mended = head + '"' + word.replace('"', '""') + '"' + "".join(after)
        if closing and not closing[1] and not _alike(mended, lines[number + 1], separator, width):
            # The rest of the closing line may open another cell, so it is tried again.
            lines[end] = "\n".join(lines[number : end + 1])
            lines[number:end] = ["\0"] * (end - number)
            number = end
            continue
        if _VALUE.fullmatch(word[1:]):
            raise ValueError(
                f"Line {number + 1:,} has a quote before {word[1:]} that never closes. Take it out."
            )
        lines[number] = mended
        bare.append(number + 1)
    return "\n".join(line for line in lines if line != "\0"), sorted(set(bare))


def _alike(line: str, other: str, separator: str, width: int) -> bool:
    """Whether `other` is a row of `width` cells, with numbers or dates where `line` has some."""
    shapes = [
        [bool(_VALUE.fullmatch(cell.strip())) for row in _split(each, separator) for cell in row]
        for each in (line, other)
    ]
    shared = sum(one and two for one, two in zip(*shapes, strict=False))
    return len(shapes[1]) == width and shared >= max(1, min(2, width - 1))
