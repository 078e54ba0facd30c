"""The four hard instances of the paper's appendix, each on its own metric.

Sites are rows of a distance matrix, and `distance` is the paper's Δ. docs/algorithm.md derives
the value of each `Theorem`.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
import scipy
from numpy.random import Generator

from learnmedian.core.base import Floats, Ints
from learnmedian.core.metrics import Metric
from learnmedian.core.parameters import MAX_ROUNDS
from learnmedian.core.rounds import Round
from learnmedian.workloads.about import Drawing, Event, Theorem
from learnmedian.workloads.synthetic import cluster_names, from_sites
from learnmedian.workloads.workload import Workload, check_size

APPROXIMATION = 4
"""The factor by which an approximate leader's loss may exceed the best, as in the paper's proof."""


class Opponent(Protocol):
    """The learner that `adversary` plays against, reduced to the two members that it uses.

    The adversary reads `centers` to choose each round's points, and then passes that round to
    `learn`.
    """

    @property
    def centers(self) -> Any:
        """The learner's centers for the next round, as row indices of the distance matrix."""

    def learn(self, round_: Round) -> None:
        """Update `centers` after seeing a round's points."""


def adversary(
    k: int,
    random: Generator,
    rounds: int,
    distance: float,
    shows: str,
    against: Callable[[Metric], Opponent],
) -> Workload:
    """A workload of k + 1 clusters, whose rounds each show one where the opponent has no center.

    `against` builds the opponent, the learner to play against, from the metric. `distance`
    separates the clusters. With `shows` as "k-pairs", the construction is as the paper prints it:
    the clusters are pairs and k − 1 others are shown too, which forces a ratio of 2 only. With
    "one-cluster", a round shows one cluster of k + 1 points, which forces the ratio of k + 1 that
    the theorem claims.
    """
    alone = shows == "one-cluster"
    size = k + 1 if alone else 2
    check_size((rounds + 1) * 2 * k)
    board = adversary_board(k, size, distance, [])
    opponent = against(board.metric)
    opponent.learn(board.rounds[0])
    moves = []
    for _ in range(rounds):
        bare = int(np.setdiff1d(np.arange(k + 1), opponent.centers // size)[0])
        # "k-pairs" shows every cluster but 0, or every cluster but 1 if cluster 0 is the bare one.
        moves.append([bare] if alone else [c for c in range(k + 1) if c != int(bare == 0)])
        rows = _members(moves[-1], size)
        opponent.learn(Round(board.sites[rows], np.ones(len(rows)), rows))
    missed, share = ((k + 1) * distance, 1 / (k + 1)) if alone else (2 * distance + k - 1, 1 / 2)
    value = missed / (share * missed + (1 - share) * k)
    statement = (
        f"The learner it plays against ends at a ratio of at least {_down(value)}, which tends to "
        f"{'$k + 1$' if alone else 2} as the clusters move apart."
    )
    played = adversary_board(k, size, distance, moves)
    return played.described(theorem=Theorem(k, "ratio", value, statement))


def adversary_board(k: int, size: int, distance: float, moves: Sequence[Sequence[int]]) -> Workload:
    """The adversary's workload for given moves: k + 1 clusters of `size` points, `distance` apart.

    Round 0 shows all the clusters. Each move lists the clusters (from 0) that one later round
    shows.
    """
    shown = [_members(move, size) for move in [range(k + 1), *moves]]
    return _clustered(k + 1, np.ones((size, size)), distance, shown)


def stars(k: int, random: Generator, rounds: int, leaves: int, distance: float) -> Workload:
    """A workload of k star graphs, `distance` apart, each a hub with `leaves` leaves.

    Round 0 shows every leaf, and later rounds two random leaves of each star. Only the last round
    shows the hubs, which are the best centers.
    """
    check_size((rounds + 1) * 2 * k)
    inside = np.full((leaves + 1, leaves + 1), 2.0)
    inside[0] = inside[:, 0] = 1
    hubs = np.arange(k) * (leaves + 1)
    first = random.integers(leaves, size=(rounds - 1, k))
    second = (first + random.integers(1, leaves, size=first.shape)) % leaves
    every_leaf = np.delete(np.arange(k * (leaves + 1)), hubs)
    # The last round also shows site 1, a leaf, since a round needs more than k points.
    shown = [every_leaf, *np.hstack([hubs + 1 + first, hubs + 1 + second]), np.append(hubs, 1)]
    value = 2 - 2 / leaves
    statement = (
        "The hub in the middle of each star appears only in the last round. Until then a learner "
        f"must use the leaves, where its expected loss is at least {_down(value)} a round. The "
        "best fixed centers are the hubs, with a loss of 1. With more leaves, the ratio of the "
        "two losses tends to 2."
    )
    return _clustered(k, inside, distance, shown, hubs=True).described(
        events=(Event(rounds, "the hubs appear"),),
        theorem=Theorem(k, "ratio", value, statement),
    )


def unseen_clusters(k: int, random: Generator, extra: int, distance: float) -> Workload:
    """k clusters of 2k + `extra` points, shown once each, so that every round is a surprise."""
    size = 2 * k + extra
    value = (k - 1) * (size * distance - size + 1) / (size - k)
    statement = (
        f"Whatever the learner, its regret is at least {_down(value)}, which is more than "
        r"$(k - 1)\,\Delta - 1$, where $\Delta$ is the distance between clusters."
    )
    shown = [_members([cluster], size) for cluster in range(k)]
    workload = _clustered(k, np.ones((size, size)), distance, shown)
    return workload.described(theorem=Theorem(k, "regret", value, statement))


def leader_trap(k: int, random: Generator, growth: int, repeats: int) -> Workload:
    """A workload for k = 1 on which following an approximate leader fails.

    The metric is a tree with 2λ ever shorter arms, where λ is `growth`. The arms are shown in turn,
    each for λ times as many rounds as the one before. `repeats` multiplies all those durations.
    """
    arms = np.arange(1, 2 * growth + 1)
    lengths = growth**arms * repeats
    if lengths.sum() > MAX_ROUNDS:
        raise ValueError(
            f"That makes {lengths.sum():,} rounds, past the limit of {MAX_ROUNDS:,}. "
            "Choose a smaller growth or fewer repeats."
        )
    delta, forks = float(growth) ** (2 * growth + 1), 3 * arms - 2  # a fork's leaves follow it
    edges = np.column_stack([np.r_[0 * arms, forks, forks], np.r_[forks, forks + 1, forks + 2]])
    graph = np.zeros((3 * len(arms) + 1,) * 2)
    graph[tuple(edges.T)] = np.r_[delta / growth**arms, np.ones(2 * len(arms))]
    matrix = scipy.sparse.csgraph.shortest_path(graph, directed=False)
    leaves = np.repeat(forks, lengths)[:, None] + [1, 2]

    places = np.zeros((len(graph), 2))
    angle, reach = 2 * np.pi * arms / len(arms), 1 - 0.55 * arms / len(arms)
    for step, (turn, further) in enumerate([(0, 0), (-0.14, 0.16), (0.14, 0.16)]):
        places[forks + step] = _around(angle + turn) * (reach + further)[:, None]
    value = growth * (growth - 2) / (2 * growth + lengths.sum() / (repeats * delta))
    statement = (
        "An approximate leader is any center whose loss on the past rounds is within "
        f"{APPROXIMATION} times the least possible. Such a center can still be very bad for the "
        "next round. On this tree-shaped map, a learner that always plays one can be led to a "
        "cumulative ratio that grows with the size of the tree. The proof needs millions of "
        "rounds, but the effect already shows here."
    )
    starts = 1 + lengths.cumsum()[:-1]
    return from_sites(
        np.arange(len(graph), dtype=np.float64)[:, None],
        [np.arange(len(graph)), *leaves],
        (np.arange(len(graph)) + 2) // 3,
        ("root", *(f"arm {arm}" for arm in arms)),
        metric=matrix,
        events=tuple(
            Event(int(t), f"the points move to arm {i + 2}") for i, t in enumerate(starts)
        ),
        drawing=Drawing(places, edges),
        theorem=Theorem(1, "ratio", value, statement, _worst_leader(matrix[leaves].mean(axis=1))),
    )


def _worst_leader(losses: Floats) -> Floats:
    """Each round's approximate leader with the highest loss, as (rounds, 1, 1) site indices.

    `losses` is (rounds, sites). An approximate leader is a site whose total loss over the earlier
    rounds is within `APPROXIMATION` times the least.
    """
    past = losses.cumsum(axis=0) - losses
    allowed = past <= APPROXIMATION * past.min(axis=1, keepdims=True)
    return np.where(allowed, losses, -1).argmax(axis=1).astype(np.float64)[:, None, None]


def _members(clusters: Sequence[int], size: int) -> Ints:
    return (np.array(clusters)[:, None] * size + np.arange(size)).ravel()


def _around(angles: Floats) -> Floats:
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _clustered(
    count: int, inside: Floats, distance: float, shown: list[Ints], hubs: bool = False
) -> Workload:
    """A workload on `count` copies of one cluster, all `distance` apart.

    `inside` is the distance matrix within a cluster, and `shown` holds each round's site indices.
    The clusters are drawn as small rings on a large one. With `hubs`, each cluster's first site is
    drawn in the middle of its ring, linked to the others.
    """
    size = len(inside)
    labels, member = np.divmod(np.arange(count * size), size)
    matrix = np.where(labels[:, None] == labels, np.tile(inside, (count, count)), distance)
    np.fill_diagonal(matrix, 0)
    ring = _around(2 * np.pi * member / (size - hubs)) * min(0.7, 1.6 / count)
    spokes = np.flatnonzero(member) if hubs else member[:0]
    if hubs:
        ring[member == 0] = 0
    return from_sites(
        np.arange(len(labels), dtype=np.float64)[:, None],
        shown,
        labels,
        cluster_names(count),
        metric=matrix,
        drawing=Drawing(
            _around(2 * np.pi * labels / count) + ring,
            np.column_stack([labels[spokes] * size, spokes]),
        ),
    )


def _down(bound: float) -> str:
    """A lower bound to two decimals. It is rounded down, so that it stays true."""
    return f"{np.floor(round(100 * bound, 6)) / 100:,.2f}"
