"""A visitor's own table and sites, as the link keeps them."""

import numpy as np
import pytest

from learnmedian import read_table
from learnmedian.core.text import pack_for_url
from learnmedian.dashboard.state import widgets
from learnmedian.dashboard.state.settings import UPLOAD
from learnmedian.dashboard.state.site_list import SiteList
from learnmedian.dashboard.state.upload import Upload
from learnmedian.planning.sites import CURRENT, read_sites
from learnmedian.tables.inputs import TableInput
from tests.dashboard.visiting import checked, shows_picture, visit, words_of
from tests.planning.orders import orders


def file(rows, name="orders.csv"):
    return TableInput(name, rows.to_csv(index=False).encode())


def opened(*files):
    upload = Upload([])
    upload.use(list(files))
    return upload


def test_a_file_that_grew_replaces_itself_and_another_of_its_name_is_added():
    upload = opened(file(orders()[:100]))
    for rows, count in ((orders()[:100], 100), (orders()[:150], 150), (orders()[150:170], 170)):
        upload.extend([file(rows)])
        assert len(upload.sheet.cells) == count
    with pytest.raises(ValueError, match="same columns"):
        upload.extend([file(orders()[["date", "Breite"]])])
    assert len(upload.sheet.cells) == 170 and len(upload.sources) == 2


def test_choices_come_back_for_the_same_columns_only():
    upload = opened(file(orders()))
    for option, value in (("every", "1W"), ("weight", False), ("strays", "keep")):
        upload.choose(option, value)
    same, other = opened(file(orders()[:9]), file(orders()[9:])), opened(file(orders().assign(a=1)))
    assert same.restore(upload.encode()) and same.choices == upload.choices
    assert not other.restore(upload.encode()) and other.choices.every is None


def test_a_long_list_of_sites_stays_in_the_session_and_says_when_it_is_gone():
    workload = read_table(orders())
    many = read_sites(
        np.random.default_rng(0).normal((53.7, -1.6), 0.05, (900, 2)), workload, CURRENT
    )
    held = SiteList(CURRENT, workload, {}, None)
    held.add(many)
    assert len(held.encoded) < 20 and np.array_equal(held.read().points, many.points)
    with pytest.raises(ValueError, match="Load their file again"):
        SiteList(CURRENT, workload, {}, held.encoded).read()


@pytest.mark.parametrize(
    "encoded",
    [
        "x",
        "é",
        pack_for_url(3),
        pack_for_url({"a": 1}),
        pack_for_url([[1]]),
        pack_for_url([["a", "b", None]]),
    ],
)
def test_a_damaged_link_is_survived(encoded):
    assert shows_picture(visit("Your data", read=encoded))
    app = visit("Your data", current=encoded)
    assert "Today" in app.error[0].value and "Recommended" not in words_of(app)


def test_a_widget_that_has_left_the_page_is_not_heard(monkeypatch):
    told = []
    monkeypatch.setattr("streamlit.session_state", {"here": 1})
    for key in ("here", "gone"):
        widgets.forward(key, told.append)()
    assert told == [1]


def test_files_that_do_not_fit_together_can_be_removed_one_by_one():
    files = [file(orders().assign(**{name: 1}), f"{name}.csv") for name in "abc"]
    app = visit("Your data")
    app.session_state[UPLOAD] = Upload(files)
    for _ in files[1:]:
        assert "same columns" in checked(app.run()).error[0].value
        checked(app.button("remove 0").click().run())
    assert "Recommended" in words_of(app) and len(app.session_state[UPLOAD].sources) == 1
