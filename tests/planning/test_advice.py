"""What `plan` recommends, and how it says so. benchmarks/changes.py measures the rates."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

from learnmedian import Workload, make_workload, plan, read_table
from learnmedian.core.text import number
from learnmedian.display.figures.planning import curve_chart
from learnmedian.planning import advice
from learnmedian.planning.decision import Saving
from learnmedian.tables.places.towns import describe_place
from learnmedian.workloads import calendar
from tests.oracles import drifting_rounds
from tests.simulations import TOWNS, towns

XY = ["x", "y"]


def shifted(at=36):
    rounds = np.random.default_rng(0).normal(size=(60, 10, 2))
    rounds[at:, :, 0] += 30
    return Workload.from_rounds(rounds)


def undated(rounds):
    return read_table(pd.DataFrame(rounds.reshape(-1, 2), columns=XY))


def test_the_recommendation():
    steady, drifting = make_workload("uniform-square", rounds=90), make_workload("small-drifts")
    answer = plan(steady, 3)
    fixed = answer.centers[XY]
    assert answer.recommendation == "fixed" and answer.recent_centers is None
    assert plan(steady, 3, fixed).centers[XY].equals(fixed)
    assert plan(steady, 3, fixed).recommendation == "current"
    assert plan(steady, 3, fixed[:2]).recommendation == "fixed"
    assert "more than k = 2" in str(plan(steady, 2, fixed))
    assert plan(drifting, 3).recommendation == "moving"
    assert "is still drifting" in str(plan(drifting, 3, move_cost=1e4))


@pytest.mark.parametrize(("at", "price"), [(36, 1000), (36, 0), (15, 0), (56, 1000)])
def test_after_a_lasting_shift_it_relocates_once(at, price):
    answer = plan(shifted(at), 1, move_cost=price)
    assert answer.recommendation == list(answer.mean_distance)[-1] == "recent"
    assert answer.centers.equals(answer.recent_centers) and abs(answer.centers.x[0] - 30) < 1
    assert str(answer).startswith(f"The demand changed in round {at}.")


def test_a_shift_that_is_too_new_is_warned_of():
    assert "The latest rows lie" in str(plan(shifted(59), 1, move_cost=1000))


def test_a_late_shift_in_a_short_table():
    rounds = [np.array([[0.0], [1], [2]]) + 100 * (t >= 6) for t in range(9)]
    answer = plan(Workload.from_rounds(rounds), 2, [[1], [50]], move_cost=1e6)
    assert answer.recommendation == "recent" and answer.centers.x.min() >= 100


def test_payback():
    """The move is 30 long at a price of 1,000, and saves ten rows about 28.7 each a round."""
    answer = plan(shifted(), 1, [[0, 0]], move_cost=1000)
    rounds = int(re.search(r"pays back in (\d+) rounds", str(answer))[1])
    assert rounds == pytest.approx(30_000 / 287, rel=0.03)
    assert plan(shifted(), 1, [[0, 0]]).payback is None


@pytest.mark.parametrize("make", [Workload.from_rounds, undated])
def test_perfect_sites_are_kept_and_poor_ones_are_not(make):
    perfect = [plan(make(towns(seed, 9)), 5, TOWNS).recommendation for seed in range(20)]
    poor = [plan(make(towns(seed, 30)), 5, TOWNS + 1.1).recommendation for seed in range(8)]
    assert set(perfect) == {"current"} and set(poor) == {"fixed"}


def test_the_range_is_about_the_saving_and_no_narrower_than_a_paired_t_tests():
    rounds = towns(0, 30)
    answer = plan(Workload.from_rounds(rounds), 5, TOWNS + 1)
    early = plan(Workload.from_rounds(rounds[:20]), 5).fixed_centers[XY]
    old, new = (
        np.array([cdist(each, centers).min(axis=1).mean() for each in rounds[20:]])
        for centers in (TOWNS + 1, early)
    )
    low, high = np.array(stats.ttest_rel(old, new).confidence_interval()) / old.mean()
    found = answer.saving
    assert found.share == pytest.approx(1 - new.mean() / old.mean())
    assert found.share - found.low == pytest.approx(found.high - found.share)
    assert 1 - 1e-9 < (found.high - found.low) / (high - low) < 2
    assert f"(95% confidence interval {found.low:.0%} to {found.high:.0%})" in str(answer)


@pytest.mark.parametrize(("make", "few"), [(Workload.from_rounds, "rounds"), (undated, "rows")])
def test_too_little_to_tell(make, few):
    answer = plan(make(towns(0, 3, 7)), 5, TOWNS + 0.5)
    assert answer.recommendation == "current" and f"too few {few} to tell" in str(answer)


def test_neither_chance_nor_a_price_is_a_reason_to_move():
    for seed in range(12):
        workload = Workload.from_rounds(towns(seed, 9, 8))
        assert {plan(workload, 3, move_cost=p).recommendation for p in (0, 0.5)} == {"fixed"}
    slow = Workload.from_rounds([np.array(each) * [0.2, 1] for each in drifting_rounds(0, 60)])
    free, priced = (plan(slow, 1, move_cost=price).recommendation for price in (0, 0.01))
    assert priced != "moving" or free == "moving"


@pytest.mark.parametrize("workload", [shifted(), Workload.from_rounds(drifting_rounds(0, 60))])
def test_each_choice_has_one_figure_and_the_recommended_comes_first(workload):
    answer = plan(workload, 1, [[0, 0]])
    sentences = advice.answer(answer)
    figures = [re.search(r"(?:distance is|:) ([\d.]+) units", each)[1] for each in sentences]
    assert figures[0] == number(answer.mean_distance[answer.recommendation])
    assert sorted(figures) == sorted(map(number, answer.mean_distance.values()))


def test_standardising_is_said_to_look_ahead():
    table = pd.DataFrame(towns(0).reshape(-1, 2), columns=XY).assign(day=np.arange(600) // 10)
    assert "standardised on all rows" in str(plan(read_table(table, standardise=True), 3))


def test_the_curve_does_not_depend_on_the_chosen_k(monkeypatch):
    monkeypatch.setattr("learnmedian.solver.site_solver.QUICK", 2000)
    workload = Workload.from_rounds(towns(0, 20))
    pd.testing.assert_frame_equal(plan(workload, 3).by_k, plan(workload, 4).by_k)


def test_a_kept_site_has_one_number_in_every_table(tmp_path):
    today = pd.DataFrame({"name": ["far", "near"], "x": [60.0, 12], "y": [0.0, 6]})
    plan(Workload.from_rounds(towns(0, shift=20, at=30, moved=2)), 4, today, True).save(tmp_path)
    files = ("fixed_centers", "next_centers", "recent_centers", "current_sites")
    tables = (pd.read_csv(tmp_path / f"{name}.csv").set_index("name") for name in files)
    assert len({tuple(table.center[["far", "near"]]) for table in tables}) == 1


def test_the_report_has_a_title_its_warning_first_and_no_idle_table(tmp_path):
    plan(shifted(), 1, [[0, 0]]).save(tmp_path)
    page = (tmp_path / "report.html").read_text()
    marks = ["<h1>Where to put 1 center", "changed in round 36", "Recommended: relocate"]
    assert sorted(marks, key=page.index) == marks and page.count('class="dataframe"') == 2


def test_a_city_is_not_called_after_one_of_its_districts():
    assert describe_place(np.array([40.83957, 14.25085])).endswith("of Naples")
    assert describe_place(np.array([53.683, -1.498])) == "Wakefield"


def test_the_headline_has_the_figure_over_all_rows_if_the_trials_differs():
    rounds = np.random.default_rng(0).normal(size=(30, 40, 2))
    rounds[20:] *= 1.2
    answer = plan(Workload.from_rounds(rounds), 1)
    overall = cdist(rounds.reshape(-1, 2), answer.centers.iloc[:, 2:4]).mean()
    assert f"in the backtest, and {number(overall)} units over all rows" in advice.answer(answer)[0]


def test_the_mean_over_all_rows_does_not_depend_on_the_columns_names():
    points, said = np.random.default_rng(0).normal(50, 1, (40, 2)), []
    for names in (["a", "b"], ["share", "mean_distance"]):
        rows = pd.DataFrame(points, columns=names).assign(round=np.arange(40) // 8)
        said.append(advice.answer(plan(read_table(rows, coordinates=names), 3))[0])
    assert "over all rows" in said[0] and said[0] == said[1]


@pytest.mark.parametrize("first", ["2021-01", "2021-02", "2021-04"])
def test_twelve_months_are_a_year_from_whichever_month(first):
    months = np.repeat(pd.date_range(first, periods=36, freq="MS"), 4)
    workload = read_table(pd.DataFrame({"date": months, "x": np.arange(144) % 7}), every="1M")
    assert calendar.phases(workload, 12)[0] == "time of year"
    assert [calendar.cycle_name(workload, n) for n in (11, 12)] == [
        "a cycle of 11 months",
        "a yearly cycle",
    ]


@pytest.mark.parametrize(
    ("at", "today", "choice"),
    [(60, [[0.0, 0]], "current"), (60, [[9.0, 0]], "fixed"), (36, [[0.0, 0]], "recent")],
)
def test_every_distance_names_its_rows_and_the_curve_is_over_the_tables(at, today, choice):
    answer = plan(workload := shifted(at), 1, today)
    assert answer.recommendation == choice
    rows, basis = (0, "all rows") if at == 60 else (at, f"the rows since round {at}")
    points = np.vstack([each.points for each in workload.rounds[rows:]])
    mean = cdist(points, answer.centers[XY]).mean()
    headline, *others = advice.answer(answer)
    assert headline.endswith(f"in the backtest, and {number(mean)} units over {basis}.")
    held = f"units over the last {60 - answer.backtest.split} rounds"
    assert all(held in each for each in (headline, *others))
    chart = curve_chart(answer)
    assert basis in chart.title and chart.figure.data[0].y[0] == pytest.approx(mean, rel=0.01)
    assert chart.figure.data[-1].y[0] == pytest.approx(cdist(points, today).mean())
    everything = np.vstack([each.points for each in workload.rounds])
    assert answer.by_k.mean_distance[0] == pytest.approx(
        cdist(everything, answer.fixed_centers[XY]).mean(), rel=0.01
    )


def test_it_says_what_has_no_price_and_the_report_states_the_price(tmp_path):
    workload = Workload.from_rounds(towns(0))
    more, same, fewer = (plan(workload, k, TOWNS[:3] + 4, move_cost=250) for k in (5, 3, 2))
    assert "2 more sites would save, but not the cost of opening" in str(more)
    assert "closing 1 site is not counted" in str(fewer)
    assert "pays back" in str(same) and not re.search("opening|closing", str(same))
    more.save(tmp_path)
    assert "The move cost is 250:" in (tmp_path / "report.html").read_text()


def test_a_relocation_is_never_called_no_better_than_todays_sites(monkeypatch):
    answer = plan(shifted(), 1, [[0, 0]], move_cost=1000)
    wide = {"recent": Saving(0.03, -0.01, 0.07)}  # as spells in the demand can make it
    monkeypatch.setattr(advice, "saving", lambda _, new, old: wide.get(new, Saving(-0.03, -1, 1)))
    assert answer.recommendation == "recent"
    assert re.search(r"Today's 1 site: [^:]*saves 3% \(95% confidence interval −1%", str(answer))


@pytest.mark.parametrize(("share", "text"), [(0.147, "14.7%"), (0.0499, "4.9%"), (0.152, "15%")])
def test_a_saving_under_a_threshold_reads_as_under_it(share, text):
    assert advice._percent(share) == text
