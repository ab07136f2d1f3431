"""The levels of a V(r) that is held on a lattice."""
