"""Downloads over a slow network, from a server that goes on running pages meanwhile."""

import re

import pytest

from learnmedian.tables.sample import sample_orders
from tests.browser.driving import PATIENCE
from tests.browser.uploading import NO_TABLE, download

pytestmark = pytest.mark.long
DOWNLOADS = re.compile(r":\d+/media/")


class StalledDownloads:
    """Holds back a page's requests for downloads."""

    def __init__(self, page):
        self.page, self.routes = page, []
        page.route(DOWNLOADS, lambda route: self.routes.append(route))

    def wait_for(self, count):
        for _ in range(PATIENCE // 20):
            if len(self.routes) >= count:
                return
            self.page.wait_for_timeout(20)
        raise TimeoutError(f"The page asked for {len(self.routes)} downloads, and not {count}.")

    def release(self):
        """Let them through, and return the server's answers."""
        responses = [route.fetch() for route in self.routes]
        for route, response in zip(self.routes, responses, strict=True):
            route.fulfill(response=response)
        self.page.unroute(DOWNLOADS)
        return responses


def test_a_download_outlasts_the_runs_of_another_visitor(visit):
    other, visitor = visit("?workload=oscillating"), visit(NO_TABLE)
    stalled = StalledDownloads(visitor.page)
    visitor.press("Download the sample")
    stalled.wait_for(1)
    other.page.bring_to_front()
    for t in (2, 3, 4):
        other.go_to_round(t)
    assert {response.body() for response in stalled.release()} == {sample_orders()}


def test_the_scenario_to_save_outlasts_the_edits_that_replace_it(visit):
    """The button asks for its file as soon as it is drawn, and logs an error if that is gone."""
    visitor = visit("Drift_lab?blank=9&learners=leader").answered()
    stalled = StalledDownloads(visitor.page)
    for count, place in enumerate([(20, 20), (80, 20), (20, 80), (80, 80)], 1):
        visitor.click_at("map", *place)
        visitor.answered()
        stalled.wait_for(count)
    responses = stalled.release()
    assert [response.status for response in responses] == [200] * 4
    assert [len(response.json()["clusters"]) for response in responses] == [1, 2, 3, 4]


def test_a_download_has_what_was_typed_but_not_entered(visit, tmp_path):
    visitor = visit("Your_data")
    for price in (777, 31):
        visitor.page.get_by_role("spinbutton", name="Move cost").fill(str(price))
        report = download(visitor, "The report", tmp_path / "report.html").read_text()
        assert f"The move cost is {price}:" in report
        visitor.settle()
