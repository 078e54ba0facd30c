"""A user's learner scores the same whatever else runs, and its failure costs nobody else."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from time import monotonic, sleep

import pandas as pd
import psutil
import pytest

from learnmedian import make_workload, run, study
from learnmedian.cli import main
from learnmedian.learners.plugins import learners_named
from learnmedian.studies.exports import as_command

LEARNER = """
import numpy as np
{top}

class Mine:
    def __init__(self, k):
        self.k, self.cluster_centers_ = k, None

    def partial_fit(self, X):
        if self.cluster_centers_ is None:
            self.cluster_centers_ = X[: self.k]
        self.cluster_centers_ += ({pull}) * (X[: self.k] - self.cluster_centers_)
"""


def write(path, pull, top=""):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(LEARNER.format(pull=pull, top=top))
    return f"{path}:Mine"


def ratios(learners, jobs=1):
    frame = study("orbit", 3, learners, seeds=2, jobs=jobs, rounds=8).to_frame()
    return frame.groupby("learner", sort=False).ratio.agg(list).tolist()


def expected(pull, top=""):
    """The ratios that `run` gives, with the learner's code run afresh for each seed."""
    found = []
    for seed in range(2):
        exec(LEARNER.format(pull=pull, top=top), scope := {})
        alone = run(make_workload("orbit", seed=seed, rounds=8), 3, [("mine", scope["Mine"])], seed)
        found.append(alone.ratio["mine"][-1])
    return found


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("jobs", [1, 2])
def test_each_file_has_its_own_helpers_and_fresh_globals(jobs):
    dice = "rng = np.random.default_rng(0)"
    learners = [
        write("a/mine.py", "helpers.PULL", "import helpers"),
        write("b/mine.py", "__import__('helpers').PULL"),  # imported late, in the run
        write("cached.py", "step()", "import functools\nstep = functools.lru_cache(lambda: 0.5)"),
        write("drawn.py", "rng.random()", dice),
    ]
    for folder, pull in (("a", 0.1), ("b", 0.9)):
        Path(folder, "helpers.py").write_text(f"PULL = {pull}")
    assert ratios(learners, jobs) == [
        *map(expected, (0.1, 0.9, 0.5)),
        expected("rng.random()", dice),
    ]


def test_in_one_run_each_file_imports_its_own_helpers_at_any_time():
    pulls = {"a": 0.1, "b": 0.9}
    for folder, pull in pulls.items():
        write(f"{folder}/mine.py", "__import__('helpers').PULL")
        Path(folder, "helpers.py").write_text(f"PULL = {pull}")
    learners = learners_named(f"{folder}/mine.py:Mine" for folder in pulls)
    ratios = run(make_workload("orbit", rounds=8), 3, learners).ratio.values()
    assert [each[-1] for each in ratios] == [expected(pull)[0] for pull in pulls.values()]


def test_a_file_that_does_not_load_is_not_taken_for_a_misspelt_parameter():
    with pytest.raises(ValueError, match=r"'share'.*Mine could not be loaded.*SyntaxError"):
        study("orbit", learners=[write("mine.py", "1 +")], vary={"share": [0.1, 0.2]})


def test_no_command_is_offered_that_would_add_learners():
    alone, beside = (
        study("orbit", 3, [write("mine.py", 0.5), *more], seeds=1, jobs=1, rounds=8).design
        for more in ([], ["leader"])
    )
    assert not as_command(alone) and "--learner=leader" in as_command(beside)


def test_a_learners_own_numba_cache_survives_another_list_of_learners():
    top = "import numba\n@numba.njit(cache=True)\ndef step(X):\n    return np.ones(1) / 2"
    own = write("compiled.py", "step(X)[0]", top)
    assert ratios([own])[0] == ratios([write("first.py", 1), own])[1] == expected(0.5)


@pytest.mark.long
def test_a_class_is_marked_with_a_row_for_each_submission_that_fails(capsys):
    for number in range(24):
        write(f"class/student{number:02}.{'py' if number else 'PY'}", (number + 1) / 25)
    bad = {
        "loops": ("max(iter(int, 1))", "passed the time limit of 2 s"),
        "crashes": ("__import__('os').abort()", "crashed its process"),
        "exits": ("__import__('os')._exit(3)", "ended its process"),
        "raises": ("1 / 0", "ZeroDivisionError"),
        "garbled": ("1 +", "SyntaxError"),
        "asks": ("input()", "EOFError"),
    }
    for name, (pull, _) in bad.items():
        write(f"class/{name}.py", pull)
    flags = "--learner class:Mine --learner previous --seeds 0-1 --time-limit 2 --out marks"
    assert main(["study", "orbit", "--set", "rounds=8", *flags.split()]) == 0
    ranking = pd.read_csv("marks/ranking.csv").set_index("learner")
    assert len(ranking) == 31 and set(ranking.index[-6:]) == set(bad)
    for name, (_, cause) in bad.items():
        assert ranking.failed[name] == 2 and cause in ranking.error[name]
    assert ranking.ratio["student04"] == pytest.approx(sum(expected(0.2)) / 2)
    assert ranking.ratio[:-6].is_monotonic_increasing and not ranking.failed[:-6].any()
    lines = capsys.readouterr().out.splitlines()[-31:]
    assert max(map(len, lines)) <= 80
    assert [re.search("[a-z]+[0-9]*", line)[0] for line in lines] == list(ranking.index)
    assert len(json.loads(Path("marks/manifest.json").read_text())["sha256"]) == 30


@pytest.mark.long
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_study_reports_what_is_finished_and_leaves_no_process(stop):
    top = "import time\ndef hang(seed):\n    open(f'{seed}.hangs', 'w'); time.sleep(600)"
    Path("mine.py").write_text(
        LEARNER.format(pull=1, top=top).replace(
            "(self, k):", "(self, k, seed):\n        seed > 1 and hang(seed)"
        )
    )
    command = [
        Path(sys.executable).with_name("learnmedian"),
        "study",
        "orbit",
        "--set=rounds=8",
        "--jobs=2",
    ]
    command += ["--learner=mine.py:Mine", "--learner=previous", "--out=out"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and so would the study.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        end = monotonic() + 200
        while len(list(Path().glob("*.hangs"))) < 2 and monotonic() < end:
            sleep(0.1)
        sleep(1)
        family = psutil.Process(process.pid).children(recursive=True)
        # A terminal sends Ctrl-C to the whole group, and `kill` only to the one process.
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        try:
            printed = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    left = psutil.wait_procs(family, timeout=15)[1]
    assert len(family) >= 6 and not [p for p in left if p.status() != psutil.STATUS_ZOMBIE]
    if stop != signal.SIGKILL:
        assert process.returncode == 128 + stop
        assert printed.startswith("These results are partial: the study was stopped after 2 of 10")
        assert set(pd.read_csv("out/runs.csv").seed) == {0, 1}
        assert json.loads(Path("out/manifest.json").read_text())["complete"] is False
