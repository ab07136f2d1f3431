"""The steps that all forms share: from rows to values, and the checks on them."""
