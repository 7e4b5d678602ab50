"""Screens and arrestors, and each link without them."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Safeguard
from hazgraph_embers.inputs import Barriers

_CONDITION = "Keep it in its place, intact and with no gap around it."


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for link, table in facility.links_with(Barriers):
        for key, name in (("screens", "screen"), ("arrestors", "spark arrestor")):
            if getattr(table, key):
                yield Safeguard(name=name, at=link, condition=_CONDITION, without=partial(evolve, **{key: ()}))
