"""Sites as people give them, the names of centers, and requests that cannot be met."""

import numpy as np
import pandas as pd
import pytest

from learnmedian import plan, read_table
from learnmedian.planning.naming import describe_place

RANDOM = np.random.default_rng(0)
TOWNS = np.array([(53.797, -1.548), (51.455, -2.597)])  # Leeds and Bristol
PLACES = np.vstack([TOWNS, TOWNS + 0.03, TOWNS - 0.03])
ORDERS = pd.DataFrame(np.tile(PLACES, (9, 1)), columns=["Lat", "Lon"]).assign(
    day=np.repeat(np.arange(9), 6)
)
EARTH = read_table(ORDERS)
METRES = pd.DataFrame(RANDOM.uniform(0, 9000, (60, 2)), columns=["x", "y"]).assign(
    day=np.arange(60) // 6
)
PLANE = read_table(METRES)
GRID = read_table(METRES.assign(x=METRES.x + 430_000, y=METRES.y + 5_960_000))


@pytest.mark.parametrize(
    "given",
    [
        "depot,longitude,latitude\nNorth,-1.5,53.8\n",
        "Name;Breitengrad;Längengrad\nNorth;53,8;-1,5\n",
        'id,site,where\nA1,North,"POINT(-1.5 53.8)"\n',
        '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": '
        '"North"}, "geometry": {"type": "Point", "coordinates": [-1.5, 53.8]}}]}\n',
        pd.DataFrame({"LON": [-1.5, -1.5], "LAT": 53.8, "name": ["North", "Again"], "count": 0}),
    ],
    ids=["names", "german", "wkt", "geojson", "twice"],
)
def test_one_site_in_any_spelling(given):
    table = plan(EARTH, 2, given, keep_current=True).fixed_centers.query("kept")
    assert table[["name", "Lat", "Lon"]].to_numpy().tolist() == [["North", 53.8, -1.5]]


def test_a_site_may_go_by_its_number():
    plots = pd.DataFrame(TOWNS, columns=["lat", "lon"]).assign(rent=[7, 9], Site=[101, 102])
    assert sorted(plan(EARTH, 2, candidates=plots).fixed_centers["name"]) == ["101", "102"]


def test_sites_as_arrays_and_in_a_standardised_table():
    for given in ([53.8, -1.5], [(53.8, -1.5)], np.array([[53.8, 358.5]])):
        assert plan(EARTH, 1, given, True).fixed_centers.Lon.tolist() == [-1.5]
    sites = pd.DataFrame({"y": [100.0, 8000], "x": [2000.0, 7000]})
    table = plan(read_table(METRES, standardise=True), 2, candidates=sites).fixed_centers
    assert sorted(table[["y", "x"]].to_numpy().tolist()) == sites.to_numpy().tolist()


@pytest.mark.parametrize(
    ("workload", "arguments", "cause"),
    [
        (
            EARTH,
            {"k": 1, "current": TOWNS, "keep_current": True},
            "2 sites are to be kept, which is more than k = 1",
        ),
        (EARTH, {"k": 3, "candidates": TOWNS}, "With 2 allowed sites, there are fewer than k = 3"),
        (
            EARTH,
            {"k": 3, "candidates": TOWNS, "current": TOWNS[:1], "keep_current": True},
            "1 allowed site and 1 kept",
        ),
        (EARTH, {"k": 7}, "With 6 distinct places"),
        (EARTH, {"k": 0}, "k must be a whole number"),
        (EARTH, {"keep_current": True}, "none were given"),
        (
            EARTH,
            {"current": "x,y\n430000,433000\n"},
            r"x and y \(on a plane\), but the points are in Lat and Lon",
        ),
        (
            PLANE,
            {"candidates": "lat,lon\n53.8,-1.5\n"},
            "The allowed sites: They are in lat and lon",
        ),
        (PLANE, {"current": "a,b\n1,2\n"}, "no columns x and y"),
        (EARTH, {"current": "name,address\nNorth,1 High St\n"}, "addresses are not looked up"),
        (EARTH, {"current": "lat,lon\n53.8,-1.5\n,\n51,\n"}, "no place in row 4"),
        (EARTH, {"current": "lat,lon\n"}, "no rows"),
        (EARTH, {"current": []}, "There are none"),
        (EARTH, {"current": [[1, 2, 3]]}, r"shape \(1, 3\).*Lat, Lon"),
        (EARTH, {"current": [[np.nan, 2]]}, "NaN"),
        (EARTH, {"current": "no-such.csv"}, "Today's sites: Cannot open"),
        (EARTH, {"current": TOWNS[:, ::-1]}, "swapped"),
        (EARTH, {"current": TOWNS * (-1, 1)}, "sign on the latitude"),
        (EARTH, {"current": [[433000, 430000]]}, "beyond ±90"),
        (EARTH, {"current": [[-33.9, 151.2]]}, "km from any point"),
        (PLANE, {"current": [[2.0, 3.0], [7.5, 8.0]]}, "thousand times closer"),
        (PLANE, {"current": [[2e6, 3e6]]}, "other units"),
        (GRID, {"current": [[434.0, 5965.0]]}, "times 1000 they would fit"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_what_cannot_be_done_names_its_cause(workload, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        plan(workload, **{"k": 2} | arguments)


def test_one_far_site_is_pointed_out_and_sites_just_outside_are_not():
    far = plan(PLANE, 2, [[2000, 3000], [4000, 4000], [90_000, 0]])
    assert "Today's sites: Check site 3 of the list, far from all the points." in str(far)
    assert not [n for n in plan(PLANE, 2, [[15_000, 15_000]]).notes if n.startswith("Today")]


def names(table, **choices):
    return sorted(plan(read_table(table, **choices), 2).fixed_centers["name"])


def test_centers_are_named_by_the_rows_or_else_by_a_town():
    stations = np.tile(["Leeds  Bus\nStation", "Temple Meads", "a", "b", "c", "d"], 9).astype(
        object
    )
    stations[0] = "a slip"
    assert names(ORDERS) == ["Bristol", "Leeds"]
    assert names(ORDERS.assign(customer_name="Ann", email_address="a@b")) == ["Bristol", "Leeds"]
    table = ORDERS.assign(city="X", station_id="S1", station_name=stations, note=stations[::-1])
    assert names(table) == ["Leeds Bus Station", "Temple Meads"]
    assert names(table, label="note") == ["c", "d"]
    assert names(table, label=False) == ["Bristol", "Leeds"]
    assert names(METRES) == ["center 1", "center 2"]
    with pytest.raises(ValueError, match="no column 'stop'"):
        read_table(table, label="stop")


def test_the_label_goes_with_the_coordinates():
    table = ORDERS.rename(columns={"Lat": "start_lat", "Lon": "start_lon"})
    assert names(table.assign(end_station="B", start_station="A")) == ["A", "A"]


def test_a_place_outside_a_town_has_a_distance_and_a_bearing():
    """Darwin is at 12.46 S, 130.84 E, and Alice Springs at 23.70 S, 133.88 E."""
    assert describe_place(np.array([-11.56, 130.84])) == "100 km N of Darwin"
    assert describe_place(np.array([-23.7, 133.0])) == "90 km W of Alice Springs"


def test_an_error_in_a_list_of_sites_advises_the_sites_own_argument():
    with pytest.raises(ValueError, match=r"set sites_crs \(--sites-crs\)"):
        plan(read_table(ORDERS), 2, pd.DataFrame({"x": [4e5], "y": [4e5]}), sites_crs="EPSG:99999")
