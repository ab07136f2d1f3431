"""Results → figures as plain data, which `chart` draws on the page and `drawing` into files."""
