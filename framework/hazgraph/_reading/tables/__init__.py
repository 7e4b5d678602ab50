"""Facilities in CSV files and workbooks: a row for each item, and a dotted column for each key."""

CSV_ENDINGS = (".csv", ".tsv", ".txt")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # a spreadsheet may run text that starts so
