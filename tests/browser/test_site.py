"""The static site in Chromium, from a plain file server and from disk."""

import re

import pytest
from playwright.sync_api import expect

from learnmedian import make_workload
from learnmedian.evaluation.round_detail import open_round
from learnmedian.lessons.boards import MISPLACED
from learnmedian.lessons.catalog import LESSONS, title_of
from tests.browser.driving import PHONE
from tests.browser.reading import trace
from tests.browser.static import ADDED, SiteVisitor, serving_files
from tests.browser.test_accessibility import AUDIT, AXE
from tests.browser.test_lecturing import HALL, saved, words_in

pytestmark = pytest.mark.long
SECTIONS = [
    "",
    "?lesson=game",
    "?lesson=entropy",
    "?lesson=why",
    "?page=inside&stage=subgradient",
    "?replay=orbit",
    "?experiment=Uniform+square",
    "?page=about",
]


def query(visitor):
    return visitor.page.evaluate("Object.fromEntries(new URLSearchParams(location.search))")


def test_a_student_takes_the_course_by_keyboard_and_fetches_only_what_is_shown(visit_site):
    visitor, asked = visit_site(None), []
    page = visitor.page
    page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    visitor.open().page.wait_for_function("document.querySelector('.lm-player').dataset.value > 2")
    plotly = page.evaluate_handle("Plotly")
    visitor.press("Take the course")
    onward, views = page.get_by_role("link", name="Next", exact=True), 1
    onward.focus()
    for name, lesson in LESSONS.items():
        expect(page.locator("h1")).to_have_text(title_of(name))
        expect(onward).to_be_focused()
        visitor.settle()
        assert page.locator(".lm-plot .main-svg").count() and query(visitor)["lesson"] == name
        views += 1
        for label, options in lesson.controls.items():
            page.get_by_role("radiogroup", name=label).get_by_label(options[0], exact=True).focus()
            with visitor.redrawing():
                page.keyboard.press("ArrowRight")
            assert options[1] in query(visitor).values()
            views += 1
        assert not re.search(r"[$\\]|\*\*", page.locator("main").text_content())
        if name != list(LESSONS)[-1]:
            onward.press("Enter")
    kinds = [name.partition(".")[0] for name in asked]
    assert sorted(kinds) == ["", "front", *["lesson"] * (views - 1), "plotly"]
    assert plotly.evaluate("first => first === Plotly")  # not run again from the cache either


def test_an_embedded_blackboard_and_a_link_to_a_lesson_that_has_moved(visit_site):
    visitor = visit_site("?lesson=steps&board=0+5+6%0A2+3+77&board_k=1&embed=on")
    visitor.expect_text("Round 1 has the points 2, 3 and 77")
    visitor.open("?lesson=regularizers&with=the+best+in+hindsight").expect_text(
        "These points drift"
    )
    assert not visitor.page.locator(".notice").count()


def test_a_prediction_outlasts_a_choice_and_a_term_is_explained(visit_site):
    visitor = visit_site("?lesson=ratio")
    page = visitor.page
    page.get_by_label("No", exact=True).check()
    with visitor.redrawing():
        visitor.press("1000")
    page.get_by_text("What to notice").press("Enter")
    expect(page.get_by_text("You predicted that")).to_be_visible()
    term = page.locator(".lm-term", has_text="loss").first
    term.focus()
    tip = term.evaluate("e => [getComputedStyle(e, '::before')].map(t => t.display + t.content)")
    assert re.match('block"Loss: cost divided', tip[0])


def test_the_address_holds_the_choices_and_the_round_and_back_undoes_them(visit_site):
    visitor = visit_site("?round=12")
    first = visitor.reel
    for choice in ("2", "randomized"):
        with visitor.redrawing():
            visitor.press(choice)
    visitor.expect_text("Park 2 vans")
    visitor.expect_text("with randomized rounding")
    visitor.expect_round(12)
    visitor.go_to_round(30)
    assert query(visitor) == {"k": "2", "learner": "paper", "rounding": "randomized", "round": "30"}
    other = visit_site(visitor.page.url.removeprefix(visitor.url))
    other.expect_round(30)
    assert other.reel == visitor.reel != first
    with other.redrawing():
        other.press("adaptive")
    expect(other.page.get_by_role("radiogroup", name="Rounding")).to_be_hidden()
    assert other.plot("map", "plot.layout.annotations.map(each => each.text)")[0] == "station"
    visitor.page.bring_to_front()
    visitor.page.go_back()
    visitor.page.go_back()
    expect(visitor.player).to_have_attribute("data-reel", first)
    visitor.expect_round(12)
    expect(visitor.page.get_by_role("radio", name="3")).to_be_checked()


