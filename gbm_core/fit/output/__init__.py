"""From a solution to what the user reads."""
