"""Degrees as people write them: with minutes and seconds, or a letter of the compass."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from learnmedian._base import Floats

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?i)^\s*(?P<before>[NSEW]?)\s*(?P<sign>[-−+]?)\s*(?P<degrees>{_PART})"
    rf"(?:\s*(?:deg|[°º˚d:\s-])\s*(?P<minutes>{_PART})"
    rf"(?:\s*(?:min|['′’m:\s-])\s*(?P<seconds>{_PART}))?)?"
    r"""\s*(?:deg|min|sec|''|′′|’’|[°º˚'′’"″”m]|(?-i:s))?\s*(?P<after>[NSEW]?)\s*$"""
)


def extract(text: pd.Series, pattern: str) -> pd.DataFrame:
    """A column for each named group, missing where a cell does not match. Arrow's is quick."""
    found = pc.extract_regex(pa.chunked_array(pa.array(text)), pattern)
    groups = (
        pa.table([found], ["group"]).flatten().rename_columns([each.name for each in found.type])
    )
    return groups.to_pandas().astype("str").set_axis(text.index)


def decimals(text: pd.Series) -> Floats:
    """Numbers that a pattern has let through, with either decimal mark. Empty ones are NaN."""
    plain = text.mask(text == "").str.replace(",", ".").str.replace("−", "-")
    return np.array(pa.array(plain).cast(pa.float64()).to_numpy(zero_copy_only=False))


def read_angles(text: pd.Series) -> tuple[Floats, pd.Series]:
    """Signed degrees, NaN where a cell is none, and each cell's letter of the compass."""
    parts = extract(text, _ANGLE)
    minutes, seconds = (np.nan_to_num(decimals(parts[name])) for name in ("minutes", "seconds"))
    degrees = decimals(parts["degrees"]) + minutes / 60 + seconds / 3600
    letter = (parts["before"] + parts["after"]).fillna("").str.upper()
    degrees[(minutes > 60) | (seconds > 60) | (letter.str.len() > 1).to_numpy()] = np.nan
    is_negative = (parts["sign"].isin(["-", "−"]) | letter.isin(["S", "W"])).to_numpy()
    return np.where(is_negative, -degrees, degrees), letter
