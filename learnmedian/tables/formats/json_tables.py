"""Reading JSON: records, JSON Lines, pandas' `orient` layouts, and GeoJSON whole or by lines."""

import json
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from learnmedian.tables.formats.grid import from_grid
from learnmedian.tables.sheet import Sheet, check_shape, from_frame

GEOMETRY = "geometry"
_SHAPES = {"Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"}
_TIME_KEY = re.compile(r"\d{4}-\d\d.*|\d{10,19}")


def read_json(text: str) -> Sheet:
    """Read any of the JSON forms. Rows are numbered from 1, or in JSON Lines by their line."""
    sheet = _parse(text)
    is_geojson = GEOMETRY in sheet.cells and re.search(r'"type"\s*:\s*"Feature"', text[:100_000])
    return replace(sheet, systems={GEOMETRY: "EPSG:4326"} | sheet.systems) if is_geojson else sheet


def _parse(text: str) -> Sheet:
    try:
        try:
            value = json.loads(text, object_hook=_flatten)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return _records(_lines(text))
        return _object(value) if type(value) is dict else _records(_numbered(value))
    except json.JSONDecodeError as error:
        raise ValueError(
            f"The file is not valid JSON: {error}. Correct it, or save it again."
        ) from None
    except (RecursionError, TypeError, OverflowError):
        raise ValueError('The JSON is not a list of records like [{"x": 1, "y": 2}].') from None


def _flatten(value: dict[str, Any]) -> Any:
    """An `object_hook` that flattens GeoJSON while parsing, so a million features fit in memory."""
    kind = value.get("type")
    if kind == "Feature" and GEOMETRY in value:
        own = {"id": value["id"]} if "id" in value else {}
        return own | (value.get("properties") or {}) | {GEOMETRY: value[GEOMETRY]}
    if kind == "Point" and isinstance(value.get("coordinates"), list):
        return f"POINT ({' '.join(map(str, value['coordinates'][:2]))})"
    if isinstance(kind, str) and kind in _SHAPES and "coordinates" in value:
        return json.dumps(value)
    return '{"type": "GeometryCollection"}' if kind == "GeometryCollection" else value


def _numbered(value: Any) -> dict[int, Any]:
    return dict(enumerate(value if isinstance(value, list) else [value], 1))


def _object(value: dict[str, Any]) -> Sheet:
    if value.get("type") == "Topology":
        raise ValueError("The file is TopoJSON, which cannot be read. Save it as GeoJSON.")
    if value.get("type") == "FeatureCollection":
        sheet = _records(_numbered(value.get("features") or []))
        return replace(sheet, systems={GEOMETRY: _system(value.get("crs"))})
    if isinstance(value.get("spatialReference"), dict) and isinstance(value.get("features"), list):
        return _esri(value["features"], value["spatialReference"])
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):  # "split"
        names, rows = value["columns"], value["data"]
        check_shape(len(rows), len(names))
        if any(len(row) != len(names) for row in rows):
            raise ValueError('In the JSON, each row of "data" must be as long as "columns".')
        return _indexed(pd.DataFrame(rows, columns=list(map(str, names))), value.get("index") or [])
    lists = {name: part for name, part in value.items() if part and isinstance(part, list)}
    if tables := [name for name, part in lists.items() if isinstance(part[0], dict)]:
        longest = max(tables, key=lambda name: len(lists[name]))
        sheet = _records(_numbered(lists[longest]))
        if len(tables) > 1:
            return sheet.noting(f"Read the longest of the JSON's lists, {longest!r}.")
        return sheet
    if value and all(isinstance(part, dict) for part in value.values()):
        return _nested(value)
    if len({len(part) for part in lists.values()}) > 1:
        raise ValueError(
            "The JSON's lists differ in length, so they cannot be the columns of one table."
        )
    if len(lists) == 1 and isinstance((rows := next(iter(lists.values())))[0], list):
        return _records(_numbered(rows))
    return _indexed(pd.DataFrame(lists), []) if lists else _records({1: value})


