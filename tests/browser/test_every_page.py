import pytest
from playwright.sync_api import expect

from learnmedian.dashboard.page import PAGES
from tests.browser.driving import listening, serving

LINKS = ["", *(name.replace(" ", "_") for name in list(PAGES)[1:])]


def test_every_page_opens_on_a_picture(visit):
    visitor = visit("?workload=vans&workloads=vans")
    for name in list(PAGES)[1:]:
        with visitor.redrawing():
            visitor.press(name)
        assert visitor.page.locator(".lm-plot .main-svg").count()
        assert not visitor.page.get_by_test_id("stAlert").count()


@pytest.mark.long
@pytest.mark.parametrize("link", LINKS)
def test_a_link_to_each_page_fits_a_phone_in_the_dark(visit, link):
    main = visit(f"{link}?workload=vans&workloads=vans", phone=True).page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")
    ink = main.locator(".lm-plot").first.evaluate("plot => plot._fullLayout.font.color")
    assert int(ink[4:].split(",")[0]) > 200
    needed = {"": "before you see the customers", "Your_data": "Or paste it"}
    expect(main.get_by_text(needed.get(link, "Lessons")).first).to_be_in_viewport()
    assert not main.locator(".stButton [data-testid=stTooltipHoverTarget]").count()


COVERED = """tip => {
  const own = tip.getBoundingClientRect();
  return [...document.querySelectorAll('button, input, select, a')].filter(each => {
    const box = each.getBoundingClientRect();
    const isShown = each.checkVisibility({ opacityProperty: true, visibilityProperty: true });
    return isShown && box.left < own.right && own.left < box.right
      && box.top < own.bottom && own.top < box.bottom;
  }).map(each => each.outerHTML);
}"""


@pytest.mark.long
@pytest.mark.parametrize("link", ["Compare", "Your_data"])
def test_help_covers_no_control(visit, link):
    page = visit(f"{link}?workload=vans").page
    for icon in page.get_by_role("button", name="Help for").locator("visible=true").all()[:4]:
        icon.hover()
        expect(tip := page.get_by_test_id("stTooltipContent")).to_have_count(1)
        assert not tip.evaluate(COVERED)
        page.mouse.move(0, 0)
        expect(tip).to_have_count(0)


def test_it_listens_on_localhost_only(server):
    assert listening(server.pid) in ({"127.0.0.1"}, {"127.0.0.1", "::1"})


@pytest.mark.long
@pytest.mark.parametrize(
    "how", [{"flags": ["--address", "127.0.0.2"]}, {"STREAMLIT_SERVER_ADDRESS": "127.0.0.2"}]
)
def test_another_address_can_be_asked_for(how):
    with serving(**how) as other:
        assert listening(other.pid) == {"127.0.0.2"}


def test_the_theorems_are_typeset(visit):
    page = visit("Inside_a_round?workload=oscillating").page
    page.get_by_text("What the paper proves").click()
    panel = page.locator(".st-key-guarantee")
    expect(panel.locator(".katex-display")).to_have_count(2)
    assert (
        r"k^4 \Delta \sqrt T" in panel.text_content() and not panel.locator(".katex-error").count()
    )


@pytest.mark.long
def test_settings_follow_from_page_to_page(visit):
    visitor = visit("?workload=oscillating&k=3&rounding=randomized&round=40")
    for page in ("Inside a round", "Lessons", "Compare"):
        with visitor.redrawing():
            visitor.press(page)
    visitor.expect_round(40)
    assert visitor.page.url.endswith(
        "Compare?workload=oscillating&k=3&rounding=randomized&round=40"
    )


@pytest.mark.long
def test_each_result_leads_on_to_another_page(visit):
    visitor = visit("?workload=vans&round=3")
    for link, words in (
        ("See how one round works", "stage by stage"),
        ("Why does this work?", "11 · Why does it work?"),
    ):
        visitor.page.get_by_role("link", name=link).click()
        visitor.expect_text(words)
    for page, words in (
        ("", "See how one round"),
        ("Compare", "in Study"),
        ("Drift_lab", "Study it"),
    ):
        link = visitor.open(page).page.get_by_role("link", name=words)
        expect(link).to_be_in_viewport(ratio=0.9)
    visitor.open("Your_data?question=drift")
    visitor.page.get_by_role("link", name="Plan centers for this table").click()
    visitor.expect_text("Recommended")
