"""Python's end of outbox.js, which passes each message from the browser on just once."""

import secrets
import threading
from collections.abc import Callable
from typing import Any

Message = dict[str, Any]
"""What the visitor did: its kind under "do", and any details."""


class Inbox:
    """The last message that was heard from one player, in one session."""

    def __init__(self) -> None:
        self._sender, self._number, self._session = "", 0, secrets.token_hex(4)
        self._lock = threading.Lock()  # a run that is being stopped overlaps with the next

    @property
    def heard(self) -> dict[str, object]:
        """The acknowledgement. It differs from session to session, so that a new one is noticed."""
        return {"sender": self._sender, "number": self._number, "session": self._session}

    def receive(self, letter: dict[str, Any], take: Callable[[Message], None]) -> None:
        """Hand over what is new. `take` must not call Streamlit, which may stop a run there."""
        with self._lock:
            if letter["sender"] != self._sender:
                self._sender, self._number = letter["sender"], 0
            for each in letter["waiting"]:
                if each["number"] > self._number:
                    self._number = each["number"]
                    take(each["message"])
