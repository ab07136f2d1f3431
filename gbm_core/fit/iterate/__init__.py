"""From the starts down to the solution that meets the measurements best."""
