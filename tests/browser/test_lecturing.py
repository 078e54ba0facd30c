"""Presenting mode, and figures saved for slides."""

import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.browser.uploading import NO_TABLE, upload

pytestmark = pytest.mark.long
HALL = {"width": 1920, "height": 1080}
HEIGHT_OF = "each => each.getBoundingClientRect().height"


def saved(visitor, panel, kind, folder):
    figure = visitor.page.locator(f"[data-name='{panel}']").first
    figure.hover()
    with visitor.page.expect_download() as started:
        figure.get_by_role("button", name=f"Save as {kind}").click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def words_in(path):
    """The texts of a saved SVG, by their class."""
    texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return {each.get("class"): " ".join(each.itertext()) for each in texts}


def test_presenting_enlarges_all_keeps_the_game_and_stays_in_the_link(visit):
    visitor = visit("Lessons?lesson=game&game_seed=3")
    page = visitor.page
    page.set_viewport_size(HALL)
    page.get_by_role("button", name="Commit").click()
    parts = [page.locator(each).first for each in (".lm-score", ".legendtext", ".lm-center")]
    before = [each.evaluate(HEIGHT_OF) for each in parts]
    page.get_by_text("Present", exact=True).click()
    page.wait_for_function("getComputedStyle(document.documentElement).fontSize === '25.5px'")
    page.wait_for_function(  # a ring is still over its center, once the figure has its new size
        """() => {
          const plot = document.querySelector(".lm-plot");
          const [ring, mark] = [".lm-center", ".traceyours .point"].map(each =>
            document.querySelector(each).getBoundingClientRect());
          const frame = plot.querySelector(".nsewdrag").getBoundingClientRect();
          return Math.abs(plot._fullLayout.width - plot.clientWidth) < 2
            && Math.abs(ring.x + ring.width / 2 - mark.x - mark.width / 2) < 1
            && Math.abs(frame.width / 1.7 - plot._fullLayout.xaxis._length) < 1;
        }"""
    )
    assert all(np.divide([each.evaluate(HEIGHT_OF) for each in parts], before) > 1.55)
    box = page.locator(".lm-story").bounding_box()
    assert box["y"] + box["height"] <= HALL["height"]
    visitor.expect_text("see round 2 of")
    assert "game_seed=3" in page.url
    with visitor.redrawing():
        visitor.press("Explore")
    assert "present=on" in page.url
    assert page.evaluate("getComputedStyle(document.documentElement).fontSize") == "25.5px"


def test_a_figure_saves_large_with_its_title_labels_and_a_telling_name(visit, tmp_path):
    visitor = visit("?workload=vans&round=10")
    png = saved(visitor, "map", "PNG", tmp_path)
    assert png.name == "learnmedian-vans-k-3-map-round-10.png"
    assert struct.unpack(">II", png.read_bytes()[16:24]) == (2880, 2400)
    pixels = np.array(Image.open(png))[..., :3].astype(int)
    assert (pixels[..., 0] - pixels[..., 2] > 60).mean() > 0.05  # the heat
    svg = saved(visitor, "map", "SVG", tmp_path)
    assert "deterministic" in words_in(svg)["gtitle"] and "data:image/png" in svg.read_text("utf-8")
    words = words_in(saved(visitor, "heatmap", "SVG", tmp_path))
    assert all(each in words["gtitle"] for each in ("by area", "deterministic", "vans, k = 3"))
    assert (words["xtitle"], words["ytitle"]) == ("round", "area")
    assert not visitor.page.locator("[data-name=heatmap] .xtitle").count()  # the page is as it was


def test_a_saved_figure_of_several_learners_names_them_and_no_setting_that_it_varies(
    visit, tmp_path
):
    visitor = visit("Compare?workload=vans&learners=leader,previous&sweep=k")
    for panel in ("loss", "ratio", "sweep"):
        path = saved(visitor, panel, "SVG", tmp_path)
        assert all(f">{name}</text>" in path.read_text("utf-8") for name in ("leader", "previous"))
        assert ("k = 3" in words_in(path)["gtitle"]) == (panel != "sweep")
    second = saved(visitor, "map 2", "SVG", tmp_path)
    assert "previous" in second.name and ">best fixed centers</text>" in second.read_text("utf-8")


@pytest.mark.parametrize(
    "link",
    [
        "Inside_a_round?stage=round&rounding=randomized",
        "Compare?workload=vans",
        "Drift_lab",
        "Your_data",
        "Paper",
        "Lessons?lesson=catch",
        "Lessons?lesson=why&at=50",
    ],
)
def test_every_figure_of_a_page_saves(visit, link, tmp_path):
    visitor = visit(link)
    panels = visitor.page.locator(".lm-panel").evaluate_all("all => all.map(p => p.dataset.name)")
    for panel in panels:
        words = words_in(saved(visitor, panel, "SVG", tmp_path))
        assert words["gtitle"].strip() and words["xtitle"], panel
        assert panel == "intervals" or words["ytitle"], panel  # which is a line, with no height
    assert len(list(tmp_path.iterdir())) == len(panels) > 1


def test_a_users_names_stay_text_in_a_saved_figure(visit, tmp_path):
    visitor = visit(NO_TABLE)
    rows = "".join(f"{i % 7}.5,{i * i % 11}.25\n" for i in range(40))
    upload(visitor, "mine.csv", "<b>x</b>,<a href='x'>y</a>\n" + rows)
    visitor.press("Those numbers are the coordinates")
    visitor.expect_text("3 fixed centers")
    words = words_in(saved(visitor.settle(), "map", "SVG", tmp_path))
    assert (words["xtitle"], words["ytitle"]) == ("<b>x</b>", "<a href='x'>y</a>")
