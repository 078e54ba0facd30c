"""A student's file, for the tests that name a learner on the command line."""

from dataclasses import dataclass


@dataclass
class Mine:
    k: int

    def partial_fit(self, X):
        print("Students print things.")
        self.cluster_centers_ = X[: self.k]


class Last(Mine):
    def partial_fit(self, X):
        self.cluster_centers_ = X[-self.k :]


class Fussy(Mine):
    def partial_fit(self, X):
        self.cluster_centers_ = X[: self.k] if self.k < 4 else X[99]


leader = Mine
