"""The verdicts, with their working and their notes."""
