"""Saving loses nothing: not the work, not an earlier result, and no file of the user's."""

import errno
import json
import os
from pathlib import Path

import pytest

from learnmedian import study
from learnmedian.cli import main
from learnmedian.evaluation.exports.folders import write_result
from learnmedian.tables.sample import sample_orders

COMMANDS = {
    "study": "study orbit --set rounds=6 --seeds 2 --jobs 1 --out",
    "run": "run orbit --set rounds=6 --out",
    "plan": "plan orders.csv -k 2 --every 1M --out",
    "stress": "stress --learner frozen --out",
    "site": "site",
}


def contents(folder="out"):
    return {each.name: each.read_bytes() for each in Path(folder).iterdir()}


@pytest.fixture(autouse=True)
def in_a_folder_with_orders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_bytes(sample_orders())


@pytest.mark.skipif(
    not os.path.isdir("/sys/kernel"), reason="needs a folder that root cannot write"
)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_that_cannot_be_written_is_refused_before_the_work(command, capsys):
    target = "/sys/kernel/hard.json" if command == "stress" else "/sys/kernel"
    assert main([*COMMANDS[command].split(), target]) == 2
    printed, errors = capsys.readouterr()
    assert not printed and "Cannot write to the folder /sys/kernel" in errors


@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "result"),
    [("study", "is best"), ("run", "regret"), ("plan", "each number of fixed centers")],
)
def test_a_failed_write_comes_after_the_result_and_leaves_the_earlier_files(
    command, result, capsys, monkeypatch
):
    assert main(arguments := [*COMMANDS[command].split(), "out"]) == 0
    before, write = contents(), Path.write_bytes
    capsys.readouterr()

    def fill_the_disk(path, data):
        if data.lower().startswith(b"<!doctype"):
            write(path, data[:100])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, data + b"new")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert main(arguments) == 2 and contents() == before
    printed, errors = capsys.readouterr()
    assert result in printed and "Cannot write out/rep" in errors and "No space left" in errors


@pytest.mark.long
def test_a_second_plan_leaves_nothing_of_the_first_and_all_of_the_users(capsys):
    Path("today.csv").write_text("lat,lon\n51.5,-0.1\n53.4,-2.2\n")
    plan = COMMANDS["plan"].split()
    assert main([*plan, "fresh"]) == main([*plan, "out", "--current", "today.csv"]) == 0
    assert {"current_sites.csv", "current_sites.geojson"} <= contents().keys() - contents("fresh")
    mine = {"notes.txt": b"mine", "current_sites.geojson": b"edited"}
    for name, data in mine.items():
        Path("out", name).write_bytes(data)
    assert main([*plan, "out"]) == 0 and "also holds" in capsys.readouterr().err
    assert (
        contents().keys() == contents("fresh").keys() | mine and contents().items() >= mine.items()
    )


def test_a_result_that_shares_no_name_stays_and_so_does_another_programs_manifest():
    assert main([*COMMANDS["run"].split(), "out"]) == 0
    Path("out/manifest.json").write_text("{}")
    before = contents()
    study("orbit", learners=["frozen"], seeds=1, jobs=1, rounds=6).save("out")
    assert contents().items() >= before.items()
    assert json.loads(contents()["learnmedian-manifest.json"])["seeds"] == [0]


def test_a_forged_list_removes_nothing_outside_the_folder():
    write_result(Path("out"), {"a.csv": bytes, "report.html": bytes})
    Path("empty.csv").touch()
    page = Path("out/report.html")
    page.write_text(page.read_text().replace("a.csv", "../empty.csv"))
    write_result(Path("out"), {"report.html": bytes})
    assert Path("empty.csv").exists()
