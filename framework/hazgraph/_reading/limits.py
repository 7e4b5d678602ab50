"""Limits on input, far above real use. Beyond them a file is refused before much work is spent on it."""

MEGABYTE = 1_000_000
LARGEST_FILE = 100 * MEGABYTE
LARGEST_UNPACKED_WORKBOOK = 400 * MEGABYTE
DEEPEST_NESTING = 32
MOST_ENTRIES = 500_000  # of nodes, of links, and of rows in a sheet
MOST_COLUMNS = 4_000
MOST_CELLS = 20_000_000  # in a sheet
