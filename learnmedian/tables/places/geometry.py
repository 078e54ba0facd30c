"""Geometry columns (WKT, WKB, GeoJSON or pairs of numbers), split into two coordinate columns."""

import re
import struct
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.column_names import named_order
from learnmedian.core.notes import how_to_set, note_of
from learnmedian.core.text import counted
from learnmedian.tables.numerals import decimals, extract
from learnmedian.tables.places.crs import is_degrees, is_local, needs_geo, to_degrees
from learnmedian.tables.places.degrees import read_angles
from learnmedian.tables.sheet import Sheet, Unpacked, is_blank

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_KINDS = "point|linestring|polygon|multipoint|multilinestring|multipolygon|geometrycollection"
_EPSG_IRI = r"(?i)<[^>]*EPSG[/:][^>]*?(?P<code>\d+)>"
_SRID = r"(?i)^(?:<[^>]*> *)?(?:SRID=(?P<srid>\d+); *)?"
_WKT = rf"{_SRID}(?P<kind>{_KINDS}) *(?:Z|M|ZM)? *(?:\(|EMPTY)"
_WKT_POINT = (
    rf"{_SRID}(?:multi)?point *(?:Z|M|ZM)? *\(+ *(?P<x>{_NUMBER}),? +(?P<y>{_NUMBER})[^,]*\)$"
)
_JSON = rf"""(?i)^\{{.*['"]type['"]: *['"](?P<kind>{_KINDS})['"]"""
_JSON_POINT = rf"""['"]coordinates['"]: *\[ *(?P<x>{_NUMBER}), *(?P<y>{_NUMBER})[^\[\]]*\]"""
_WKB = r"(?i)^(?:\\x|0x)?(?:01[0-9a-f]{4}00[0-9a-f]0|00[0-9a-f]000[0-9a-f]{4})(?:[0-9a-f]{2}){4,}$"

_DOTTED, _COMMAED = r"[-−+]?\d+(?:\.\d+)?(?:[eE]-\d+)?", r"[-−+]?\d+,\d+"
_MARKED = r"""[-−]?\d[\d.,]*[°º][\d. '′’"″”]*"""
_SAID = r"""\w*['"]? ?[:=] *['"]?"""
_PAIRS = (
    # A pair in brackets, perhaps after an address; or a pair alone, perhaps with a height.
    rf"(?s)(?:^(?:geo:)?|^\[|\() *(?P<a>{_DOTTED})(?: *[,;/|] *| +)(?P<b>{_DOTTED})(?:, "
    rf"*{_DOTTED})? *[)\]]?$",
    rf"^\(? *(?P<a>{_COMMAED})(?: *[;/|] *|,? +)(?P<b>{_COMMAED}) *\)?$",
    r"^\(?(?P<a>\d[^NSEW]*[NSEW])[ ,;/]*(?P<b>\d[^NSEW]*[NSEW])\)?$",
    r"^\(?(?P<a>[NSEW] ?\d[^NSEW]*?)[ ,;/]*(?P<b>[NSEW] ?\d[^NSEW)]*)\)?$",
    rf"^\(?(?P<a>{_MARKED})[,;/] *(?P<b>{_MARKED})\)?$",
    rf"(?i)lat{_SAID}(?P<a>{_DOTTED}).*?\b(?:lon|lng){_SAID}(?P<b>{_DOTTED})",
    rf"(?i)\b(?:lon|lng){_SAID}(?P<b>{_DOTTED}).*?lat{_SAID}(?P<a>{_DOTTED})",
)
_NAMED_PAIRS = 5  # from this index of _PAIRS on, the cell itself says which is the latitude
_FINE = r"\d[.,]\d|[°ºNSEW]"  # whole numbers alone, as in 3,5 or 12/31, are not coordinates
_MOST_COLUMNS, _TRIED = 200, 60  # text columns tested for geometry, and cells tested in each


class _Places(NamedTuple):
    """A parsed geometry column: `xy` is (n, 2) longitude and latitude if `on_earth`, else x and y.

    `is_order_unsure` says that the two coordinates might be the other way round.
    """

    xy: Floats
    on_earth: bool
    warnings: tuple[str, ...] = ()
    is_order_unsure: bool = False


