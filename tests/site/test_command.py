"""`learnmedian site`, with only the added pages built. tests/browser/test_site.py builds it all."""

import base64
import gzip
import json
import re

import pytest

from learnmedian import read_table, run
from learnmedian.cli import main
from learnmedian.site.pages import all_pages
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import write_scenario

ROWS = "".join(f"2024-03-{1 + i // 8:02},{i % 7}.5,{i * i % 11}.25,Secret{i}\n" for i in range(80))
TABLE = f"date,x,y,SecretColumn\n{ROWS}2024-03-05,SecretCell,1,Secret\n"


@pytest.fixture(autouse=True)
def few_pages(monkeypatch, tmp_path):
    def pages(added):
        return [page for page in all_pages(added) if re.match(r"\?added|\?page=about", page.href)]

    monkeypatch.setattr("learnmedian.site.build.all_pages", pages)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(TABLE)


def published(folder):
    """The site's pages, and all the text in its index and its views."""
    index = (folder / "index.html").read_text(encoding="utf-8")
    scripts = (path.read_text() for path in folder.rglob("replay.*.js"))
    views = (gzip.decompress(base64.b64decode(each.split('"')[1])) for each in scripts)
    pages = json.loads(re.search(r'id="pages">(.*?)</script>', index)[1])["pages"]
    return pages, index + "".join(each.decode("latin-1") for each in views)


def test_a_table_is_said_to_be_public_and_its_other_cells_are_not(tmp_path, capsys):
    assert main(["site", "out", "--add", str(tmp_path / "orders.csv"), "-k", "2"]) == 0
    said, (pages, text) = capsys.readouterr(), published(tmp_path / "out")
    assert re.search(r"points of .*orders.csv \(x.* y\).*public", said.out)
    assert "Skipped 1 row" in said.err and pages[0]["title"] == "orders.csv"
    assert "Secret" not in text and "Skipped" not in text and str(tmp_path) not in text
    ratio = run(read_table("orders.csv"), 2, ["leader"]).ratio["leader"][-1]
    assert f'"{ratio:.2f}\\u00d7"]' in text and "k = 2" in pages[0]["body"]

    assert main(["site", "out"]) == 0  # and taking it back removes its points
    assert not list((tmp_path / "out").rglob("replay*")) and "public" not in capsys.readouterr().out


def test_sources_of_one_name_each_get_a_page_and_data_keeps_its_credit(tmp_path):
    for name in ("a.json", "b.json"):
        scenario = PRESETS["orbit"][1] | {"name": "<Mine>", "rounds": 12, "effects": []}
        (tmp_path / name).write_text(write_scenario(scenario))
    adding = [f"--add={each}" for each in ("a.json", "b.json", "earthquakes", "orders.csv")]
    assert main(["site", "out", *adding, "--coordinates", "y,x"]) == 0
    pages, text = published(tmp_path / "out")
    assert [page["title"] for page in pages[:3]] == ["<Mine>", "<Mine> (2)", "earthquakes"]
    assert "<Mine>" not in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert "US Geological Survey" in text
    about = pages[-1]["body"]
    assert about.count("Permission is hereby granted") == 2 and "Plotly Technologies" in about


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["out", "--add", "nothing.csv"], "nothing.csv is neither a file nor a workload"),
        (["out", "--add", "orders.csv", "-k", "90"], "Cannot add orders.csv: k = 90 is too large"),
        (["out", "--add", "fenced.json"], "Cannot add fenced.json: .*JSON"),
        (["out", "-k", "2"], "-k is for what is added"),
        (["out", "--add", "orbit", "--time", "date"], "--time is for tables"),
        (["orders.csv"], "Cannot make the folder"),
    ],
)
def test_bad_input_is_named_and_writes_no_file(tmp_path, capsys, arguments, cause):
    (tmp_path / "fenced.json").write_text(f"```json\n{write_scenario(PRESETS['orbit'][1])}```")
    assert main(["site", *arguments]) == 2 and re.search(cause, capsys.readouterr().err)
    written = {path.name for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {"orders.csv", "fenced.json"}
