"""`changes` and its table."""

import html

import pandas as pd

from learnmedian.api.arguments import check_workload
from learnmedian.change_points import words
from learnmedian.change_points.detection import timeline_of
from learnmedian.workloads.workload import Workload


class Changes(pd.DataFrame):
    """A DataFrame that shows `attrs["summary"]` above its rows, and alone if there are none."""

    def __repr__(self) -> str:
        return str(self.attrs.get("summary", "")) + (f"\n{super().__repr__()}" if len(self) else "")

    def _repr_html_(self) -> str:
        rows = (super()._repr_html_() or "") if len(self) else ""
        return f"<p>{html.escape(self.attrs.get('summary', ''))}</p>{rows}"


def changes(workload: Workload) -> pd.DataFrame:
    """When the demand changed: a row for each change that is significant and not slight.

    `round` is its first round, as an index into `workload.rounds`, and `until` its last: the same
    if it is abrupt, and later for a stretch of drift. `when` has their dates. `size` is how much
    more the demand on one side costs from the other side's centers than from its own, so 0.5 is
    50%.

    `attrs` has the `summary` in words, the `period` of any cycle in rounds, and the index of any
    `odd_round` that outweighs the rest. The last two may be `None`.

    >>> from learnmedian import make_workload
    >>> changes(make_workload("sudden-jump")).attrs["summary"]
    'The demand changed in round 50 and in round 110.'
    """
    check_workload(workload, "changes")
    timeline = timeline_of(workload)
    table = Changes(words.table(workload, timeline.changes))
    table.attrs = {
        "summary": " ".join(words.sentences(workload)),
        "period": timeline.period or None,
        "odd_round": timeline.odd and timeline.odd[0],
    }
    return table