def unpack_places(sheet: Sheet, is_raw: bool = False) -> Sheet:
    """A copy of the sheet with two coordinate columns added for each geometry column.

    Where the order of the two coordinates is uncertain, a swapped pair is added too, as "<name>
    reversed". An error in a geometry column is stored in `Sheet.unpacked`, and raised only if that
    column is later chosen. With `is_raw`, shapes give their x and y as they stand, in place of any
    columns that were added before, for a user who overrules their coordinate system.
    """
    if sheet.made_axes:
        sheet = replace(sheet, cells=sheet.cells.drop(columns=sheet.made_axes), unpacked={})
    columns, unpacked = dict[str, Floats](), dict[str, Unpacked]()
    texts = sheet.sample.select_dtypes("str").columns[:_MOST_COLUMNS]
    for name in dict.fromkeys([*(n for n in sheet.systems if n in sheet.cells), *texts]):
        try:
            places = _read(sheet, name, is_raw)
        except ValueError as error:
            unpacked[name] = Unpacked((), problem=f"In column {name!r}: " + note_of(error))
            continue
        if places is None:
            continue
        for source, xy in {name: places.xy, f"{name} reversed": places.xy[:, ::-1]}.items():
            if source == name or places.is_order_unsure:
                words = ("latitude", "longitude") if places.on_earth else ("x", "y")
                axes = tuple(sheet.free_name(f"{source} {word}") for word in words)
                columns |= zip(axes, xy.T[:: -1 if places.on_earth else 1], strict=True)
                unpacked[source] = Unpacked(
                    axes, places.on_earth, places.warnings if source == name else ()
                )
    return (
        replace(sheet, cells=sheet.cells.assign(**columns), unpacked=unpacked)
        if unpacked
        else sheet
    )


def _read(sheet: Sheet, name: str, is_raw: bool) -> _Places | None:
    cells = sheet.sample[name].astype("str").fillna("")
    sample = [cell.strip() for cell in cells[~is_blank(cells)].iloc[:_TRIED]]
    shapes = sum(any(re.match(kind, cell) for kind in (_WKT, _JSON, _WKB)) for cell in sample)
    if name in sheet.systems or 2 * shapes > len(sample):
        return _shapes(sheet, name, is_raw)
    for number, pattern in enumerate(_PAIRS):
        found = filter(None, (re.search(pattern, cell) for cell in sample if len(cell) < 400))
        if 2 * sum(all(re.search(_FINE, each[half]) for half in "ab") for each in found) > len(
            sample
        ):
            return _pairs(sheet.cells[name], name, pattern, number >= _NAMED_PAIRS)
    return None


def _pairs(cells: pd.Series, name: str, pattern: str, is_named: bool) -> _Places:
    found = extract(cells.str.strip(), pattern).fillna("")
    (first, letters), (second, _) = (_angles(found[half]) for half in "ab")
    pairs, order = np.column_stack([first, second]), named_order(name)
    beyond = np.nanmedian(np.abs(pairs), axis=0) > 90, np.nanmax(np.abs(pairs), axis=0) > 90
    if beyond[0].all() or np.nanmedian(np.abs(pairs)) > 360:
        return _Places(
            pairs, False, (f"The pairs in {name!r} are not degrees, and were read as x, y.",)
        )
    if letters.ne("").any() or is_named:
        is_turned = letters.isin(["E", "W"]).to_numpy()[:, None]
        return _Places(np.where(is_turned, pairs, pairs[:, ::-1]), True)
    for too_large in beyond:
        if too_large.sum() == 1:
            return _Places(pairs if too_large[0] else pairs[:, ::-1], True)
    if order:
        return _Places(pairs[:, ::-1] if order == "latitude" else pairs, True)
    is_list = cells.str.startswith("[").mean() > 0.5  # as in GeoJSON
    taken = "longitude, latitude" if is_list else "latitude, longitude"
    warning = (
        f"Took the pairs in {name!r} as {taken}. If they are the other way round, "
        + how_to_set(coordinates=name + " reversed")
        + "."
    )
    return _Places(pairs if is_list else pairs[:, ::-1], True, (warning,), is_order_unsure=True)


def _angles(text: pd.Series) -> tuple[Floats, pd.Series]:
    is_plain = text.str.fullmatch(f"({_DOTTED}|{_COMMAED})?").all()
    return (decimals(text), text.str[:0]) if is_plain else read_angles(text)


