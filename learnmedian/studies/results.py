"""The `Study`: a design with the scores of its runs, as tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from learnmedian.studies.design import Case, Design
from learnmedian.studies.ranking import BEST, FAILED, UNSURE, Standing, mean_and_error, rank
from learnmedian.studies.scoring import Score, Scores

_MEASURES = ("ratio", "mean_loss", "cost", "moved", "seconds")


class Row(NamedTuple):
    """One case over the `seeds` that are finished, which may be none.

    By learner, `standings` rank the final ratios, `losses` has the mean loss and its error, and
    `moved` the mean distance that its centers moved.
    """

    case: Case
    seeds: int
    standings: dict[str, Standing]
    losses: dict[str, tuple[float, float]]
    moved: dict[str, float]

    @property
    def is_tested(self) -> bool:
        """Whether the seeds gave different runs, so that a difference can be tested."""
        return any(each.difference_error >= 0 for each in self.standings.values())

    @property
    def best(self) -> list[str]:
        """The learners with the lowest mean ratio: several if they tie, and none if all failed."""
        return self.having(BEST)

    def excess(self, name: str) -> float:
        """A learner's mean ratio ÷ the best learner's."""
        return self.standings[name].mean / self.standings[self.best[0]].mean

    @property
    def lead(self) -> float | None:
        """The runner-up's mean ratio ÷ the best learner's, or `None` if there is no runner-up."""
        ranked = sorted(each.mean for each in self.standings.values() if each.verdict != FAILED)
        return ranked[1] / ranked[0] if ranked[1:] else None

    @property
    def is_clear(self) -> bool:
        """Whether one learner is best, and all the others are significantly worse."""
        return len(self.best) == 1 and not self.having(UNSURE)

    def having(self, verdict: str) -> list[str]:
        """The learners with this verdict."""
        return [name for name, each in self.standings.items() if each.verdict == verdict]


@dataclass(frozen=True, eq=False)
class Study:
    """The results of a design. Some `scores` are missing if it is still running, or was stopped.

    `why_stopped` is then a sentence, or "" while it runs. `hashes` has the SHA-256 of the user's
    files, by path, from when it began.
    """

    design: Design
    scores: Scores = field(repr=False)
    why_stopped: str = ""
    hashes: Mapping[str, str] = field(default_factory=dict, repr=False)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """A `Row` for each of the design's cases."""
        return tuple(map(self._row, range(len(self.design.cases))))

    @property
    def is_complete(self) -> bool:
        """Whether every run is finished."""
        return len(self.scores) == len(self.design.cases) * len(self.design.seeds)

    @property
    def is_tested(self) -> bool:
        """Whether the seeds gave different runs in any case."""
        return any(row.is_tested for row in self.rows)

    def to_frame(self) -> pd.DataFrame:
        """A row for each run and learner. One in which the learner failed has NaN for its scores.

        The columns are workload, each varied name, seed, learner, ratio, mean_loss, cost, moved,
        seconds and each further measure.
        """
        further = list(self.design.measures)
        records = [
            (
                case,
                [
                    seed,
                    name,
                    *score[: len(_MEASURES)],
                    *(score.measured.get(n, nan) for n in further),
                ],
            )
            for case, seed, name, score in self.each_score()
        ]
        return self._frame(records, ["seed", "learner", *_MEASURES, *further])

    def curves(self) -> pd.DataFrame:
        """A row for each round of each run and learner, without the runs in which it failed.

        The columns are workload, each varied name, seed, learner, round, loss, ratio and regret.
        The last two are cumulative, and against the study's comparator, which is the best fixed
        centers unless `switches` is set.
        """
        scored = [each for each in self.each_score() if not each[3].error]
        curves = [score.curves for *_, score in scored if score.curves]
        if len(curves) < len(scored):
            raise ValueError(
                "This study has too many rounds for its curves to be kept. Run fewer seeds at a "
                "time, or take what you need from each run with measures."
            )
        frame = self._frame(
            [(case, [seed, name]) for case, seed, name, _ in scored], ["seed", "learner"]
        )
        frame = frame.loc[frame.index.repeat([len(loss) for loss, _ in curves])]
        columns: dict[str, list[Any]] = {
            "round": [np.arange(1, len(loss) + 1) for loss, _ in curves],
            "loss": [loss for loss, _ in curves],
            "ratio": [loss.cumsum() / best.cumsum() for loss, best in curves],
            "regret": [(loss - best).cumsum() for loss, best in curves],
        }
        joined = {name: np.concatenate(parts or [[]]) for name, parts in columns.items()}
        return frame.reset_index(drop=True).assign(**joined)

    def ranking(self) -> pd.DataFrame:
        """A row for each learner over all workloads and settings, with the lowest mean ratio first.

        `ratio`, `mean_loss`, `regret`, `cost`, `moved`, `changes` (of centers) and any further
        measures are means over all runs. `best` counts
        the cases in which it is best, and `failed` the runs in which it failed. A learner that
        failed has no `rank` and no means, since the runs that it survived may flatter it, and
        `error` has its first error. Runs in which every learner failed alike count for nobody.
        """
        runs = [run for _, run in sorted(self.scores.items())]
        runs = [run for run in runs if not _is_no_ones_fault(run)] or runs
        records = []
        for name in self.design.names:
            scores = [run[name] for run in runs]
            errors = [each.error for each in scores if each.error]
            numbers = pd.DataFrame([s._asdict() | dict(s.measured) for s in scores])
            own = "ratio", "mean_loss", "regret", "cost", "moved", "changes"
            columns = list(dict.fromkeys([*own, *self.design.measures]))
            means = numbers.reindex(columns=columns).astype(float).mean(skipna=False)
            counts = {"best": sum(name in row.best for row in self.rows), "failed": len(errors)}
            records.append({"learner": name, **means, **counts, "error": "".join(errors[:1])})
        frame = pd.DataFrame(records).sort_values(["failed", "ratio"], kind="stable")
        frame.insert(0, "rank", frame["ratio"].round(12).rank(method="min").astype("Int64"))
        return frame.reset_index(drop=True)

    def each_score(self) -> list[tuple[Case, int, str, Score]]:
        """(case, seed, learner, score) for every finished run, in the design's order."""
        design = self.design
        return [
            (case, seed, name, self.scores[index, seed][name])
            for index, case in enumerate(design.cases)
            for seed in design.seeds
            if (index, seed) in self.scores
            for name in design.names
        ]

    def summary(self) -> pd.DataFrame:
        """A row for each workload, varied value and learner, with statistics over the seeds.

        `ratio` and `mean_loss` are means, and `difference` is the mean of the ratio less that of
        the learner with the lowest mean, seed by seed. Each has its standard error beside it.
        `wins` counts the seeds on which no learner was better. `verdict` is "best", "behind" if
        that is significant, "unsure" if it is not, or "failed". Where the seed changes nothing,
        the errors and the wins are blank. Each further measure has its mean and its error.
        """
        records, further = [], self.design.measures
        for index, row in enumerate(self.rows):
            for name, each in row.standings.items():
                scores = [run[name].measured for run in self.runs_of(index)]
                more = [mean_and_error([s.get(n, nan) for s in scores]) for n in further]
                own = [*each[:2], *row.losses[name], *each[2:], *np.ravel(more)]
                records.append((row.case, [name, row.seeds, *own]))
        means = [n + end for n in ("ratio", "mean_loss", "difference") for end in ("", "_error")]
        columns = [name + end for name in further for end in ("", "_error")]
        frame = self._frame(records, ["learner", "seeds", *means, "wins", "verdict", *columns])
        return frame.astype({"wins": "Int64"}) if frame["wins"].isna().any() else frame

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each run in which a learner failed, with the message under `error`."""
        records = [
            (case, [seed, name, score.error])
            for case, seed, name, score in self.each_score()
            if score.error
        ]
        return self._frame(records, ["seed", "learner", "error"])

    def runs_of(self, index: int) -> list[dict[str, Score]]:
        """The finished runs of the case with this index: each learner's score, for each seed."""
        return [self.scores[key] for s in self.design.seeds if (key := (index, s)) in self.scores]

    def _row(self, index: int) -> Row:
        design, runs = self.design, self.runs_of(index)
        names = design.names if runs else ()
        standings = rank({name: [run[name].ratio for run in runs] for name in names})
        losses = {
            name: (nan, nan)
            if standings[name].verdict == FAILED
            else mean_and_error([run[name].mean_loss for run in runs])
            for name in names
        }
        moved = {name: float(np.mean([run[name].moved for run in runs])) for name in names}
        return Row(design.cases[index], len(runs), standings, losses, moved)

    def _frame(self, records: list[tuple[Case, list[Any]]], columns: list[str]) -> pd.DataFrame:
        frame = pd.DataFrame([values for _, values in records], columns=columns)
        for name in reversed(self.design.vary):
            column = [_cell(case.values, name) for case, _ in records]
            # pd.array keeps whole numbers whole beside the blanks of a workload that lacks them.
            frame.insert(0, name, pd.array(column) if None in column else column)
        frame.insert(0, "workload", [case.subject.name for case, _ in records])
        return frame


def _is_no_ones_fault(run: Mapping[str, Score]) -> bool:
    errors = {each.error for each in run.values()}
    return len(run) > 1 and len(errors) == 1 and "" not in errors


def _cell(values: dict[str, Any], name: str) -> Any:
    """A varied value for a table, in which a blank means that the workload has no such setting."""
    value = values.get(name)
    if name in values and value is None:
        return "none"
    return value.__name__ if callable(value) and hasattr(value, "__name__") else value
