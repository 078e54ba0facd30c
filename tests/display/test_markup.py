"""The converter to MathML lets unknown LaTeX through with no error, so this looks for any."""

import re
from xml.etree import ElementTree

import pytest

from learnmedian import make_workload
from learnmedian.display.markup import equations, to_html
from learnmedian.lessons.catalog import LESSONS
from learnmedian.lessons.glossary import THEOREMS
from learnmedian.site import views
from learnmedian.site.pages import all_pages
from learnmedian.workloads.catalog import HARD, WORKLOADS


def leftovers(markup):
    """The formulas that show LaTeX's own syntax, and any text outside them that does."""
    formulas = re.findall(r"<math.*?</math>", markup, re.S)
    assert formulas
    texts = ["".join(ElementTree.fromstring(each).itertext()) for each in formulas]
    prose = re.sub(r"<math.*?</math>|<[^>]*>|&\S+;", "", markup, flags=re.S)
    return [text for text in [*texts, prose] if re.search(r"[\\$&^_]|\dpt", text)]


def test_unknown_latex_is_noticed():
    for markup in (to_html(r"$\nonsense x$"), equations([r"a &= 1 \\[4pt] &= 2"])):
        assert leftovers(markup)


def test_a_fraction_is_stacked_and_a_functions_name_has_room():
    markup = to_html(r"**So** $y \ln y = \frac ab$.")
    assert "<strong>So</strong>" in markup and "<mfrac><mi>a</mi><mi>b</mi></mfrac>" in markup
    assert re.search(r'<mo lspace="0\.[1-9][^>]*>ln</mo>', markup)


def test_the_lessons_and_the_theorems():
    theorems = (make_workload(n).about.theorem for n, w in WORKLOADS.items() if w.group == HARD)
    texts = [THEOREMS, *(each.statement for each in theorems if each)]
    parts = [page.body for page in all_pages({}) if page.address.get("lesson") in LESSONS]
    parts += views.lesson("entropy", "a third site", "the paper's").slots.values()
    parts += views.lesson("why").slots.values()
    assert not leftovers("".join([*parts, *map(to_html, texts)]))


@pytest.mark.parametrize("rounding", ["deterministic", "randomized"])
def test_every_stage_of_a_round(rounding):
    stages = (views.inside(16, stage, rounding) for stage in views.STAGES)
    assert not leftovers("".join(view.slots["beside"] for view in stages))
