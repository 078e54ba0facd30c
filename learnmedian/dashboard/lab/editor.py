"""The Drift lab's editor: the current document, the selection, and undo and redo."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.gestures import RoundMap, perform
from learnmedian.dashboard.lab.steering import Steering
from learnmedian.dashboard.messages import Message
from learnmedian.workloads.scenarios.schema import Scenario

_UNDO_STEPS = 100


@dataclass
class Editor:
    """One visitor's editor, kept in the session. `adopt` keeps it in step with the URL."""

    document: Document
    past: deque[Document] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    future: list[Document] = field(default_factory=list)
    selected: str | None = None
    problem: str = ""
    """Why the last edit was refused."""
    revision: int = 0
    """Counts the changes that did not come from the sidebar's fields, which are then made anew."""
    seed: int = 0
    round_map: RoundMap = field(default_factory=RoundMap)
    is_grabbed: bool = False
    """Whether the last gesture asks the page to put off the optima, since steering has begun."""
    steering: Steering | None = None

    def adopt(self, scenario: Scenario, preset: str) -> None:
        """Switch to the scenario that the URL holds, if it is not the current one.

        `preset` is its name if it is built in, and else "". The browser's Back and Forward count as
        Undo and Redo.
        """

        def is_it(document: Document) -> bool:
            return (document.scenario, document.preset) == (scenario, preset)

        if is_it(self.document):
            return
        self.revision += 1
        if self.past and is_it(self.past[-1]):
            self._retrace("undo")
        elif self.future and is_it(self.future[-1]):
            self._retrace("redo")
        else:
            self._keep(Document.of(scenario, preset))

    def edit(self, change: Callable[[Document], Document]) -> None:
        """Replace the document by `change(document)`, as a step that can be undone.

        If `change` raises a `ValueError`, the document stays and `problem` gets the message.
        """
        try:
            changed = change(self.document)
        except ValueError as error:
            self.problem = f"{error} The scenario is unchanged."
            return
        if changed.scenario != self.document.scenario:
            self._keep(changed)

    def _keep(self, changed: Document) -> None:
        self.past.append(self.document)
        self.future.clear()
        self.document, self.problem = changed, ""

    def _retrace(self, way: str) -> None:
        source, sink = (self.past, self.future) if way == "undo" else (self.future, self.past)
        if source:
            sink.append(self.document)
            self.document = source.pop()

    def take(self, gesture: Message) -> dict[str, Any]:
        """Handle a gesture from lab.js, and return the query parameters to change in the URL."""
        before, self.problem = self.document, ""
        if self.steering:
            self.steering.end()
        self.steering, self.is_grabbed = None, gesture["do"] == "grab"
        if gesture["do"] in ("undo", "redo"):
            self._retrace(gesture["do"])
        else:
            self.selected = gesture.get("id")
            if gesture["do"] not in ("select", "grab"):
                self.edit(lambda document: perform(document, gesture, self.seed, self.round_map))
        if self.document is before:
            return {}
        self.revision += 1
        same_length = before.scenario["rounds"] == self.document.scenario["rounds"]
        is_blank = not self.document.scenario["clusters"]
        return self.document.link | {
            "round": gesture["round"] if same_length and not is_blank else None
        }
