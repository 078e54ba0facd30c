"""`replay` in a real notebook."""

import secrets
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from learnmedian import make_workload, run
from tests.browser.driving import serving
from tests.custom_learner import Last

NAME = '<b>mine</b>\'s "own"'
CELLS = [
    f"""from learnmedian import make_workload, replay, run
class Last:
    def partial_fit(self, X):
        self.cluster_centers_ = X[-2:]
result = run(make_workload("oscillating", rounds=30), 2, ["leader", ({NAME!r}, Last())])
replay(result)""",
    'replay(run(make_workload("small-drifts", rounds=12), 3))',
]
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
FLAGS = "--no-browser --allow-root --expose-app-in-browser --LabApp.extension_manager=readonly"


@pytest.mark.long
def test_two_replays_play_apart_and_offline(visit, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "class.ipynb")
    token = secrets.token_hex()
    command = sys.executable, "-m", "notebook", *FLAGS.split()
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"
    private = {name: str(tmp_path / name) for name in folders} | {"JUPYTER_TOKEN": token}
    with serving(*command, f"--notebook-dir={tmp_path}", "--port", **private) as jupyter:
        visitor = visit(None, jupyter.url)
        page = visitor.page
        page.set_viewport_size({"width": 1366, "height": 1700})
        page.goto(f"{jupyter.url}notebooks/class.ipynb?token={token}")
        page.wait_for_function(f"{KERNEL}?.status === 'idle'")
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        first, second = (page.locator("iframe").nth(n).content_frame for n in range(2))
        for frame in (first, second):
            expect(frame.locator("[data-reel]")).to_be_visible()

        first.get_by_role("button", name="Last").click()
        first.get_by_role("slider").press("ArrowLeft")
        second.get_by_role("button", name="Forward").click()
        expect(first.locator(".lm-player")).to_have_attribute("data-value", "29")
        expect(second.locator(".lm-player")).to_have_attribute("data-value", "2")
        ratio = run(make_workload("oscillating", rounds=30), 2, [("last", Last)]).ratio["last"]
        own = first.locator("figcaption", has_text=NAME)
        expect(own).to_contain_text(f"{ratio[28]:.2f}× ratio so far")
        assert NAME in first.locator(".legendtext, .lm-labels span").all_text_contents()
        fits = "page => page.scrollHeight <= innerHeight && page.scrollWidth <= innerWidth"
        assert first.locator("html").evaluate(fits) and second.locator("html").evaluate(fits)
        page.goto("about:blank")
        # Errors in Jupyter's own scripts are not ours. Requests to elsewhere would still count.
        visitor.faults[:] = [
            fault for fault in visitor.faults if f"{jupyter.url}static/" not in fault
        ]
