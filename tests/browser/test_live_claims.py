"""What the hands-on lessons promise for every seed and every drag, tried on their scripts alone."""

import json

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian.lessons.boards import CHASE, GAME, TOY
from learnmedian.solver.solve import solve_kmedian
from tests.browser.scripts import call


def test_no_centers_that_stand_still_win_a_game(blank_page):
    draw = "rules => range(25).map(seed => JSON.stringify(drawGame(rules, seed)))"
    games = call(blank_page, "game-rounds.js", draw, GAME)
    assert len(set(games)) == 25
    grid = np.mgrid[0:140:5, 0:100:5].reshape(2, -1).T
    for game in map(json.loads, games):
        points = np.vstack(game["points"][1:])
        weights = np.repeat(1 / np.array(game["optima"][1:]), len(game["points"][0]))
        anywhere = solve_kmedian(cdist(points, np.vstack([points, grid])), 3, weights)
        assert anywhere.cost > 1.05 * sum(game["losses"][1:])


def test_the_game_names_the_winner(blank_page):
    cases = [[[1], [2], True], [[2], [1], True], [[1], [1.00001], True], [[2], [1], False]]
    told = call(blank_page, "game.js", "cases => cases.map(each => standing(...each))", cases)
    assert [each.partition(".")[0] for each in told] == [
        "You win",
        "The paper's learner wins",
        "It is a tie",
        "The paper's learner is ahead",
    ]


FOLLOW = """([{ clusters }, stepSize, rounds]) => {
  const race = new Race(3, stepSize, 10, 0.2);
  for (let t = 0; t < rounds; t++) race.play(clusters, 3, false);
  const lags = {};
  for (let lag = 1; !lags.paper; lag++) {
    race.play([[120, 70], ...clusters.slice(1)], 3, false);
    for (const name in race.next) if (race.next[name].some(([x]) => x > 108)) lags[name] ??= lag;
  }
  return lags;
}"""


def test_previous_follows_first_and_a_larger_or_earlier_step_sooner(blank_page):
    usual, smaller, later = (
        call(blank_page, "chase.js", FOLLOW, [CHASE, *each])
        for each in ((3, 50), (1, 50), (3, 400))
    )
    assert usual["previous"] == 1 < usual["paper"] < min(smaller["paper"], later["paper"]) / 2
    assert "frozen" not in usual


@pytest.mark.parametrize("step_size", [1, 3])
def test_a_straying_cluster_fools_previous_twice_and_the_papers_learner_once(blank_page, step_size):
    play = """([{ clusters, corners }, stepSize]) => {
      const race = new Race(3, stepSize, 100);
      for (let t = 0; t < 300; t++) {
        race.play(t > 100 && t % 4 === 3 ? [corners[3], ...clusters.slice(1)] : clusters, 3, false);
      }
      return race.losses;
    }"""
    losses = call(blank_page, "chase.js", play, [CHASE, step_size])
    wrong = {name: (np.array(each) > 2.5).sum() for name, each in losses.items()}
    assert wrong == {"paper": 25, "forgetful": 25, "previous": 50, "frozen": 25}


@pytest.mark.long
def test_too_little_forgetting_is_slow_to_arrive_and_too_much_chases_the_strays(blank_page):
    play = """([{ clusters, corners }, forgetting]) => {
      const race = new Race(3, 3, 100, forgetting);
      for (let t = 0; t < 300; t++) {
        race.play(t > 100 && t % 4 === 3 ? [corners[3], ...clusters.slice(1)] : clusters, 3, false);
      }
      const misses = race.losses.forgetful.filter(loss => loss > 2.5).length;
      const moved = [[120, 20], ...clusters.slice(1)];
      for (let lag = 1; ; lag++) {
        race.play(moved, 3, false);
        if (race.next.forgetful.some(([x, y]) => x > 108 && y < 32)) return [lag, misses];
      }
    }"""
    little, usual, much = (call(blank_page, "chase.js", play, [CHASE, h]) for h in (0.01, 0.2, 1))
    assert little[0] > 4 * usual[0] and much == [1, 2 * usual[1]] and little[1] == usual[1]


def test_any_drag_of_the_toys_mass_keeps_k_units_and_the_words_true(blank_page):
    drags = np.random.default_rng(0).uniform((0, -0.3), (6, 1.3), (300, 2)).tolist()
    play = """([{ k, mass, sites }, drags]) => drags.map(([site, value]) => {
      mass = withMass(mass, Math.floor(site), value);
      const solution = { k, mass, distances: sites.map(a => sites.map(b => euclidean(a, b))) };
      const [balls, kept] = [randomizedRounding(solution), deterministicRounding(solution)];
      return [mass, balls.weights, kept.opened.length];
    })"""
    for (site, value), (mass, balls, kept) in zip(
        drags, call(blank_page, "toy-rounding.js", play, [TOY, drags]), strict=True
    ):
        assert mass[int(site)] == round(min(max(value, 0), 1), 2) and sum(mass) == pytest.approx(3)
        assert min(mass) >= 0 and max(mass) <= 1 and min(balls) > 0.5 and kept <= 3
