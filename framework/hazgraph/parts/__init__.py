"""How often parts leak, and through what holes: the tables of Fermilab, Sandia and the Purple Book."""

from hazgraph.parts._modes import STORES, FailureMode, chosen_modes, failure_modes, leak_rate

__all__ = ["STORES", "FailureMode", "chosen_modes", "failure_modes", "leak_rate"]
