"""What the reader makes of columns' names, and of the areas of coordinate systems."""

import numpy as np
import pandas as pd
import pyproj
import pytest

from learnmedian import read_table
from learnmedian.tables.places.crs import to_degrees
from tests.planning.orders import orders


@pytest.mark.parametrize(
    ("name", "is_aside"),
    [(name, False) for name in ("credit_date", "date_expedition", "exchanged_on", "blast_date")]
    + [(name, True) for name in ("edit_date", "dateEdited", "lastmodified", "Änderungsdatum")],
)
def test_only_a_whole_word_says_that_a_date_is_not_the_events(name, is_aside):
    table = orders().rename(columns={"date": name}).assign(due_date=orders().date)
    assert read_table(table).source.choices["time"] == ("due_date" if is_aside else name)


@pytest.mark.parametrize("more", [{}, {"capacity": "large"}])
@pytest.mark.parametrize(("has", "lacks"), [("latitude", "longitude"), ("longitude", "latitude")])
def test_half_a_place_is_told_what_is_missing(has, lacks, more):
    table = pd.DataFrame({has: orders().Breite, "date": orders().date, **more})
    refusal = read_table(table).source.refusal
    assert f"'{has}' is a {has}, but no column is a {lacks}" in refusal
    assert "not read" not in refusal


@pytest.mark.parametrize(
    ("code", "inside", "outside"),
    [(3338, (-149.9, 61.2), (-100, 61)), (3338, (175, 52), (160, 52)), (3832, (178, -18), (20, 0))],
)
def test_an_area_may_cross_180_degrees(code, inside, outside):
    grid = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    places = np.array([grid.transform(*inside), grid.transform(*outside)])
    degrees = to_degrees(places, f"EPSG:{code}", within_area=True)[0]
    assert degrees[0] == pytest.approx(inside) and np.isnan(degrees[1]).all()
