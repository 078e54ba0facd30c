"""A visitor's own table and sites, as the link keeps them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from learnmedian import read_table
from learnmedian.core.base import quiet
from learnmedian.core.text import pack_for_url
from learnmedian.dashboard.page import PAGES
from learnmedian.dashboard.state import widgets
from learnmedian.dashboard.state.settings import UPLOAD
from learnmedian.dashboard.state.site_list import SiteList
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views.study.running import Job
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.planning.sites import CURRENT, read_sites
from learnmedian.studies.design import make_design
from learnmedian.studies.subjects import subjects_of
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
    assert shows_picture(visit("Your data", read=encoded, question="drift"))
    app = visit("Your data", current=encoded)
    assert "Today" in app.error[0].value and "Recommended" not in words_of(app)


def test_a_widget_that_has_left_the_page_is_not_heard(monkeypatch):
    told = []
    monkeypatch.setattr("streamlit.session_state", {"here": 1})
    for key in ("here", "gone"):
        widgets.forward(key, told.append)()
    assert told == [1]


@pytest.mark.long
def test_files_that_do_not_fit_together_can_be_removed_one_by_one():
    files = [file(orders().assign(**{name: 1}), f"{name}.csv") for name in "abc"]
    app = visit("Your data")
    app.session_state[UPLOAD] = Upload(files)
    app.query_params[UPLOAD] = "own"
    for _ in files[1:]:
        assert "same columns" in checked(app.run()).error[0].value
        checked(app.button("remove 0").click().run())
    assert "Recommended" in words_of(app) and len(app.session_state[UPLOAD].sources) == 1


def own(upload, **link):
    app = visit("Your data")
    app.session_state[UPLOAD] = upload
    app.query_params.update({UPLOAD: "own", **link})
    return checked(app.run())


def test_a_file_that_grew_at_the_top_replaces_itself_too():
    upload = opened(file(orders()[:100][::-1]))
    upload.extend([file(orders()[:120][::-1], "tuesday.csv")])
    assert len(upload.sheet.cells) == 120 and upload.name == "tuesday.csv"


def test_the_controls_survive_emptied_coordinates_and_a_fault_of_the_reader(monkeypatch):
    app = own(opened(file(orders())))
    checked(app.toggle("changing").set_value(True).run())
    checked(app.multiselect("table coordinates").set_value([]).run())
    assert "No coordinates are chosen" in app.error[0].value
    assert app.selectbox("table time").value == "date"
    monkeypatch.setattr("learnmedian.dashboard.state.upload.interpret", lambda *_: 1 / 0)
    checked(app.multiselect("table coordinates").set_value(["Breite"]).run())
    assert "The reader failed" in app.error[0].value
    monkeypatch.undo()
    checked(app.multiselect("table coordinates").set_value(["Breite", "Länge"]).run())
    assert "Recommended" in words_of(app)


def test_choices_outlast_a_new_encoding_and_a_wrong_delimiter():
    text = orders().assign(**{"ilość": 2}).to_csv(index=False).replace("Länge", "lon")
    upload = opened(TableInput("orders.csv", text.encode("cp1250")))
    upload.settle({"weight": upload.sheet.cells.columns[-1], "every": "1W", "time": "date"})
    for option, value, weight in (
        ("encoding", "cp1250", "ilość"),
        ("delimiter", "semicolon", None),
        ("delimiter", "comma", "ilość"),
    ):
        upload.choose(option, value)
        upload.open(quiet)
        assert (upload.choices.weight, upload.choices.every) == (weight, "1W")


def test_a_rounds_length_outlasts_another_time_column_if_it_fits():
    upload = opened(file(orders().assign(sent=orders().date, lot=np.arange(600) // 30)))
    upload.choose("every", "1W")
    for time, every in (("sent", "1W"), ("lot", None)):
        upload.choose("time", time)
        upload.interpret()
        assert upload.choices.every == every


def test_sites_are_converted_with_the_table_or_refused():
    random = np.random.default_rng(0)
    grid = pd.DataFrame(
        random.normal((430_000, 430_000), 9000, (200, 2)), columns=["easting", "northing"]
    )
    depots = file(grid[:2].assign(name=["a", "b"]), "depots.csv")
    plane, earth = read_table(grid), read_table(grid, crs="EPSG:27700")
    truth = {each: read_sites(depots, each, CURRENT) for each in (plane, earth)}
    for first, then in ((plane, earth), (earth, plane)):
        (held := SiteList(CURRENT, first, {}, None)).add(truth[first])
        np.testing.assert_allclose(replace(held, workload=then).read().points, truth[then].points)
    (held := SiteList(CURRENT, earth, {}, None)).add(read_sites([[53.8, -1.5]], earth, CURRENT))
    with pytest.raises(ValueError, match="latitudes and longitudes, but the points are now on a"):
        replace(held, workload=plane).read()


def test_the_sites_in_a_link_of_an_earlier_release():
    held = SiteList(CURRENT, read_table(orders()), {}, pack_for_url([["Mill", 53.78, -1.7]]))
    assert held.read().names == ("Mill",) and held.read().points.tolist() == [[53.78, -1.7]]


@pytest.mark.long
def test_going_back_to_before_the_table_shows_the_sample_and_keeps_the_table():
    app = own(opened(file(orders(), "mine.csv")))
    app.query_params.clear()
    assert "an invented sample" in words_of(checked(app.run()))
    (back,) = (each for each in app.button if "Go back to mine" in each.label)
    assert "mine.csv · 599 rows" in words_of(checked(back.click().run()))


@pytest.mark.parametrize("page", ["Your data", "Study"])
def test_a_page_with_its_own_points_takes_a_k_that_the_links_workload_does_not(page):
    quick = {"question": "drift", "view": "hardest"}
    assert not visit(page, workload="crowds", k=10, **quick).warning
    assert "k must be" in visit(page, workload="crowds", k=0, **quick).warning[0].value


def test_a_choice_that_was_undone_does_not_come_back():
    upload = opened(file(orders().assign(w=2)))
    upload.choose("weight", "w")
    for delimiter in ("semicolon", "comma"):
        upload.choose("delimiter", delimiter)
        upload.open(quiet)
        assert upload.choices.weight is None
        upload.forget_choices()
        upload.open(quiet)


STUDY = {"workload": "table", "workloads": "table", "learners": "previous", "seeds": 2}


def studying(upload, **link):
    app = own(upload).switch_page(PAGES["Study"])
    app.query_params.update(STUDY | link)
    return checked(app.run())


def test_a_study_words_the_tables_advice_for_the_page():
    text = orders().assign(note="é").to_csv(index=False).encode("cp1252")
    captions = [each.value for each in studying(opened(TableInput("t.csv", text))).caption]
    assert "“Encoding”" in str(captions) and "encoding \\(" not in " ".join(captions)


def test_a_stop_holds_only_for_the_table_whose_study_was_stopped():
    def description(days):
        subjects = subjects_of(read_table(orders(days)))
        return Job(0, make_design(subjects, [LearnerSpec("previous")], {}, {}, 2))._description

    assert description(30) == description(30) != description(31)
