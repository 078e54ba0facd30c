"""Each threshold that docs/changes.md states, from both sides."""

import numpy as np
import pandas as pd
import pytest

from learnmedian import Workload, changes, read_table
from learnmedian.change_points import splits
from learnmedian.change_points.spells import noise_of
from tests.oracles import cyclic_rounds
from tests.simulations import spells, towns

SQUARE = np.array([(0.0, 0), (1, 0), (0, 1), (1, 1)])


def exact(offsets):
    """A stream with no noise: in each round the corners of a square, moved along x."""
    return changes(Workload.from_rounds([SQUARE + np.array([each, 0]) for each in offsets]))


@pytest.mark.parametrize("size", [0.09, 0.11])
def test_a_change_is_slight_below_a_size_of_a_tenth(size):
    """Three towns are equally far apart, so k centers cost the weight of those left out."""
    places = [[(0, 0), (2, 0), (1, 3**0.5)]] * 40
    weights = [[5, 1 + size, 1]] * 20 + [[5, 1, 1 + size]] * 20
    found = changes(Workload.from_rounds(places, weights))
    assert found["size"].tolist() == pytest.approx([size] * (size > 0.1))
    assert ("changed slightly in round 20" in found.attrs["summary"]) == (size < 0.1)


def test_it_takes_eight_rounds():
    assert "too few rounds" in exact([0] * 4 + [9] * 3).attrs["summary"]
    assert exact([0] * 4 + [9] * 4)["round"].tolist() == [4]


def test_a_change_takes_three_rounds_on_each_side():
    assert exact([0] * 97 + [9] * 3)["round"].tolist() == [97]
    assert exact([0] * 200 + [9] * 3 + [0] * 197)["round"].tolist() == [200, 203]
    assert exact([0] * 200 + [9] * 2 + [0] * 198).empty
    assert exact([0] * 98 + [9] * 2).empty and exact([9] * 2 + [0] * 98).empty


@pytest.mark.parametrize(("explained", "expected"), [(0.79, []), (0.81, [4])])
def test_a_short_stream_is_split_if_that_explains_four_fifths(explained, expected):
    noise = np.tile([1, -1], 4) * np.sqrt(1 / explained - 1)
    values = np.column_stack([np.repeat([-1, 1], 4), noise])
    assert splits.find_splits(values, np.ones(8)) == expected


def test_the_test_of_a_step_has_a_level_of_about_one_percent():
    random = np.random.default_rng(0)
    found = [splits.find_splits(random.normal(size=(20, 1)), np.ones(20)) for _ in range(2500)]
    assert 0.006 < np.mean([bool(each) for each in found]) < 0.018


@pytest.mark.parametrize(("weight", "odd"), [(2.9, None), (3.0, 17)])
def test_an_odd_round_has_three_times_the_weight(weight, odd):
    weights = np.ones((40, 10))
    weights[17] = weight
    assert changes(Workload.from_rounds(towns(0, 40), weights)).attrs["odd_round"] == odd


@pytest.mark.parametrize(("rounds", "period"), [(39, None), (40, 10)])
def test_a_cycle_must_come_round_four_times(rounds, period):
    assert changes(Workload.from_rounds(cyclic_rounds(10, rounds))).attrs["period"] == period


@pytest.mark.parametrize("count", [10, 11])
def test_the_sentence_names_up_to_ten_changes(count):
    summary = exact(np.repeat(9 * np.arange(count + 1), 20)).attrs["summary"]
    assert summary.count("round ") == (10 if count == 10 else 3)


@pytest.mark.parametrize(("spell", "long_run"), [(0, 1), (1, 1 + (1 + 0.8) / (1 - 0.8))])
def test_the_long_run_variance_is_that_of_spells_with_a_correlation_of_four_fifths(spell, long_run):
    random = np.random.default_rng(0)
    values = random.normal(size=(40_000, 2)) + spell * spells(random, 40_000, 2, 0.8)
    values += np.linspace(0, 100, 40_000)[:, None] + 50 * (np.arange(40_000) >= 999)[:, None]
    noise = noise_of(values, np.ones(40_000), [0, 999, 40_000])
    assert noise.has_spells == bool(spell) and noise.long_run == pytest.approx(long_run, rel=0.1)


@pytest.mark.parametrize(
    ("days", "rows", "strays"),
    [([57, 58, 59], 9, 0), ([20, 21], 9, 0), ([59], 3, 0), ([59], 2, 2), ([58, 59], 2, 4)],
)
def test_far_rows_are_no_strays_if_they_are_three_and_a_third_of_their_days(days, rows, strays):
    rounds = towns(0, rows=9)
    rounds[days, :rows] += [900, 300]
    table = pd.DataFrame(rounds.reshape(-1, 2), columns=["x", "y"])
    table["date"] = pd.date_range("2024-01-01", periods=540, freq="160min")
    workload = read_table(table, strays="drop", every="1D")
    assert workload.about.source.dropped_strays == strays
    if len(days) == 3:
        assert changes(workload).when.tolist() == ["2024-02-27"]
