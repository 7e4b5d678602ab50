"""Assess the hazards of a whole facility, described once as a graph."""

from hazgraph._engine.assessment import Assessment, assess
from hazgraph._engine.variants import vary
from hazgraph._hooks.discovery import load_plugins
from hazgraph._hooks.registry import Plugins
from hazgraph._model.errors import HazgraphError, InputError, PluginError
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding
from hazgraph._model.version import __version__
from hazgraph._reading.examples import example
from hazgraph._reading.facilities import build, from_networkx, load

__all__ = [
    "Assessment",
    "Facility",
    "Finding",
    "HazgraphError",
    "InputError",
    "PluginError",
    "Plugins",
    "__version__",
    "assess",
    "build",
    "example",
    "from_networkx",
    "load",
    "load_plugins",
    "vary",
]
