"""`read_table` on a million places in each format, against the same rows as plain CSV."""

import io
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import shapely

from benchmarks.large_table import write_table
from benchmarks.measuring import check, finish, in_process

ROWS = 1_000_000
FEWER = {"KML": 300_000, "Excel": 500_000}  # which stay within their limits
_READ = "import sys, learnmedian; print(len(learnmedian.read_table(sys.argv[1]).source.points))"


def _each(table: pd.DataFrame, spelling: str, between: str = "") -> str:
    return between.join(spelling.format(*row) for row in table.itertuples(index=False))


def _shapes(table: pd.DataFrame) -> pa.Table:
    points = shapely.to_wkb(shapely.points(table.lon, table.lat))
    return pa.table({"time": table.time, "geometry": pa.array(points, pa.binary())})


def _gdal(table: pd.DataFrame, path: Path, driver: str) -> None:
    options = {"geometry_name": "geometry", "geometry_type": "Point", "crs": "EPSG:4326"}
    pyogrio.write_arrow(_shapes(table), path, driver=driver, **options)


def _shapefile(table: pd.DataFrame, path: Path) -> None:
    _gdal(table.assign(time=table.time.str[:10]), path.with_suffix(".shp"), "ESRI Shapefile")
    with zipfile.ZipFile(path, "w") as archive:
        for ending in (".shp", ".shx", ".dbf", ".prj"):
            archive.write(path.with_suffix(ending), f"a{ending}")


def _excel(table: pd.DataFrame, path: Path) -> None:
    table.assign(time=pd.to_datetime(table.time)).to_excel(file := io.BytesIO(), index=False)
    path.write_bytes(file.getvalue())


_FEATURE = (
    '{{"type":"Feature","properties":{{"time":"{0}"}},'
    '"geometry":{{"type":"Point","coordinates":[{2},{1}]}}}}'
)
_MARK = (
    "<Placemark><TimeStamp><when>{0}Z</when></TimeStamp>"
    "<Point><coordinates>{2},{1}</coordinates></Point></Placemark>"
)
_TRACK = '<trkpt lat="{1}" lon="{2}"><time>{0}Z</time></trkpt>'
WRITERS: dict[str, Callable[[pd.DataFrame, Path], object]] = {
    "CSV": lambda t, p: t.to_csv(p, index=False),
    "WKT": lambda t, p: p.write_text("time,at\n" + _each(t, "{0},POINT ({2} {1})\n")),
    "pairs, date and clock": lambda t, p: p.write_text(
        "date,time,at\n" + _each(t, '{0},"({1}, {2})"\n').replace("T", ",")
    ),
    "GeoJSON": lambda t, p: p.write_text(
        f'{{"type":"FeatureCollection","features":[{_each(t, _FEATURE, ",")}]}}'
    ),
    "GeoJSON by lines": lambda t, p: p.write_text(_each(t, _FEATURE, "\n")),
    "Parquet with WKB": lambda t, p: pq.write_table(_shapes(t), p),
    "GeoPackage": lambda t, p: _gdal(t, p, "GPKG"),
    "shapefile": _shapefile,
    "GPX": lambda t, p: p.write_text(
        f'<gpx version="1.1"><trk><trkseg>{_each(t, _TRACK)}</trkseg></trk></gpx>'
    ),
    "KML": lambda t, p: p.write_text(f"<kml><Document>{_each(t, _MARK)}</Document></kml>"),
    "Excel": _excel,
}


def main() -> None:
    """Measure all the formats, or CSV and those that are named."""
    with tempfile.TemporaryDirectory() as folder:
        write_table(plain := Path(folder) / "plain.csv", ROWS)
        table, peer = pd.read_csv(plain), 0.0
        table["time"] = table.time.str.replace(" ", "T")
        for number, name in enumerate(["CSV", *(sys.argv[1:] or list(WRITERS)[1:])]):
            rows = FEWER.get(name, ROWS)
            WRITERS[name](table[:rows], path := Path(folder) / f"{number}.gpkg")
            seconds, memory, output = in_process("-c", _READ, str(path))
            assert int(output) == rows
            peer = peer or seconds
            check(
                f"{name}, {rows:,} rows: seconds",
                seconds,
                most=60,
                detail=f"{seconds / peer:.1f} × CSV",
            )
            check(f"{name}: peak GB", memory, most=2)
    finish()


if __name__ == "__main__":
    main()
