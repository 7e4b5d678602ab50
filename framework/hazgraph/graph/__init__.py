"""The walks that plugins need. Each takes plain ids and numbers, and none lists paths."""

from hazgraph.graph._neighbours import Neighbours
from hazgraph.graph._reach import Bounds, Spread
from hazgraph.graph._routes import Route, fastest_route, fastest_routes
from hazgraph.graph._transport import Transport

__all__ = ["Bounds", "Neighbours", "Route", "Spread", "Transport", "fastest_route", "fastest_routes"]
