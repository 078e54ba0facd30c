"""Where a visitor's state lives: the link, the session and the cache, and widgets bound to it."""
