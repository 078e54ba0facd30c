"""The arguments of `read_table`, each declared once.

An argument's annotation here gives its check, its flag, and what a link may hold for it. Nothing
here imports a library, so `--help` can use it.
"""

from collections.abc import Collection, Sequence
from typing import Annotated, Literal, NamedTuple, get_type_hints

from learnmedian.core.options import METRICS

DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
DECIMALS = {"point": "a decimal point", "comma": "a decimal comma"}

Column = str | Literal[False] | None
"""A column's name, `False` for none, or `None` to guess."""
SheetChoice = str | int | Sequence[str | int] | None
"""One sheet, layer or zipped file, or several: by name or by position from 0. `None` guesses."""


class Argument(NamedTuple):
    """How an argument of `read_table` is given on the command line or in a link.

    Its `kind` is "text"; "column", a column's name or `False`; "columns", a comma-separated list;
    "repeated", a list made by repeating the flag; or "switch", a flag without a value.
    """

    help: str
    kind: str = "text"
    metavar: str | None = None
    choices: Collection[str] | None = None


class FileOptions(NamedTuple):
    """The arguments that decide which cells a file gives. `None` asks for a guess."""

    sheet: Annotated[
        SheetChoice,
        Argument("a sheet, a layer or a file in a zip; may be repeated", "repeated", "NAME"),
    ] = None
    encoding: Annotated[
        str | None,
        Argument("a text file's or a shapefile's encoding, such as cp1250", metavar="NAME"),
    ] = None
    delimiter: Annotated[
        str | None,
        Argument("what separates a text file's cells; also tab or space", metavar="CHAR"),
    ] = None


class ReadOptions(NamedTuple):
    """The arguments that decide what the cells mean. `None` asks for a guess."""

    time: Annotated[Column, Argument("the time column", "column", "COL")] = None
    coordinates: Annotated[
        Sequence[str] | str | None, Argument("the coordinate columns", "columns", "A,B")
    ] = None
    weight: Annotated[Column, Argument("the weight column", "column", "COL")] = None
    every: Annotated[
        str | int | None,
        Argument("a period, a number of rows, or 'value' for each time value", metavar="1D"),
    ] = None
    metric: Annotated[str | None, Argument("how distance is measured", choices=METRICS)] = None
    date_order: Annotated[str | None, Argument("how to read 03/04/2024", choices=DATE_ORDERS)] = (
        None
    )
    decimal: Annotated[str | None, Argument("how to read 1,234", choices=DECIMALS)] = None
    standardise: Annotated[bool, Argument("put the coordinates on one scale", "switch")] = False
    strays: Annotated[
        str, Argument("what to do with rows far from all others", choices=("keep", "drop"))
    ] = "keep"
    label: Annotated[Column, Argument("the column that names places", "column", "COL")] = None
    latitude: Annotated[str | None, Argument("the latitude column", metavar="COL")] = None
    longitude: Annotated[str | None, Argument("the longitude column", metavar="COL")] = None
    crs: Annotated[
        str | None, Argument("the coordinate system of x and y, as EPSG:27700", metavar="CODE")
    ] = None
    date_format: Annotated[
        str | None, Argument("how dates are written, in the codes of strptime", metavar="FORMAT")
    ] = None


ARGUMENTS: dict[str, Argument] = {
    name: hint.__metadata__[0]
    for options in (ReadOptions, FileOptions)
    for name, hint in get_type_hints(options, include_extras=True).items()
}
SITE_READING = ("latitude", "longitude", "crs")
"""The arguments that a list of sites can be given too."""
