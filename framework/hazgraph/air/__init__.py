"""Pressures and air flows in each state of the fans and doors, and how a gas mixes through them over time."""

from hazgraph.air._air import Air, Flows
from hazgraph.air._curves import OneRoom, Sampled
from hazgraph.air._exponential import Transients
from hazgraph.air._fans import Fan, beside_its_ducts
from hazgraph.air._layers import buoyancy, is_stirred, layer_share, pit_share
from hazgraph.air._marching import MOST_DENSE, follow, follow_buoyant, settle
from hazgraph.air._mixing import OUTDOORS, Streams, through_flow
from hazgraph.air._network import Network, Setting, Solution, air_density
from hazgraph.air._settings import worst_findings
from hazgraph.air._ways import floor_of

__all__ = [
    "MOST_DENSE",
    "OUTDOORS",
    "Air",
    "Fan",
    "Flows",
    "Network",
    "OneRoom",
    "Sampled",
    "Setting",
    "Solution",
    "Streams",
    "Transients",
    "air_density",
    "beside_its_ducts",
    "buoyancy",
    "floor_of",
    "follow",
    "follow_buoyant",
    "is_stirred",
    "layer_share",
    "pit_share",
    "settle",
    "through_flow",
    "worst_findings",
]
