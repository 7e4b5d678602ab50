"""From a facility to its findings."""
