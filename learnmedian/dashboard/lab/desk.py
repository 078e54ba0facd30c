"""One visitor's work in the Drift lab: the sketch, what is selected, and the way back."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from learnmedian.dashboard.lab.gestures import Clock, perform
from learnmedian.dashboard.lab.sketch import Sketch
from learnmedian.dashboard.player.inbox import Message
from learnmedian.workloads.scenario import Scenario

_UNDO_STEPS = 100


@dataclass
class Desk:
    """It lives in the session. The link is still the scenario's home, and `adopt` follows it."""

    sketch: Sketch
    past: deque[Sketch] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    future: list[Sketch] = field(default_factory=list)
    selected: str | None = None
    problem: str = ""
    """Why the last edit was refused."""
    edition: int = 0
    """Counts the changes that did not come from the sidebar's fields, which are then made anew."""
    seed: int = 0
    clock: Clock = field(default_factory=Clock)

    def adopt(self, scenario: Scenario, preset: str) -> None:
        """Take up the link's scenario. The browser's Back and Forward count as Undo and Redo."""

        def is_it(sketch: Sketch) -> bool:
            return (sketch.scenario, sketch.preset) == (scenario, preset)

        if is_it(self.sketch):
            return
        self.edition += 1
        if self.past and is_it(self.past[-1]):
            self._retrace("undo")
        elif self.future and is_it(self.future[-1]):
            self._retrace("redo")
        else:
            self._keep(Sketch.of(scenario, preset))

    def edit(self, change: Callable[[Sketch], Sketch]) -> None:
        """Make a change. One that is refused leaves all as it was."""
        try:
            changed = change(self.sketch)
        except ValueError as error:
            self.problem = f"{error} The scenario is unchanged."
            return
        if changed.scenario != self.sketch.scenario:
            self._keep(changed)

    def _keep(self, changed: Sketch) -> None:
        self.past.append(self.sketch)
        self.future.clear()
        self.sketch, self.problem = changed, ""

    def _retrace(self, way: str) -> None:
        source, sink = (self.past, self.future) if way == "undo" else (self.future, self.past)
        if source:
            sink.append(self.sketch)
            self.sketch = source.pop()

    def take(self, gesture: Message) -> dict[str, Any]:
        """Act on a message from lab.js, and give the settings that change with it."""
        before, self.problem = self.sketch, ""
        if gesture["do"] in ("undo", "redo"):
            self._retrace(gesture["do"])
        else:
            self.selected = gesture.get("id")
            if gesture["do"] != "select":
                self.edit(lambda sketch: perform(sketch, gesture, self.seed, self.clock))
        if self.sketch is before:
            return {}
        self.edition += 1
        same_length = before.scenario["rounds"] == self.sketch.scenario["rounds"]
        is_blank = not self.sketch.scenario["clusters"]
        return self.sketch.link | {
            "round": gesture["round"] if same_length and not is_blank else None
        }
