"""The public functions that compute, and their results, which can describe and save themselves.

Figures are imported only when one is asked for, so that the library starts without Plotly.
"""

from learnmedian.api.drift import changes
from learnmedian.api.plans import Answer, plan
from learnmedian.api.runs import Replay, Result, replay, run
from learnmedian.api.studies import HardScenario, Results, stress, study

__all__ = [
    "Answer",
    "HardScenario",
    "Replay",
    "Result",
    "Results",
    "changes",
    "plan",
    "replay",
    "run",
    "stress",
    "study",
]
