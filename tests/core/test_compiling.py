"""Where machine code is kept, tried on a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.compiler_lock import global_compiler_lock

import learnmedian
from learnmedian.core import compiling
from learnmedian.evaluation.warmup import warm_up

CHEAPEST = """
import numpy as np
from learnmedian.learners.paper import descent
assert descent.__file__.startswith({folder!r})
found = descent._break_ties(np.array([1.1, 1.0]), np.array([1, 0]))
print(found[0], len(descent._break_ties.stats.cache_hits))
"""


@pytest.fixture
def package(tmp_path):
    source, skipped = Path(learnmedian.__file__).parent, shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, tmp_path / "learnmedian", ignore=skipped)


def cheapest_and_cache_hits(package, **environment):
    kept = {name: os.environ[name] for name in os.environ.keys() - {"NUMBA_CACHE_DIR"}}
    command = [sys.executable, "-c", CHEAPEST.format(folder=str(package))]
    return subprocess.check_output(command, cwd=package.parent, env=kept | environment).split()


@pytest.mark.long
def test_a_change_in_another_file_is_compiled_in(package):
    assert cheapest_and_cache_hits(package) == [b"1", b"0"]
    assert cheapest_and_cache_hits(package) == [b"1", b"1"]
    base = package / "core" / "base.py"
    base.write_text(base.read_text("utf-8").replace("TIE = 1e-6", "TIE = 0.5"), "utf-8")
    assert cheapest_and_cache_hits(package) == [b"0", b"0"]
    assert len(list(package.glob("__pycache__/lm*"))) == 1


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="The temporary folder is shared on POSIX only.")
@pytest.mark.parametrize("shared", [False, True])
def test_it_runs_where_neither_package_nor_home_can_be_written(package, shared):
    # A file in the way stops even root from making a folder.
    for marker in list(package.rglob("__init__.py")):
        (marker.parent / "__pycache__").touch()
    nowhere, ours = str(package / "py.typed"), package.parent / f"learnmedian-user-{os.getuid()}"
    if shared:  # others could plant code in it, so nothing may be kept there
        ours.mkdir()
        ours.chmod(0o777)
    places = {"HOME": nowhere, "XDG_CACHE_HOME": nowhere, "TMPDIR": str(package.parent)}
    assert cheapest_and_cache_hits(package, **places) == [b"1", b"0"]
    assert bool(list(ours.rglob("*.nbi"))) != shared


def test_a_learner_is_not_charged_for_compiling(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(compiling, "perf_counter", lambda: now[0])

    class Slow:
        def partial_fit(self, X):
            with global_compiler_lock, global_compiler_lock:
                now[0] += 100
            now[0] += 1
            self.cluster_centers_ = X[:1]

    workload = learnmedian.make_workload("oscillating", rounds=5)
    (track,) = learnmedian.run(workload, 1, [("slow", Slow)]).records
    assert track.seconds == pytest.approx(len(workload.rounds))


def folder_of_length(parent, length):
    while (left := length - len(str(parent)) - 1) > 0:
        parent /= "d" * (left if left <= 200 else 100)
    parent.mkdir(parents=True)
    return parent


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="It asks the system for the longest path.")
@pytest.mark.parametrize(("room", "is_used"), [(60, False), (100, False), (150, True)])
def test_a_cache_folder_with_too_little_room_is_passed_over(package, room, is_used):
    deep = folder_of_length(package.parent, os.pathconf(package, "PC_PATH_MAX") - room)
    assert cheapest_and_cache_hits(package, NUMBA_CACHE_DIR=str(deep)) == [b"1", b"0"]
    assert bool(list(deep.rglob("*.nbi"))) == is_used != bool(list(package.rglob("*.nbi")))


def test_the_probe_is_as_long_as_every_path_that_numba_writes():
    warm_up()
    files = list(compiling.cache_folder().glob("*/*.nbc"))
    temporary = ".tmp." + "0" * 16
    assert max(len(each.parent.name) for each in files) <= compiling.LONGEST_SUBFOLDER
    assert max(len(each.name + temporary) for each in files) <= compiling.LONGEST_FILE
