"""Single cells: numbers, units, state labels and nuclides."""
