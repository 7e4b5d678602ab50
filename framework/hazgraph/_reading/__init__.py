"""From files to a checked `Facility`."""
