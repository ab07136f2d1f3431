"""All that makes the 95% band."""
