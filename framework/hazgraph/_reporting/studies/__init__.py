"""Each study as text, as JSON and as a table."""
