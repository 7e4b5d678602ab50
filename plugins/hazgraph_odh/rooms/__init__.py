"""Where released gas goes, and its course in one state of the equipment."""
