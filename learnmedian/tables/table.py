"""What a workload remembers of its table, so that results can go back in the table's terms."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from learnmedian._base import Floats, Ints


@dataclass(frozen=True, eq=False)
class Table:
    """The rows behind a workload, and how they were read.

    Attributes:
        rounds: each row's round before any were joined, or -1 if it was skipped.
        points: the rows that were not skipped, as the workload sees them.
        choices: the arguments of `read_table` that repeat this reading without a guess.
        numbers: the values that were read from the coordinate and weight columns.
        warnings: those of the workload's notes that call for a second look.
        uneven: whether the coordinates are on very different scales.
    """

    cells: pd.DataFrame
    rounds: Ints
    points: Floats
    choices: dict[str, Any]
    numbers: dict[str, Floats]
    warnings: tuple[str, ...]
    uneven: bool
    offset: Floats
    scale: Floats
    longitudes_to_360: bool

    def restore(self, points: Floats) -> Floats:
        """Points of the workload in the table's own units."""
        if self.choices.get("standardise"):
            # Twelve digits give back the values that were read, without the scaling's noise.
            digits = 11 - np.floor(np.log10(np.abs(self.offset) + self.scale)).astype(int)
            values = points * self.scale + self.offset
            return np.column_stack([np.round(v, d) for v, d in zip(values.T, digits, strict=True)])
        if self.longitudes_to_360:
            east = points[:, 1]
            return np.column_stack(
                [points[:, 0], np.where(east < 0, np.round(east + 360, 11), east)]
            )
        return points
