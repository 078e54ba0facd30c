"""Our adaptive learner: Hedge over the paper's learner and several follow-the-leader experts.

`learner.py` is the place to start. `hedge.py` chooses among the experts of `leaders.py` and
`recurrence.py`, which remember the past in `coreset.py` and `history.py`.
"""
