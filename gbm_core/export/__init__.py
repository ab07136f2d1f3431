"""Results out: records, links, snippets, CSV and tables."""