@pytest.mark.parametrize(
    ("link", "notice"),
    [
        ("?k=40", "k must be one of 1, 2, 3, 4, 5, 6. Using 3."),
        ("?round=71", "round must be from 1 to 70. Using 1."),
        ("?page=inside&round=61", "round must be from 1 to 60. Using 16."),
        ("?lesson=<i>x", "no page at lesson=<i>x"),
        ("?replay=orbit&step_size=5", "step_size is ignored"),
    ],
)
def test_what_a_link_cannot_have_is_said(visit_site, link, notice):
    visitor = visit_site(link)
    expect(visitor.page.locator(".notice")).to_contain_text(notice)
    assert visitor.reel and link.rpartition("&")[2].lstrip("?") not in visitor.page.url


def test_a_view_that_cannot_be_fetched_is_not_replaced_by_the_last(visit_site):
    visitor = visit_site("?round=5")
    visitor.page.route("**/front.*", lambda route: route.abort())
    visitor.press("5")
    visitor.expect_text("could not be shown")
    assert not visitor.player.count() and "3 vans" not in visitor.page.inner_text("main")
    visitor.page.unroute("**/front.*")
    visitor.faults.clear()
    visitor.press("4")
    visitor.settle().expect_text("Park 4 vans")
    assert visitor.reel and not visitor.page.locator(".notice").count()


def test_the_formula_follows_the_ring_through_the_stages_and_into_the_next_round(visit_site):
    visitor = visit_site("?page=inside&round=20&stage=subgradient")
    page, formula = visitor.page, visitor.page.locator(".formula:visible")
    workload = make_workload("vans")
    step = open_round(workload, workload.problem(3), 20, 0).step
    (x, y), pull = step.points[step.gradient.argmax()], -step.gradient.max()
    before = formula.text_content()
    page.mouse.move(*visitor.pixel("map", x, y))
    expect(formula).not_to_have_text(before)
    assert pull == 0 and formula.text_content().endswith("=0")
    ring = page.locator(".lm-ring").get_attribute("aria-label")
    with visitor.redrawing():
        visitor.press("7 Project")
    assert page.locator(".lm-ring").get_attribute("aria-label") == ring
    for _ in range(2):
        with visitor.redrawing():
            visitor.press("Next")
    assert query(visitor).items() >= {"round": "21", "stage": "commit"}.items()
    visitor.open("?page=inside&round=60&stage=round&rounding=fractional")
    expect(page.get_by_role("button", name="Next")).to_be_disabled()


@pytest.fixture
def embed(visit_site, browser, tmp_path):
    """Copies a visitor's embed code into a 700-pixel column of a page on another host."""
    browser.grant_permissions(["clipboard-read", "clipboard-write"])

    def paste(visitor):
        visitor.press("Copy embed code")
        visitor.page.get_by_role("button", name="Copied").wait_for()
        code = visitor.page.evaluate("navigator.clipboard.readText()")
        column = f"<!doctype html><link rel=icon href=data:,><div style='width: 700px'>{code}</div>"
        (tmp_path / "index.html").write_text(column, encoding="utf-8")
        page = visit_site(None, url="http://127.0.0.1").page
        page.goto(other_host)
        frame = page.locator("iframe").element_handle().content_frame()
        frame.wait_for_selector(".figure[aria-busy=false]")
        return page, frame

    with serving_files(tmp_path) as other_host:
        yield paste


def test_the_copied_frame_shows_the_view_with_no_navigation(visit_site, embed):
    visitor = visit_site("?lesson=fractions&try=3&present=on")
    visitor.page.get_by_role("slider", name="Round").fill("39")
    page, frame = embed(visitor)
    player = frame.locator(".lm-player")
    assert "fractional centers" in page.locator("iframe").get_attribute("title")
    assert [player.get_attribute(f"data-{n}") for n in ("reel", "value")] == [visitor.reel, "40"]
    assert frame.get_by_role("link").all_inner_texts() == ["learnmedian"]
    expect(frame.locator(".spoken").first).to_be_visible()
    length = page.evaluate("history.length")
    frame.get_by_role("radio", name="1", exact=True).check()
    expect(player).not_to_have_attribute("data-reel", visitor.reel)
    assert page.evaluate("history.length") == length


@pytest.mark.parametrize("link", ["?round=5", "?lesson=why", "?page=inside&stage=mirror"])
def test_the_copied_frame_is_as_tall_as_its_page(visit_site, embed, link):
    _, frame = embed(visit_site(link))
    assert 0 <= frame.evaluate("innerHeight - document.body.offsetHeight") < 100


def test_the_choices_of_catch_me_are_in_its_address(visit_site):
    page = (visitor := visit_site("?lesson=catch")).page
    chosen = {"k": "5", "Step size": "0.3", "Rounding": "randomized", "Rounds a second": "10"}
    for label, value in chosen.items():
        page.get_by_label(label, exact=True).select_option(value)
    page.get_by_label("A cluster strays").check()
    page.get_by_role("slider", name="Forgetting").press("End")
    page.reload()
    expect(page.locator(".lm-dial output")).to_have_text("1")
    assert len(trace(visitor.settle(), "centers", "map 3")) == 5
    assert {each: page.get_by_label(each, exact=True).input_value() for each in chosen} == chosen
    expect(page.get_by_label("A cluster strays")).to_be_checked()


