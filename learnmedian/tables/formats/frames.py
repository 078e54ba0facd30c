"""Tables whose columns have types already: DataFrames, Parquet and GeoParquet."""

import io
import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from learnmedian.tables.sheet import Sheet, check_bytes, check_shape, from_frame, tidy


def read_dataframe(frame: pd.DataFrame) -> Sheet:
    """A sheet from a DataFrame. A named or dated index becomes a column, and a CRS is kept."""
    shapes = [name for name, kind in frame.dtypes.items() if kind.name == "geometry"]
    systems = {tidy(name): crs.to_wkt() if (crs := frame[name].crs) else "" for name in shapes}
    if shapes:
        frame = pd.DataFrame(frame).assign(**{name: frame[name].to_wkb() for name in shapes})
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("time")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return from_frame(frame.set_axis(range(1, len(frame) + 1)), systems=systems)


def read_parquet(data: bytes) -> Sheet:
    """Read a Parquet file into a sheet, with its geometry columns if it is GeoParquet."""
    meta = pq.read_metadata(io.BytesIO(data))
    check_shape(meta.num_rows, meta.num_columns)
    check_bytes(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
    # Repeated values take almost no room in the file, so the size is also checked while decoding.
    file, batches, size = pq.ParquetFile(io.BytesIO(data)), [], 0
    for batch in file.iter_batches(batch_size=4096):
        check_bytes(size := size + batch.nbytes)
        batches.append(batch)
    table = pa.Table.from_batches(batches, file.schema_arrow)
    return read_arrow(table, _typed_systems(meta) | _systems((meta.metadata or {}).get(b"geo")))


def read_arrow(table: pa.Table, systems: dict[str, str]) -> Sheet:
    """A sheet from an Arrow table. `systems` maps its geometry columns to their CRS."""
    for name in systems.keys() & set(table.column_names):
        if pa.types.is_list(table[name].type) or pa.types.is_large_list(table[name].type):
            raise ValueError(
                f"{name!r} is in GeoArrow's own encoding of a multipoint, a line or a polygon, "
                "which is not read. Save it with the encoding WKB."
            )
        if pa.types.is_struct(table[name].type):
            x, y = (each.cast(pa.string()) for each in table[name].flatten()[:2])
            points = pc.binary_join_element_wise("POINT (", x, " ", y, ")", "")
            table = table.set_column(table.column_names.index(name), name, points)
    while any(pa.types.is_struct(each.type) for each in table.schema):
        table = table.flatten()
    try:
        frame = table.to_pandas(date_as_object=False)
    except (KeyError, TypeError, ValueError, SyntaxError):  # the file's pandas metadata is bad
        frame = table.replace_schema_metadata().to_pandas(date_as_object=False)
    sheet = read_dataframe(frame)
    return replace(sheet, systems={tidy(name): each for name, each in systems.items()})


def _typed_systems(meta: pq.FileMetaData) -> dict[str, str]:
    """The CRS of each column that has Parquet's own type for geometry."""
    systems = {}
    for column in map(meta.schema.column, range(meta.num_columns)):
        with suppress(ValueError):  # an older pyarrow cannot describe that type
            kind = json.loads(column.logical_type.to_json())
            if kind.get("Type") in ("Geometry", "Geography"):
                systems[column.path] = (kind.get("crs") or "EPSG:4326").replace("srid:", "EPSG:")
    return systems


def _systems(metadata: bytes | None) -> dict[str, str]:
    """Map each geometry column in GeoParquet's metadata to its CRS, the primary column first.

    A column with no "crs" entry is in EPSG:4326, and one whose entry is null gets "".
    """
    try:
        geo = json.loads(metadata or '{"columns": {}}')
        names = sorted(geo["columns"], key=lambda name: name != geo.get("primary_column"))
        systems = {name: geo["columns"][name].get("crs", "EPSG:4326") or "" for name in names}
        return {name: _spelled(crs) for name, crs in systems.items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError("The GeoParquet's description is damaged. Save it again.") from None


def _spelled(crs: str | dict[str, Any]) -> str:
    if isinstance(crs, str):
        return crs
    is_coded = crs.get("id", {}).get("authority") in ("EPSG", "ESRI", "OGC")
    return "{authority}:{code}".format(**crs["id"]) if is_coded else json.dumps(crs)
