"""The first guesses at V(r)."""
