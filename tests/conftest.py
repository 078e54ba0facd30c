import os
import sys

import pytest

# Test processes already fill the cores, and thread pools that spin against each other are slow.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def own_import_path(monkeypatch):
    """Loading a user's learner adds its folder to `sys.path`, which no later test should see."""
    monkeypatch.setattr(sys, "path", sys.path.copy())


@pytest.fixture
def short_search(monkeypatch):
    """`stress` with a budget of a second or two."""
    from learnmedian.studies import search

    monkeypatch.setattr(search, "BUDGET", search.Budget(8, 1, 3, 2, 2))
    monkeypatch.setattr(search, "FRESH_SEEDS", 3)
