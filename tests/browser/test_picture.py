"""The picture: heat that is true to the mass, on pages that one takes in at a glance."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from learnmedian import make_workload, run
from learnmedian.display.figures.plane import Plane
from learnmedian.lessons.catalog import LESSONS
from learnmedian.workloads.catalog import WORKLOADS
from tests.browser.driving import PROJECTOR

AXES = """(({ xaxis, yaxis }) => [xaxis, yaxis].map(axis => [...axis.range, axis._length]))(
  plot._fullLayout)"""


def masses_on_screen(visitor, name, t):
    """The library's masses in round t, and their places in pixels from the map's top left."""
    result = run(make_workload(name), WORKLOADS[name].default_k, ["deterministic"])
    mass = result.tracks["deterministic"].mass[[t - 1]].toarray()[0]
    (west, east, width), (south, north, height) = visitor.plot("map", AXES)
    corner, span = np.array([west, north]), np.array([east - west, south - north])
    pixels = (Plane(result.workload).places - corner) / span * (width, height)
    return mass, pixels, (width, height)


def check_heat(visitor, name, t):
    """Each pixel of the image has the colour of the sum of all the masses' bell curves there."""
    mass, pixels, size = masses_on_screen(visitor, name, t)
    source = visitor.page.locator("[data-name=map] .imagelayer image").evaluate(
        "i => i.href.baseVal"
    )
    image = np.array(Image.open(io.BytesIO(base64.b64decode(source.partition(",")[2]))))[..., :3]
    x, y = (
        (np.arange(n) + 0.5) * side / n for n, side in zip(image.shape[1::-1], size, strict=True)
    )
    blur = visitor.player.evaluate("p => p.parentElement.component.host.player.maps[0].heat.blur")
    squares = (x[None, :, None] - pixels[:, 0]) ** 2 + (y[:, None, None] - pixels[:, 1]) ** 2
    heat = np.exp(-squares / (2 * blur**2)) @ mass
    stops, colours = zip(
        *visitor.plot("map", "plot.data.find(t => t.uid === 'mass').marker.colorscale"), strict=True
    )
    channels = np.transpose([ImageColor.getrgb(each) for each in colours])
    expected = np.stack([np.interp(heat, stops, each) for each in channels], axis=-1)
    assert heat.max() > 0.2 and np.abs(image - expected).max() < 8
    return heat.max()


@pytest.mark.parametrize(
    ("name", "t"),
    [
        ("crowds", 45),
        pytest.param("earthquakes", 20, marks=pytest.mark.long),
        pytest.param("small-drifts", 200, marks=pytest.mark.long),
    ],
)
def test_heat_is_the_blurred_mass_and_pointing_adds_the_mass_up(visit, name, t):
    visitor = visit(f"?workload={name}&round={t - 1}")
    visitor.press("Forward")
    visitor.expect_round(t)
    check_heat(visitor, name, t)

    mass, pixels, _ = masses_on_screen(visitor, name, t)
    box = visitor.page.locator("[data-name=map] .nsewdrag").bounding_box()
    corner = np.array([box["x"], box["y"]])
    pointer = np.rint(corner + pixels[mass.argmax()] + (14, -9))
    visitor.page.mouse.move(*pointer, steps=2)
    circle = visitor.page.locator("[data-name=map] .lm-probe")
    is_inside = np.hypot(*(corner + pixels - pointer).T) <= circle.bounding_box()["width"] / 2
    assert float(circle.inner_text().split()[-1]) == pytest.approx(mass[is_inside].sum(), abs=0.011)
    visitor.page.mouse.move(0, 0)
    expect(circle).to_be_hidden()


@pytest.mark.long
def test_heat_follows_a_zoom_a_dark_theme_and_its_legend_entry(visit):
    visitor = visit("?workload=crowds&round=30")
    panel = visitor.page.locator("[data-name=map]")
    panel.get_by_role("button", name="Zoom", exact=True).click()
    visitor.drag("map", (6, 0), (10, 3.5))
    assert np.ptp(visitor.plot("map", AXES)[0][:2]) < 5
    check_heat(visitor, "crowds", 30)
    image = panel.locator(".imagelayer image")
    lit = image.evaluate("image => image.href.baseVal")
    panel.locator(".traces", has_text="mass").locator(".legendtoggle").click()
    visitor.page.wait_for_function(
        "([image, lit]) => image.href.baseVal.length < lit.length / 4",
        arg=[image.element_handle(), lit],
    )
    visitor.page.emulate_media(color_scheme="dark")
    check_heat(visitor.open("?workload=crowds&round=30"), "crowds", 30)
    scale = visitor.plot("map", "plot.data.find(t => t.uid === 'mass').marker.colorscale")
    brightness = [sum(ImageColor.getrgb(colour)) for _, colour in scale]
    assert brightness == sorted(brightness)


