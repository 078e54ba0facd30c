"""Where a visitor's state lives: the URL, the session and the cache, and widgets bound to it."""
