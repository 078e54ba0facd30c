"""Many runs that answer one question.

`subjects.py` and `design.py` say what to run. `running.py` runs it, with users' learners in
`isolation.py`, and `scoring.py` turns each run into numbers. `results.py` and `ranking.py` compare
the learners. `words.py`, `headline.py`, `notes.py`, `tables.py`, `manifest.py` and `exports.py`
report on them. `search.py` looks for a hard case.
"""
