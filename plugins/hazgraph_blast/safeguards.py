"""What limits the cloud of a `blast` table, and each source without it."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Safeguard
from hazgraph_blast.fuels import table_fuels
from hazgraph_blast.inputs import Source


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for node, source in facility.nodes_with(Source):
        if source.restrictor:
            condition = "Keep it fitted, and no wider than stated."
            yield Safeguard(name="restrictor", at=node, condition=condition, without=partial(evolve, restrictor=None))
        is_cap = source.inventory is not None and source.inventory != source.flammable_mass
        if is_cap and facility.derived(table_fuels)[node.id].mass == source.inventory:
            condition = f"Hold no more than {source.inventory:.4g} kg."
            yield Safeguard(name="inventory", at=node, condition=condition, without=partial(evolve, inventory=None))
