"""From the flags that `run` and `plan` share to the arguments of `read_table`."""

import argparse
from typing import Any

from learnmedian.tables.files import Opening
from learnmedian.tables.reader import Choices


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given, as arguments of `read_table`."""
    values = {name: getattr(arguments, name) for name in (*Choices._fields, *Opening._fields)}
    return {name: value for name, value in values.items() if value is not None}
