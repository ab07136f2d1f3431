"""All that makes the 95% band. `band` puts it together, and lists its parts."""
