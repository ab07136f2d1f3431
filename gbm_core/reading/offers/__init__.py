"""The ways to read a table whose header does not tell: those that make a spectrum of its numbers.

The whole numbers are tried in each role that their names allow, against each column that could hold
the values. A trial passes if energies rise with v and J, or if lines follow a molecule's series.
"""

from .trials import offers_for, plainest

__all__ = ["offers_for", "plainest"]
