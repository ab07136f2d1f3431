"""From bytes to a table of cells, and what its comments state."""
