"""The player: its reel of figures, its script and styles, and its two hosts."""
