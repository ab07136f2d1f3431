"""The page's state, and the work in the background that belongs to it."""
