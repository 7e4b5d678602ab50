"""From the `odh.leaks` of rooms to their flows and rates."""
