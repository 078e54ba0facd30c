"""The stored first picture, and what may be loaded before it."""

import base64
import json
import struct
import subprocess
import sys

import numpy as np
import pytest

from learnmedian.dashboard.views.explore import OPENING_REEL
from scripts.record_opening import computed_reel
from tests.dashboard.visiting import players, reel_of, visit


def leaves(value, path=""):
    """Every number, text and array in a reel's head, by where it is."""
    if isinstance(value, dict) and "bdata" in value:
        yield path, np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"]).tolist()
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(json.loads(item) if key == "figure" else item, f"{path}/{key}")
    else:
        yield path, value


def contents(reel):
    end = 4 + struct.unpack("<I", reel[:4])[0]
    head = json.loads(reel[4:end]) | {"id": None}  # which another processor's last digits change
    found = dict(leaves(head))
    for series in head["series"]:
        starts = np.frombuffer(reel, "<u4", series["frames"] + 1, end + series["at"])
        values = np.frombuffer(reel, "<f4", starts[-1], end + series["at"] + starts.nbytes)
        found[f"series at {series['at']}"] = [*starts.tolist(), *values.tolist()]
    return found


def test_the_stored_picture_is_that_of_a_new_run():
    stored, computed = contents(OPENING_REEL.read_bytes()), contents(computed_reel())
    assert stored.keys() == computed.keys(), "Run python -m scripts.record_opening."
    for path, value in computed.items():
        is_exact = not isinstance(value, float | list)
        close = value if is_exact else pytest.approx(value, rel=1e-5, abs=1e-6, nan_ok=True)
        assert stored[path] == close, path


def test_the_front_page_shows_it_only_for_its_own_settings():
    stored = OPENING_REEL.read_bytes()
    assert players(visit())[0].proto.bytes.startswith(stored)
    others = {"k": 2}, {"seed": 1}, {"chart": "loss"}, {"rounding": "randomized"}, {"step_size": 3}
    assert len({reel_of(visit(workload="vans", **each))["id"] for each in ({}, *others)}) == 6


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import learnmedian.dashboard.views.explore", {"pandas", "sklearn", "scipy.optimize"}),
        ("from learnmedian.cli import main; main(['run', 'birds', '--sead'])", {"numpy", "tqdm"}),
    ],
)
def test_a_start_waits_for_no_library_that_it_can_do_without(code, unwanted):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "learnmedian.core.options" in loaded and not unwanted & loaded