def _shapes(sheet: Sheet, name: str, is_raw: bool) -> _Places:
    """Parse a column of WKT, WKB or GeoJSON to one point for each row.

    Points are parsed without Shapely, so they need no extra install.
    """
    cells = sheet.cells[name].astype("str").fillna("").str.replace("\u00a0", " ").str.strip()
    xy, kinds, codes = _points(cells)
    others = np.flatnonzero(np.isnan(xy[:, 0]) & ~kinds.isin(["", "point"]).to_numpy())
    warnings = []
    if len(others):
        held = " and ".join(f"{kind}s" for kind in kinds.iloc[others].unique())
        if len(others) < np.isfinite(xy[:, 0]).sum():
            warnings.append(
                f"Left out the {held} among the points of {name!r}: {sheet.rows(others)}."
            )
        else:
            xy[others] = _inside(cells.iloc[others], held)
            warnings.append(f"{name!r} holds {held}. Each was read as one point inside it.")
    if not np.isfinite(xy).all(axis=1).any():
        raise ValueError(
            "It holds no point that can be read. Check the file, or choose other coordinates."
        )
    if is_raw:
        return _Places(xy, False, tuple(warnings))
    if len(codes) > 1:
        raise ValueError(f"It mixes {counted(len(codes), 'coordinate system')}. Save it in one.")
    system = f"EPSG:{codes.pop()}" if codes else sheet.systems.get(name, "")
    if is_local(system):
        return _Places(xy, False, (*warnings, f"{name!r} is on a local grid, so it is x and y."))
    if is_degrees(system) and cells.str.match(_EPSG_IRI).any():  # which follows EPSG's own order
        xy = xy[:, ::-1]
    fits = bool((np.nanmedian(np.abs(xy), axis=0) <= (360, 90)).all())
    if system and not is_degrees(system):
        xy, title = to_degrees(xy, system)
        return _Places(
            xy, True, (*warnings, f"Converted {name!r} from {title} to latitude and longitude.")
        )
    if fits:
        return _Places(xy, True, tuple(warnings), is_order_unsure=not system)
    if (np.nanmedian(np.abs(xy), axis=0) <= (90, 180)).all():
        return _Places(
            xy[:, ::-1], True, (*warnings, f"{name!r} has the latitude first, and was read so.")
        )
    warnings.append(
        f"{name!r} is not in degrees and names no other system, so it was read as x and y."
    )
    return _Places(xy, False, tuple(warnings))


def _points(cells: pd.Series) -> tuple[Floats, pd.Series, set[int]]:
    """Parse the geometry cells that hold a single point.

    Returns (n, 2) x and y, with NaN for other cells; each cell's geometry type, such as "polygon",
    or ""; and the set of EPSG codes that the cells name.
    """
    shapes, as_json = extract(cells, _WKT), extract(cells, _JSON)
    kinds = shapes["kind"].fillna(as_json["kind"]).fillna("").str.lower()
    found = extract(cells, _WKT_POINT)[["x", "y"]]
    if as_json["kind"].notna().any():
        found = found.fillna(extract(cells.where(kinds == "point", ""), _JSON_POINT))
    xy = np.column_stack([decimals(found[axis].fillna("")) for axis in "xy"])
    codes = {int(code) for code in shapes["srid"].dropna().unique() if code}
    codes |= {int(code) for code in extract(cells, _EPSG_IRI)["code"].dropna().unique() if code}
    if (is_binary := cells.str.match(_WKB).to_numpy()).any():
        kind, code, x, y = np.array([_wkb(cell) for cell in cells[is_binary].to_numpy()]).T
        xy[is_binary] = np.column_stack([x, y])
        names = np.array(["", *_KINDS.split("|"), "curve"], dtype=object)
        kinds[is_binary] = names[np.minimum(kind.astype(np.intp), len(names) - 1)]
        codes |= set(np.unique(code).astype(int).tolist())
    return np.where(np.isfinite(xy), xy, np.nan), kinds, codes - {0}


def _wkb(cell: str) -> tuple[int, int, float, float]:
    """Parse hexadecimal WKB to its geometry type's code, its EPSG code or 0, and x and y.

    The coordinates are NaN unless the geometry is a single point.
    """
    data = bytes.fromhex(cell[2:] if cell[1] in "xX" else cell)
    order = "<" if data[0] else ">"
    (flags,) = struct.unpack_from(f"{order}I", data, 1)
    kind, at = (flags & 0xFFFF) % 1000, 9 if flags & 0x20000000 else 5
    code = struct.unpack_from(f"{order}I", data, 5)[0] if at == 9 else 0
    if kind == 4 and data[at : at + 4] == struct.pack(f"{order}I", 1):  # a multipoint of one
        kind, at = 1, at + 9
    if kind != 1 or len(data) < at + 16:
        return kind, code, np.nan, np.nan
    x, y = struct.unpack_from(f"{order}dd", data, at)
    return kind, code, x, y


def _inside(cells: pd.Series, held: str) -> Floats:
    with needs_geo(f"It holds {held}, not points. Reading each at a point inside"):
        import shapely

    def shape(cell: str) -> object:
        if cell.startswith("{"):
            is_pythons = re.match(r"\{\s*'", cell)  # a dict as Python prints it
            return shapely.from_geojson(
                cell.replace("'", '"') if is_pythons else cell, on_invalid="ignore"
            )
        if re.match(_WKB, cell):
            return shapely.from_wkb(re.sub(r"^(\\x|0x)", "", cell), on_invalid="ignore")
        return shapely.from_wkt(re.sub(_SRID, "", cell), on_invalid="ignore")

    try:
        points = shapely.point_on_surface([shape(cell) for cell in cells])
        inside: Floats = shapely.bounds(points)[:, :2]
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise ValueError(
            f"Its {held} cannot be read ({error}). Save their middles as points."
        ) from None
    return inside
