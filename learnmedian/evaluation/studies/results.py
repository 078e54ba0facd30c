"""The `Study`: a design with the scores of its runs, as tables."""

from dataclasses import dataclass, field
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

import pandas as pd

from learnmedian.evaluation.studies.design import Case, Design
from learnmedian.evaluation.studies.ranking import BEST, FAILED, Standing, mean_and_error, rank
from learnmedian.evaluation.studies.scoring import Scores

_MEASURES = ("ratio", "mean_loss", "cost", "moved", "seconds")


class Row(NamedTuple):
    """One case over the `seeds` that are finished, which may be none.

    By learner, `standings` rank the final ratios, and `losses` has the mean loss and its error.
    """

    case: Case
    seeds: int
    standings: dict[str, Standing]
    losses: dict[str, tuple[float, float]]

    @property
    def best(self) -> list[str]:
        """The learners with the lowest mean ratio: several if they tie, and none if all failed."""
        return self.having(BEST)

    def excess(self, name: str) -> float:
        """A learner's mean ratio ÷ the best learner's."""
        return self.standings[name].mean / self.standings[self.best[0]].mean

    def having(self, verdict: str) -> list[str]:
        """The learners with this verdict."""
        return [name for name, each in self.standings.items() if each.verdict == verdict]


@dataclass(frozen=True, eq=False)
class Study:
    """The results of a design. While a page is still running it, some `scores` are missing."""

    design: Design
    scores: Scores = field(repr=False)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """A `Row` for each of the design's cases."""
        return tuple(map(self._row, range(len(self.design.cases))))

    @property
    def is_complete(self) -> bool:
        """Whether every run is finished."""
        return len(self.scores) == len(self.design.cases) * self.design.seeds

    def to_frame(self) -> pd.DataFrame:
        """A row for each run and learner. One in which the learner failed has NaN for its scores.

        The columns are workload, each varied name, seed, learner, ratio, mean_loss, cost, moved and
        seconds.
        """
        records = [
            (self.design.cases[index], [seed, name, *by_name[name][: len(_MEASURES)]])
            for (index, seed), by_name in sorted(self.scores.items())
            for name in self.design.names
        ]
        return self._frame(records, ["seed", "learner", *_MEASURES])

    def summary(self) -> pd.DataFrame:
        """A row for each workload, varied value and learner, with statistics over the seeds.

        `ratio` and `mean_loss` are means, and `difference` is the mean of the ratio less that of
        the learner with the lowest mean, seed by seed. Each has its standard error beside it.
        `wins` counts the seeds on which no learner was better. `verdict` is "best", "behind" if
        that is sure, "unsure" if it is not, or "failed".
        """
        records = [
            (case, [name, seeds, *each[:2], *losses[name], *each[2:]])
            for case, seeds, standings, losses in self.rows
            for name, each in standings.items()
        ]
        means = [n + end for n in ("ratio", "mean_loss", "difference") for end in ("", "_error")]
        return self._frame(records, ["learner", "seeds", *means, "wins", "verdict"])

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each run in which a learner failed, with the message under `error`."""
        records = [
            (self.design.cases[index], [seed, name, score.error])
            for (index, seed), by_name in sorted(self.scores.items())
            for name, score in by_name.items()
            if score.error
        ]
        return self._frame(records, ["seed", "learner", "error"])

    def _row(self, index: int) -> Row:
        design = self.design
        runs = [self.scores[key] for s in range(design.seeds) if (key := (index, s)) in self.scores]
        names = design.names if runs else ()
        standings = rank({name: [run[name].ratio for run in runs] for name in names})
        losses = {
            name: (nan, nan)
            if standings[name].verdict == FAILED
            else mean_and_error([run[name].mean_loss for run in runs])
            for name in names
        }
        return Row(design.cases[index], len(runs), standings, losses)

    def _frame(self, records: list[tuple[Case, list[Any]]], columns: list[str]) -> pd.DataFrame:
        frame = pd.DataFrame([values for _, values in records], columns=columns)
        for name in reversed(self.design.vary):
            column = [_cell(case.values, name) for case, _ in records]
            # pd.array keeps whole numbers whole beside the blanks of a workload that lacks them.
            frame.insert(0, name, pd.array(column) if None in column else column)
        frame.insert(0, "workload", [case.subject.name for case, _ in records])
        return frame


def _cell(values: dict[str, Any], name: str) -> Any:
    """A varied value for a table, in which a blank means that the workload has no such setting."""
    return "none" if name in values and values[name] is None else values.get(name)
