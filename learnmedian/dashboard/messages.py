"""What the browser sends to the server."""

from typing import Any

Message = dict[str, Any]
"""A visitor's action, sent by the browser: its kind under "do", such as "click", and details."""