@pytest.mark.long
def test_maps_side_by_side_zoom_and_reset_together(visit):
    visitor = visit("Compare?workload=vans")
    whole, tools = visitor.plot("map", AXES), visitor.page.locator("[data-name='map 2']")
    tools.get_by_role("button", name="Zoom", exact=True).click()
    visitor.drag("map 2", (1, 1), (4, 4))
    zoomed = visitor.plot("map 2", AXES)
    assert np.ptp(zoomed[0][:2]) < 4
    np.testing.assert_allclose(visitor.plot("map", AXES), zoomed, atol=0.02)
    tools.get_by_role("button", name="Reset axes").click()
    np.testing.assert_allclose(visitor.plot("map", AXES), whole, atol=0.02)


@pytest.mark.long
def test_on_a_projector_each_picture_starts_at_the_top_and_is_whole(visit):
    visitor = visit("?workload=birds&learner=adaptive")

    def check():
        first, player = visitor.page.locator(".lm-frame").first, visitor.player.bounding_box()
        assert first.bounding_box()["y"] <= 200, visitor.page.url
        assert player["y"] + player["height"] <= PROJECTOR["height"], visitor.page.url

    check()
    for page in ("Inside a round", "Compare", "Drift lab", "Paper", "Lessons"):
        with visitor.redrawing():
            visitor.press(page)
        check()
    for _ in list(LESSONS)[1:]:
        with visitor.redrawing():
            visitor.press("Next")
        check()


@pytest.mark.long
@pytest.mark.parametrize("link", ["?workload=vans", "Compare?workload=vans", "Drift_lab?k=3"])
def test_presenting_shows_the_figure_and_its_controls_alone(visit, link):
    visitor = visit(f"{link}&present=on")
    words = visitor.page.get_by_test_id("stMain").inner_text()
    for shown in (visitor.player, visitor.page.locator(".st-key-pages")):
        words = words.replace(shown.inner_text(), "")
    assert not words.strip()


@pytest.mark.long
def test_a_swipe_up_a_time_chart_scrolls_and_one_along_it_changes_the_round(visit):
    visitor = visit("?workload=vans&round=5", phone=True)
    visitor.page.locator("[data-name=ratio]").scroll_into_view_if_needed()

    def swipe(across, down):
        x, y = visitor.pixel("ratio", 30, 0.8)
        visitor.touch([(x + across * n, y + down * n) for n in range(12)])
        visitor.page.evaluate("() => new Promise(done => setTimeout(done, 300))")
        return int(visitor.player.get_attribute("data-value"))

    assert swipe(5, 0.5) > 38
    visitor.go_to_round(5)
    visitor.page.locator("[data-name=ratio]").scroll_into_view_if_needed()
    assert swipe(1, 4) == 5


@pytest.mark.long
def test_a_phone_has_a_line_for_each_row_of_a_table_and_legible_diagrams(visit):
    visitor = visit("Compare?workload=vans&seeds=2", phone=True)
    rows = visitor.page.locator(".st-key-standings tbody tr")
    expect(rows).to_have_count(4)
    assert max(row.bounding_box()["height"] for row in rows.all()) < 45
    visitor.open("Study?view=diagram&on=vans&seeds=2&learners=deterministic,previous")
    texts = visitor.page.locator("[data-name=winners] .heatmap-label text")
    boxes = [each.bounding_box() for each in texts.all()]
    assert min(texts.evaluate_all("all => all.map(t => parseFloat(t.style.fontSize))")) >= 11
    x, y, width, height = np.transpose([list(box.values()) for box in boxes])
    apart = (x[:, None] >= x + width) | (y[:, None] >= y + height)
    assert (apart | apart.T).sum() == len(boxes) * (len(boxes) - 1)


@pytest.mark.long
def test_a_step_leaves_the_marks_that_do_not_change(visit):
    visitor = visit("Lessons?lesson=below-one")
    events = visitor.page.locator("[data-name=ratio] .traceevents .point")
    count = events.count()
    visitor.press("Forward")
    visitor.expect_round(34)
    assert events.count() == count > 0


@pytest.mark.long
def test_a_new_mark_does_not_restyle_the_whole_page(visit):
    """A careless selector with :has() makes it do so, for each label that Plotly measures."""
    page = visit("?workload=orbit").page
    page.context.browser.start_tracing(page=page, categories=["devtools.timeline"])
    total = page.evaluate(
        """() => { const layer = document.querySelector(".lm-plot .cartesianlayer");
        const mark = document.createElementNS(layer.namespaceURI, "text");
        layer.appendChild(mark).getBoundingClientRect();
        return document.querySelectorAll("*").length }"""
    )
    events = json.loads(page.context.browser.stop_tracing())["traceEvents"]
    counts = [e["args"].get("elementCount", 0) for e in events if e["name"] == "UpdateLayoutTree"]
    assert 0 < max(counts) < total / 4