def test_presenting_enlarges_all_and_follows_from_page_to_page(visit_site, tmp_path):
    visitor = visit_site("?lesson=game")
    page = visitor.page
    page.set_viewport_size(HALL)
    before = page.locator(".xtick text").first.bounding_box()["height"]
    visitor.press("Present")
    expect(page.locator(".spoken:visible")).to_have_count(0)
    with visitor.redrawing():
        visitor.press("Drift")
    assert query(visitor)["present"] == "on"
    assert page.evaluate("getComputedStyle(document.documentElement).fontSize") == "25.5px"
    assert page.locator(".xtick text").first.bounding_box()["height"] > 1.55 * before
    stage = page.locator(".lm-stage").bounding_box()
    assert stage["y"] + stage["height"] <= HALL["height"]
    assert f"{ADDED}, k = 3" in words_in(saved(visitor, "ratio", "SVG", tmp_path))["gtitle"]


def test_it_opens_from_disk(visit_site, site):
    visitor = visit_site("index.html?lesson=steps&try=6+Mirror", url=f"{site.as_uri()}/")
    with visitor.redrawing():
        visitor.press("See its formula and numbers in Inside a round")
    assert not visitor.page.locator(".notice").count()
    with visitor.redrawing():
        visitor.press("Next")
    visitor.page.reload()
    visitor.settle().expect_text("Project back to k units")
    visitor.press("Copy link")
    visitor.expect_text("works only on this computer")


def test_a_lecturers_names_stay_text(visit_site):
    visitor = visit_site("")
    page = visitor.page
    with visitor.redrawing():
        visitor.press("Drift")
    assert page.locator("h1").inner_text() == ADDED and page.title().startswith(ADDED)
    assert query(visitor) == {"added": ADDED} and not page.locator("img, h1 *").count()
    with visitor.redrawing():
        visitor.press("shops & co.csv")
    with visitor.redrawing():
        visitor.press("adaptive")
    titles = page.locator("[data-name=map] :is(.xtitle, .ytitle)").all_text_contents()
    assert titles == ["<b>x</b>", "<a href='x'>y</a>"]


@pytest.fixture
def phone(browser, site_url):
    context = browser.browser.new_context(
        viewport=PHONE, has_touch=True, is_mobile=True, color_scheme="dark"
    )
    yield (visitor := SiteVisitor(context, site_url))
    context.close()
    assert not visitor.faults


def test_on_a_phone_every_section_fits_and_a_finger_drags(phone):
    page = phone.page
    for link in SECTIONS:
        phone.open(link)
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], link
        page.evaluate("document.querySelectorAll('main details').forEach(e => e.open = true)")
        cut_off = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).length"
        assert not page.locator(".wide, .math.block, .formula").evaluate_all(cut_off), link
    phone.open("?lesson=game")
    page.get_by_text("Contents", exact=True).tap()
    with phone.redrawing():
        page.get_by_role("link", name="What is k-median?").tap()
    expect(page.locator("h1")).to_be_in_viewport()
    assert int(phone.plot("map", "plot._fullLayout.font.color")[4:].split(",")[0]) > 200
    page.locator("[data-name=map]").scroll_into_view_if_needed()
    touch, scrolled = page.context.new_cdp_session(page), page.evaluate("scrollY")
    for kind, place in (("Start", MISPLACED[0]), ("Move", (40, 40)), ("Move", (20, 25))):
        point = dict(zip("xy", phone.pixel("map", *place), strict=True))
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert trace(phone, "yours")[0] == pytest.approx((20, 25), abs=1)
    assert page.evaluate("scrollY") == scrolled


@pytest.mark.parametrize("link", SECTIONS)
def test_axe_finds_nothing_in_light_or_dark(visit_site, link):
    visitor, found = visit_site(link or "?round=5"), []
    page = visitor.page
    page.evaluate(AXE.read_text(encoding="utf-8"))
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    for scheme, ink in (("light", "rgb(49, 51, 63)"), ("dark", "rgb(250, 250, 250)")):
        page.emulate_media(color_scheme=scheme)
        page.wait_for_function(
            """ink => [...document.querySelectorAll(".lm-plot")]
              .every(plot => plot._fullLayout?.font.color === ink)""",
            arg=ink,
        )
        found += visitor.settle().page.evaluate(AUDIT, scheme)
    assert not found


@pytest.mark.parametrize("link", ["?embed=on", "?replay=orbit&learner=adaptive&embed=on"])
def test_a_narrow_embed_leaves_the_ratio_chart_room(visit_site, link):
    visitor = visit_site(None)
    visitor.page.set_viewport_size({"width": 720, "height": 600})
    visitor.open(link)
    assert visitor.plot("ratio", "plot._fullLayout.yaxis._length") > 110


def test_a_choice_of_one_is_shown_as_chosen(visit_site):
    page = visit_site("?experiment=Running+time").page
    expect(page.get_by_role("radio", checked=True)).to_have_count(
        page.get_by_role("radiogroup").count()
    )
