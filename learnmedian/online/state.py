"""A learner's memory as plain values: dicts, lists, numbers, text and arrays."""

from typing import Any, ClassVar

import numpy as np


class Stateful:
    """Can hand over the attributes named in `STATE`, and take them up again in a new instance.

    Those names, without their underscores, are the format of saved models. So a change to them
    needs a new `VERSION` and a migration, in `pickles.py`.
    """

    STATE: ClassVar[tuple[str, ...]] = ()

    def state(self) -> dict[str, Any]:
        """All that it has learned. Arrays are not copied."""
        return {name.lstrip("_"): _plain(getattr(self, name)) for name in self.STATE}

    def restore(self, state: dict[str, Any]) -> None:
        """Take up a `state`, in a new instance with the same settings."""
        for name in self.STATE:
            blank, saved = getattr(self, name), state[name.lstrip("_")]
            if isinstance(blank, Stateful):
                if saved is not None:  # an earlier format may not have had this part
                    blank.restore(saved)
            elif isinstance(blank, list) and blank:  # of parts that are stateful themselves
                for part, own in zip(blank, saved, strict=True):
                    part.restore(own)
            elif isinstance(blank, np.random.Generator):
                blank.bit_generator.state = saved
            else:
                setattr(self, name, _own(saved))


def _plain(value: Any) -> Any:
    if isinstance(value, Stateful):
        return value.state()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.bit_generator.state if isinstance(value, np.random.Generator) else value


def _own(value: Any) -> Any:
    """A copy, since joblib hands over read-only arrays and learners change some in place."""
    if isinstance(value, list):
        return [_own(item) for item in value]
    return np.array(value, order="C") if isinstance(value, np.ndarray) else value
