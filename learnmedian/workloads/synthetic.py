"""The seven workloads of the paper's experiments."""

from typing import Any

import numpy as np
from numpy.random import Generator

from learnmedian.core.base import Floats, Ints
from learnmedian.workloads.about import Event
from learnmedian.workloads.workload import Workload, check_size


def uniform_box(
    k: int, random: Generator, rounds: int, sites: int, points: int, height: float = 1.0
) -> Workload:
    """Sites drawn uniformly from [0, 1] × [0, height]. Each round shows `points` of them."""
    places = random.random((sites, 2)) * (1, height)
    return from_sites(places, _samples(random, sites, points, rounds))


def multiple_clusters(
    k: int, random: Generator, rounds: int, sites: int, points: int, clusters: int, radius: float
) -> Workload:
    """Sites shared evenly among discs, whose middles are random in the unit square.

    There are `clusters` discs, or k if that is 0. Each round shows `points` random sites.
    """
    count = clusters or k
    labels = np.arange(sites) % count
    places = random.random((count, 2))[labels] + in_disc(random, sites) * radius
    return from_sites(places, _samples(random, sites, points, rounds), labels, cluster_names(count))


def hypersphere(
    k: int, random: Generator, rounds: int, sites: int, points: int, dimensions: int, reveal: int
) -> Workload:
    """Sites on the unit sphere, and one at the origin, which only round `reveal` shows.

    Each round shows `points` random sites of the sphere.
    """
    check_size(max(sites, (rounds + 1) * points), dimensions)
    places = random.normal(size=(sites, dimensions))
    places /= np.linalg.norm(places, axis=1, keepdims=True)
    places[-1] = 0
    shown = _samples(random, sites - 1, points, rounds)
    events = []
    if reveal <= rounds:
        shown[reveal] = np.append(shown[reveal], sites - 1)
        events.append(Event(reveal, "the origin is shown, this once"))
    labels = (np.arange(sites) == sites - 1).astype(np.int64)
    return from_sites(places, shown, labels, ("sphere", "origin"), events=tuple(events))


def oscillating(k: int, random: Generator, rounds: int, points: int, growth: int) -> Workload:
    """Two clusters that take turns, switching at rounds growth, growth², and so on."""
    return _turns(random, np.array([0.0, 1.0]), _phases(rounds, growth) % 2, points)


def scale_changes(
    k: int, random: Generator, rounds: int, points: int, growth: int, clusters: int
) -> Workload:
    """Clusters at x = 0, 1, 10, 100, …, shown one at a time in that order.

    The demand moves on at rounds growth, growth², and so on, and stays at the last cluster.
    """
    middles = np.floor(10.0 ** (np.arange(clusters) - 1))
    return _turns(random, middles, np.minimum(_phases(rounds, growth), clusters - 1), points)


def small_drifts(
    k: int, random: Generator, rounds: int, points: int, drift: float, radius: float
) -> Workload:
    """A disc that moves right by `drift` a round. Each round shows half of its own new sites.

    Round 0 shows some of round 1's sites, so that T rounds have 2 · points · T sites.
    """
    pool = 2 * points
    check_size(rounds * pool)
    places = in_disc(random, rounds * pool) * radius
    places[:, 0] += np.arange(len(places)) // pool * drift
    shown = _samples(random, pool, points, rounds)
    return from_sites(places, [rows + max(t - 1, 0) * pool for t, rows in enumerate(shown)])


def in_disc(random: Generator, count: int) -> Floats:
    """A (count, 2) array of points drawn uniformly from the unit disc."""
    angle, reach = 2 * np.pi * random.random(count), np.sqrt(random.random(count))
    return np.column_stack([reach * np.cos(angle), reach * np.sin(angle)])


def cluster_names(count: int) -> tuple[str, ...]:
    """The default names of `count` clusters: "cluster 1", "cluster 2", and so on."""
    return tuple(f"cluster {number + 1}" for number in range(count))


def from_sites(
    places: Floats,
    shown: list[Ints],
    labels: Ints | None = None,
    names: tuple[str, ...] = (),
    **details: Any,
) -> Workload:
    """Build a workload from its sites' (n, dims) coordinates, `places`, and each round's sites.

    `shown` holds an array of row indices into `places` for each round. `labels` gives each site's
    cluster, as an index into `names`. `details` are passed to `Workload.from_rows`.
    """
    rows = np.concatenate(shown)
    return Workload.from_rows(
        places[rows],
        np.repeat(np.arange(len(shown)), [len(part) for part in shown]),
        unseen=places,
        clusters=None if labels is None else np.concatenate([labels[rows], labels]),
        cluster_names=names,
        **details,
    )


def _samples(random: Generator, sites: int, points: int, rounds: int) -> list[Ints]:
    if points > sites:
        raise ValueError(
            f"A round cannot show {points:,} points out of {sites:,} sites. "
            "Choose fewer points or more sites."
        )
    check_size((rounds + 1) * points)
    return [random.choice(sites, points, replace=False) for _ in range(rounds + 1)]


def _phases(rounds: int, growth: int) -> Ints:
    """For each round, how many of the switching rounds growth, growth², … have been reached."""
    return np.searchsorted(float(growth) ** np.arange(1, 18), np.arange(rounds + 1), side="right")


def _turns(random: Generator, middles: Floats, turn: Ints, points: int) -> Workload:
    """A workload of square clusters of side 0.4, centered on the x axis at `middles`.

    Each cluster has `points` sites. Round t shows all the sites of the cluster with index
    `turn[t]`.
    """
    check_size(len(turn) * points)
    labels = np.repeat(np.arange(len(middles)), points)
    # With NumPy's older generator, seed 42 gives the very clusters that the authors used.
    seeds = random.bit_generator.seed_seq
    assert isinstance(seeds, np.random.SeedSequence)
    places = np.random.RandomState(seeds.entropy).uniform(-0.2, 0.2, (len(labels), 2))
    places[:, 0] += middles[labels]
    names = cluster_names(len(middles))
    switches = np.flatnonzero(np.diff(turn)) + 1
    events = tuple(Event(int(t), f"the points switch to {names[turn[t]]}") for t in switches)
    shown = [np.arange(points) + cluster * points for cluster in turn]
    return from_sites(places, shown, labels, names, events=events)
