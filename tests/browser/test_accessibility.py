"""axe-core finds no breach of WCAG 2.1 AA on any page, in light or dark."""

from pathlib import Path

import pytest

from learnmedian.lessons.course import COURSE
from tests.browser.test_every_page import LINKS

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
AT_REST = """!document.getAnimations()
  .some(each => each instanceof CSSTransition && each.playState === "running")"""
# The dark page has the same elements as the light one, so only the rules on colour run again.
AUDIT = """async scheme => {
  const runOnly = scheme === "light" ?
    ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"] : ["color-contrast", "link-in-text-block"];
  const found = await axe.run({ runOnly, resultTypes: ["violations"] });
  return found.violations.flatMap(({ id, nodes }) =>
    nodes.map(node => [id, node.html.slice(0, 300), node.failureSummary]));
}"""


@pytest.mark.long
@pytest.mark.parametrize(
    "link",
    [f"{page}?workload=vans" for page in LINKS[:-1]]
    + [f"Lessons?lesson={each}" for each in COURSE],
)
def test_axe_finds_nothing(visit, link):
    visitor = visit(link)
    page, found = visitor.page, []
    if link.endswith("catch"):  # axe gives way to the page between its checks, and would never end
        visitor.press("Pause")
    page.evaluate(AXE.read_text(encoding="utf-8"))
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.wait_for_function(
            f"getComputedStyle(document.querySelector('.stApp')).colorScheme === '{scheme}'"
        )
        visitor.settle()
        page.wait_for_function(AT_REST)
        found += page.evaluate(AUDIT, scheme)
    assert not found


LABELS_OVER_DATA = """plot => {
  const boxes = kind => [...plot.querySelectorAll(kind)].map(e => e.getBoundingClientRect());
  const [labels, fills] = [boxes(".annotation-text"), boxes(".js-fill[d]:not([d=''])")];
  const overlap = (a, b) => Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return [labels.length, Math.max(...labels.flatMap(a => fills.map(b => overlap(a, b))))];
}"""


@pytest.mark.long
def test_the_experts_labels_are_clear_of_their_data(visit):
    plot = visit("?workload=vans&learner=adaptive").page.locator("[data-name=experts] .lm-plot")
    labels, overlap = plot.evaluate(LABELS_OVER_DATA)
    assert labels == 3 and -50 < overlap <= 0.5