def _esri(features: list[Any], reference: dict[str, Any]) -> Sheet:
    """Read the features of an ArcGIS server, with their points added as a column of WKT."""
    code = reference.get("latestWkid") or reference.get("wkid")
    system = f"{'EPSG' if int(code) < 33_000 else 'ESRI'}:{code}" if code else reference.get("wkt")

    def record(feature: Any) -> dict[str, Any]:
        if not isinstance(feature, dict):
            raise TypeError
        shape = dict(feature.get(GEOMETRY) or {})
        point = f"POINT ({shape['x']} {shape.get('y')})" if "x" in shape else ""
        return feature | {"point": point}

    sheet = _records(_numbered(list(map(record, features))))
    return replace(sheet, systems={"point": str(system or "")})


def _nested(value: dict[str, dict[str, Any]]) -> Sheet:
    """Read a dict of dicts, as pandas writes with `orient` "columns" or "index".

    The rows are on the level whose keys are numbers or dates, or else on the level with more keys.
    """
    inner = next(iter(value.values()))
    outer_rank, inner_rank = (
        (all(key[:1].isdigit() for key in keys), len(keys)) for keys in (value, inner)
    )
    by_rows = outer_rank > inner_rank
    other = len(set().union(*value.values()))
    check_shape(*((len(value), other) if by_rows else (other, len(value))))
    frame = pd.DataFrame(list(value.values())) if by_rows else pd.DataFrame(value)
    return _indexed(frame, list(value) if by_rows else frame.index.tolist())


def _indexed(frame: pd.DataFrame, keys: list[Any]) -> Sheet:
    """A sheet from a frame. If the row `keys` are dates, they become a column."""
    frame = frame.set_axis(range(1, len(frame) + 1))
    if keys and len(keys) == len(frame) and all(_TIME_KEY.fullmatch(str(key)) for key in keys[:99]):
        frame.insert(frame.shape[1], "time", keys, allow_duplicates=True)
    return from_frame(frame)


def _system(member: Any) -> str:
    """The CRS that an older GeoJSON names in its "crs" `member`, or EPSG:4326 if it has none.

    A CRS that is only linked to is never fetched, and raises a `ValueError`.
    """
    if not member:
        return "EPSG:4326"
    details = member.get("properties") if isinstance(member, dict) else None
    name = details.get("name") or details.get("code") if isinstance(details, dict) else None
    if not name:
        raise ValueError("The GeoJSON's crs has no name. Save it in WGS 84, as GeoJSON expects.")
    return f"EPSG:{name}" if isinstance(name, int) else str(name)


def _lines(text: str) -> dict[int, Any]:
    check_shape(sum(1 for _ in re.finditer(r"\S[^\n]*", text)), 1)
    records, decoder = {}, json.JSONDecoder(object_hook=_flatten)
    for row, line in enumerate(text.split("\n"), 1):
        try:
            if line.strip():
                records[row] = decoder.decode(line.lstrip("\ufeff"))
        except json.JSONDecodeError as error:
            raise ValueError(
                f"Line {row:,} is not valid JSON ({error.msg}). Each line must be one record."
            ) from None
    return records


def _records(records: dict[int, Any]) -> Sheet:
    check_shape(len(records), 1)
    rows = list(records.values())
    if rows and all(isinstance(row, list) for row in rows):
        check_shape(0, max(map(len, rows)))
        return from_grid(pd.DataFrame(rows, dtype=object).fillna(""))
    rows = [{GEOMETRY: row} if isinstance(row, str) else row or {} for row in rows]
    if not all(isinstance(row, dict) for row in rows):
        raise TypeError
    check_shape(0, len(set().union(*rows)))
    nested = any(isinstance(cell, dict) for row in rows[:100] for cell in row.values())
    frame = (pd.json_normalize(rows) if nested else pd.DataFrame(rows)).set_axis(list(records))
    return from_frame(frame)
