"""`changes`, on streams whose truth is known. benchmarks/changes.py measures the rates."""

import json

import numpy as np
import pandas as pd
import pytest

from learnmedian import Workload, changes, make_workload, read_table, run
from learnmedian.cli import main
from tests.oracles import cyclic_rounds, drifting_rounds
from tests.simulations import TOWNS, mean_distance, towns


def dated(rounds):
    days = pd.date_range("2024-01-01", periods=len(rounds)).repeat([len(e) for e in rounds])
    return pd.DataFrame(np.vstack(rounds), columns=["x", "y"]).assign(date=days)


def spans(workload):
    return changes(workload)[["round", "until"]].to_numpy().tolist()


@pytest.mark.parametrize("name", ["sudden-jump", "seasons"])
def test_abrupt_changes_are_the_scenarios_events(name):
    workload = make_workload(name, seed=7)
    assert spans(workload) == [[t, t] for t, _ in workload.events]


def test_steady_streams_have_none():
    found = [changes(Workload.from_rounds(towns(seed, 40))) for seed in range(30)]
    assert sum(map(len, found)) <= 2 and list(found[0]) == ["round", "until", "when", "size"]
    assert repr(changes(make_workload("uniform-square"))) == "The demand shows no lasting change."


def test_a_change_has_its_date_its_index_past_empty_rounds_and_its_size():
    rounds = towns(0, rows=60, shift=10, at=30)
    table = dated(rounds).query("date < '2024-01-05' or date > '2024-01-09'")
    (change,) = (found := changes(read_table(table, every="1D"))).itertuples()
    assert (change.round, change.until, change.when) == (30, 30, "2024-01-31")
    assert found.attrs["summary"] == "The demand changed on 2024-01-31."
    moved = TOWNS - np.outer([1, 0, 0, 0, 0], [0, 10])
    truth = mean_distance(rounds[30:], TOWNS) / mean_distance(rounds[30:], moved) - 1
    assert change.size == pytest.approx(truth, rel=0.25)


def test_a_sure_change_that_is_slight_is_not_reported():
    found = changes(Workload.from_rounds(towns(0, rows=500, shift=0.4, at=30)))
    assert found.empty and "large enough to matter" in found.attrs["summary"]


@pytest.mark.parametrize("seed", range(3))
def test_steady_drift_is_one_stretch(seed):
    ((first, last),) = spans(Workload.from_rounds(drifting_rounds(seed, 100)))
    assert first < 10 and last > 90


def test_a_cycle_is_no_change_and_hides_none():
    rounds = cyclic_rounds(7, 84)
    found = changes(read_table(dated(rounds), every="1D"))
    assert found.empty and found.attrs["period"] == 7 and "weekly cycle" in repr(found)
    shifted = [each + 15 * (t >= 49) for t, each in enumerate(rounds)]
    assert spans(Workload.from_rounds(shifted)) == [[49, 49]]


def test_an_odd_round_is_named_and_is_no_change():
    weights = np.ones((40, 10))
    weights[17] = 6
    rounds = towns(0, 40)
    rounds[17] += 40
    found = changes(Workload.from_rounds(rounds, weights))
    assert found.empty and found.attrs["odd_round"] == 17
    assert "in round 17 is 6.0 times" in found.attrs["summary"]


def test_it_says_when_it_cannot_tell():
    rounds = towns(0, shift=30, at=30)
    assert "no time" in repr(changes(read_table(dated(rounds)[["x", "y"]])))
    assert "too few rounds" in repr(changes(Workload.from_rounds(rounds[27:33])))
    assert changes(Workload.from_rounds([[[1.0]]] * 20)).empty
    with pytest.raises(ValueError, match="needs a Workload"):
        changes(rounds)


def test_units_and_metrics_do_not_matter():
    rounds = towns(3, rows=40, shift=10, at=25)
    for scaled, metric in ((rounds * 1e-6, "manhattan"), (rounds / 100 + 50, "haversine")):
        assert spans(Workload.from_rounds(scaled, metric=metric)) == [[25, 25]]


def test_run_reports_and_marks_the_changes_of_a_table(tmp_path, capsys):
    dated(towns(0, shift=10, at=30)).to_csv(file := tmp_path / "t.csv", index=False)
    assert [t for t, _ in run(read_table(file), 3).events] == [30]
    assert main(["run", str(file)]) == 0 and "changed on 2024-01-31" in capsys.readouterr().out
    main(["run", str(file), "--json"])
    assert json.loads(capsys.readouterr().out)["changes"][0]["round"] == 30


def test_a_long_drift_is_dated_by_where_it_is_steepest():
    t = np.arange(200)
    rounds = np.random.default_rng(0).normal(size=(200, 30, 2))
    rounds[:, :, 0] += (t / 50 + 3 * np.tanh((t - 70) / 12))[:, None]
    summary = changes(Workload.from_rounds(rounds)).attrs["summary"]
    assert abs(int(summary.partition("before and after round ")[2].rstrip(".")) - 70) < 15
