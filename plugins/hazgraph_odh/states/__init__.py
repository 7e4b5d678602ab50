"""The sum over the states of the equipment."""
