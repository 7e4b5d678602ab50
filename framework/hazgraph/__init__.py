"""Assess the hazards of a whole facility, described once as a graph."""

from hazgraph._engine.airflow import airflow
from hazgraph._engine.assessment import Assessment, assess
from hazgraph._engine.variants import vary
from hazgraph._engine.verification import verify
from hazgraph._hooks.discovery import load_plugins
from hazgraph._hooks.registry import Plugins
from hazgraph._model.errors import HazgraphError, InputError, PluginError
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding
from hazgraph._model.version import __version__
from hazgraph._reading.examples import example
from hazgraph._reading.facilities import build, from_networkx, load
from hazgraph._reading.schema import schema
from hazgraph._reporting import notebook as _notebook  # noqa: F401 (it registers how results show)
from hazgraph._reporting.forms import export, render
from hazgraph._reporting.pictures import Picture, figures
from hazgraph._reporting.report import report
from hazgraph._reporting.results import load_result
from hazgraph._reporting.saving import save, to_networkx
from hazgraph._studies.comparing import Comparison, compare
from hazgraph._studies.optimizing import Optimum, optimize
from hazgraph._studies.solving import Solution, solve
from hazgraph._studies.sweeping import Sweep, sweep
from hazgraph._studies.uncertainty import Uncertainty, uncertainty
from hazgraph._studies.workers import Workers

__all__ = [
    "Assessment",
    "Comparison",
    "Facility",
    "Finding",
    "HazgraphError",
    "InputError",
    "Optimum",
    "Picture",
    "PluginError",
    "Plugins",
    "Solution",
    "Sweep",
    "Uncertainty",
    "Workers",
    "__version__",
    "airflow",
    "assess",
    "build",
    "compare",
    "example",
    "export",
    "figures",
    "from_networkx",
    "load",
    "load_plugins",
    "load_result",
    "optimize",
    "render",
    "report",
    "save",
    "schema",
    "solve",
    "sweep",
    "to_networkx",
    "uncertainty",
    "vary",
    "verify",
]
