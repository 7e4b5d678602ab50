"""What a plugin imports, with `hazgraph.air`, `.graph`, `.limits`, `.parts` and `.substances`."""

from hazgraph._hooks.declarations import Check, Figure, Importer, Plugin
from hazgraph._hooks.discovery import holdings
from hazgraph._hooks.specs import hookimpl
from hazgraph._model.airways import AirMover, LinkFan, Ventilation
from hazgraph._model.chains import Chains, Likelihood
from hazgraph._model.contents import Contents, Leak, PartModes, PartsList
from hazgraph._model.devices import Cause, Device, Valve
from hazgraph._model.display import Units
from hazgraph._model.doubts import Doubt, Reading
from hazgraph._model.elements import Link, Node, Site
from hazgraph._model.errors import InputError, Problem, refuse, unknown
from hazgraph._model.events import (
    Batch,
    BlastLoad,
    Effect,
    Escalation,
    Event,
    Fire,
    Initiator,
    LossOfContainment,
    VapourCloudExplosion,
)
from hazgraph._model.facility import Facility
from hazgraph._model.fields import (
    HOUR,
    YEAR,
    Amount,
    Area,
    Density,
    Distance,
    Duration,
    Frequency,
    Length,
    LinkId,
    Mass,
    MassFlow,
    NodeId,
    Positive,
    Pressure,
    Probability,
    Quantity,
    Ref,
    Speed,
    Temperature,
    Unit,
    Verdict,
    Volume,
    VolumeFlow,
)
from hazgraph._model.findings import Finding, Limit
from hazgraph._model.measures import Measure
from hazgraph._model.releases import CONTINUOUS, Course, Hazard, Holding, Judged, Release, RoomGas, may_be_continuous
from hazgraph._model.safeguards import Safeguard
from hazgraph._model.stocks import AGREEMENT, Stock
from hazgraph._model.working import Step, Table

__all__ = [
    "AGREEMENT",
    "CONTINUOUS",
    "HOUR",
    "YEAR",
    "AirMover",
    "Amount",
    "Area",
    "Batch",
    "BlastLoad",
    "Cause",
    "Chains",
    "Check",
    "Contents",
    "Course",
    "Density",
    "Device",
    "Distance",
    "Doubt",
    "Duration",
    "Effect",
    "Escalation",
    "Event",
    "Facility",
    "Figure",
    "Finding",
    "Fire",
    "Frequency",
    "Hazard",
    "Holding",
    "Importer",
    "Initiator",
    "InputError",
    "Judged",
    "Leak",
    "Length",
    "Likelihood",
    "Limit",
    "Link",
    "LinkFan",
    "LinkId",
    "LossOfContainment",
    "Mass",
    "MassFlow",
    "Measure",
    "Node",
    "NodeId",
    "PartModes",
    "PartsList",
    "Plugin",
    "Positive",
    "Pressure",
    "Probability",
    "Problem",
    "Quantity",
    "Reading",
    "Ref",
    "Release",
    "RoomGas",
    "Safeguard",
    "Site",
    "Speed",
    "Step",
    "Stock",
    "Table",
    "Temperature",
    "Unit",
    "Units",
    "Valve",
    "VapourCloudExplosion",
    "Ventilation",
    "Verdict",
    "Volume",
    "VolumeFlow",
    "holdings",
    "hookimpl",
    "may_be_continuous",
    "refuse",
    "unknown",
]
