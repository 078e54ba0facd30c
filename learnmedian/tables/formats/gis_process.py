"""The subprocess of gis.py, which reads a GIS file from stdin and writes its layers to stdout.

It imports nothing of ours, so that it starts quickly. Its arguments are the most rows and bytes to
read, and the GDAL drivers that may be used.
"""

import pickle
import sys
import warnings

import pyarrow as pa
import pyogrio

_LINES_OF_GPX = {"tracks", "routes"}  # skipped, since GDAL also gives their points as layers


def main() -> None:
    """Read the layers, and write a pickled list of (name, Arrow table, {"geometry": CRS}).

    Once past the limit of rows or bytes it cuts the layers short, and the parent reports the error.
    """
    rows, size, drivers = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
    if not set(pyogrio.list_drivers()) <= set(drivers):
        sys.exit("GDAL's other drivers could not be switched off")
    data, layers, filled = sys.stdin.buffer.read(), [], set[str]()
    # Layers go by position, since one with no name of its own gets another at each opening.
    for position, (name, _) in enumerate(pyogrio.list_layers(data)):
        if "GPX" in drivers and name in _LINES_OF_GPX:
            continue
        # Times come as text, since as timestamps they would lose their offsets.
        with pyogrio.open_arrow(
            data, layer=position, use_pyarrow=True, datetime_as_string=True
        ) as (about, reader):
            batches = []
            for batch in reader:
                batches.append(batch)
                rows, size = rows - len(batch), size - batch.nbytes
                if min(rows, size) < 0:
                    break
            table = pa.Table.from_batches(batches, reader.schema)
        shapes = about["geometry_name"] or "wkb_geometry"
        if len(table) and shapes in table.column_names:
            own = _legible(table.drop_columns(shapes))
            filled |= {column for column in own.column_names if own[column].null_count < len(own)}
            title = "unnamed" if name.startswith("pyogrio_") else str(name)
            layers.append((title, own, table[shapes].cast(pa.binary()), about["crs"] or ""))
    tables = [  # GDAL gives GPX and KML dozens of columns that no layer uses
        (
            title,
            own.select([c for c in own.column_names if c in filled - {"geometry"}]).append_column(
                "geometry", shapes
            ),
            {"geometry": crs},
        )
        for title, own, shapes, crs in layers
    ]
    pickle.dump(tables, sys.stdout.buffer)


def _legible(table: pa.Table) -> pa.Table:
    """The table, with U+FFFD for any text that is not UTF-8, such as a letter cut in half."""
    for position, name in enumerate(table.column_names):
        try:
            table[position].validate(full=True)
        except pa.ArrowInvalid:
            cells = table[position].cast(pa.binary()).to_pylist()
            text = [None if each is None else each.decode(errors="replace") for each in cells]
            table = table.set_column(position, name, pa.array(text, pa.string()))
    return table


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        main()
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, OSError) as error:
        sys.exit(" ".join(str(error).split(";")[0].split()))
