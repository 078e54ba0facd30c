"""`changes`, on streams whose truth is known. benchmarks/changes.py measures the rates."""

import json
import re
import sys
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import learnmedian
from learnmedian import Workload, changes, make_workload, read_table, run
from learnmedian.cli import main
from tests.oracles import cyclic_rounds, drifting_rounds
from tests.simulations import TOWNS, busy_towns, mean_distance, towns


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


def test_a_slight_change_has_no_row_but_is_dated():
    found = changes(Workload.from_rounds(towns(0, rows=500, shift=0.4, at=30)))
    assert found.empty and "large enough to matter" in found.attrs["summary"]
    assert found.attrs["summary"].endswith("It changed slightly in round 30.")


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
    assert abs(int(summary.partition("split at round ")[2].rstrip(".")) - 70) < 15


def test_busy_spells_are_no_change():
    found = [changes(Workload.from_rounds(busy_towns(seed, 0.8))) for seed in range(8)]
    assert not any(map(len, found)) and "have passing spells" in found[0].attrs["summary"]


@pytest.mark.parametrize("seed", range(3))
def test_a_step_among_spells_is_one_abrupt_change(seed):
    ((first, last),) = spans(Workload.from_rounds(busy_towns(seed, 0.8, [(150, 240)])))
    assert first == last and abs(first - 150) <= 5


@pytest.mark.parametrize("visits", [[(140, 158)], [(60, 70), (70, 80), (80, 90), (90, 300)]])
def test_both_ends_of_an_episode_and_each_of_several_close_steps(visits):
    truth = sorted({t for visit in visits for t in visit} - {300})
    found = spans(Workload.from_rounds(busy_towns(0, None, visits, 300, rows=30)))
    assert found == [[t, t] for t in truth]


def test_drift_among_spells_is_still_drift():
    rounds = busy_towns(0, 0.8)
    rounds[..., 0] += 8 * np.clip((np.arange(240) - 100) / 50, 0, 1)[:, None]
    ((first, last),) = spans(Workload.from_rounds(rounds))
    assert abs(first - 100) < 20 and abs(last - 150) < 20


def test_a_shock_with_aftershocks_is_dated_and_the_quiet_months_are_left_out():
    random, days = np.random.default_rng(0), []
    for day, background in enumerate(busy_towns(0, 0.8, rounds=365)):
        count = random.poisson(300 / (day - 199) ** 1.1) if day >= 200 else 0  # Omori's law
        days.append(np.vstack([background, random.normal([40, 40], 1, (count, 2))]))
    found = changes(Workload.from_rounds(days))
    assert found["round"][0] == found["until"][0] == 200 and len(found) <= 2


def test_the_command_lists_every_change_and_runs_no_learner(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("learnmedian.evaluation.loop.track_learners", None)
    starts = list(range(20, 260, 20))
    rounds = busy_towns(0, None, list(pairwise([*starts, 260])), 260, 30, share=0.6)
    dated(rounds).to_csv(file := tmp_path / "t.csv", index=False)
    dates = [str((pd.Timestamp("2024-01-01") + pd.Timedelta(days=t)).date()) for t in starts]
    assert main(["changes", str(file)]) == 0
    assert re.findall(r"(?m)^(\S+)  abrupt", capsys.readouterr().out) == dates
    assert main(["changes", str(file), "--json"]) == 0
    assert [each["when"] for each in json.loads(capsys.readouterr().out)["changes"]] == dates
    assert main(["changes", str(tmp_path / "missing.csv")]) == 2


@pytest.mark.parametrize(
    ("spelling", "date", "is_utc"),
    [
        (lambda days: {"date": days.dt.strftime("%Y-%m-%d 08:30")}, "01-31", False),
        (lambda days: {"date": days.dt.strftime("%Y-%m-%dT08:30+10:00")}, "01-30", True),
        (lambda days: {"date": days.dt.tz_localize("Australia/Brisbane")}, "01-30", True),
        (lambda days: {"date": days, "time": "08:30+10:00"}, "01-30", True),
        (lambda days: {"date": days.astype("M8[s]").astype("int64")}, "01-31", True),
    ],
)
def test_dates_are_those_of_the_file_or_are_said_to_be_utc(spelling, date, is_utc):
    table = dated(towns(0, rows=30, shift=10, at=30))
    summary = changes(read_table(table.assign(**spelling(table.date)), every="1D")).attrs["summary"]
    assert summary == f"The demand changed on 2024-{date}." + " Dates are in UTC." * is_utc


def test_the_public_function_survives_importing_its_package():
    assert callable(learnmedian.changes) and "learnmedian.changes" not in sys.modules


def test_fast_drift_in_a_short_stream_is_no_spell():
    angles = np.arange(50) / 7
    path = 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    rounds = np.random.default_rng(0).normal(path[:, None], 1, (50, 30, 2))
    assert spans(Workload.from_rounds(rounds)) == [[0, 49]]
