"""Röhrl's least-squares baseline, which the paper compares its method with."""
