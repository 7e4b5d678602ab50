"""`odh.oxygen`: a room's lowest oxygen against a stated least share."""

from collections.abc import Sequence

from hazgraph.limits import exceeds, tie_break
from hazgraph.plugin import Chains, Facility, Finding, Limit, Quantity, Step
from hazgraph_odh import data
from hazgraph_odh.data import oxygen_share
from hazgraph_odh.findings.notes import room_notes
from hazgraph_odh.findings.working import Share


def oxygen_finding(facility: Facility, at: str, least: float, shares: Sequence[Share], chains: Chains) -> Finding:
    rare = chains.negligible(share.loss.cause for share in shares)
    # A leak of its own with a rate of 0 is still a leak that the file describes.
    losses = [share.loss for share in shares if share.loss.cause not in rare]
    worst = max(losses, key=lambda loss: (tie_break(loss.exposure.gas), loss.name), default=None)
    gas = worst.exposure.gas if worst else 0.0
    fails = exceeds(least, oxygen := oxygen_share(gas))
    notes = room_notes(facility, at, losses)
    return Finding(
        criterion="odh.oxygen",
        subject=at,
        verdict="fail" if fails else "pass",
        values={"min_oxygen": Quantity(oxygen)},
        limit=Limit("min_oxygen", least, "min"),
        summary=f"With {worst.name}, oxygen falls to {oxygen:.1%}, against {least:.1%}."
        if worst
        else "No leak reaches this room.",
        advice="Hold less, restrict the flow, or add ventilation that needs no fan." if fails else "",
        working=[
            Step("greatest share of gas x", gas, "", "of any leak in any state of the equipment: see odh.class"),
            Step("min oxygen", oxygen, "", f"{data.FRESH_OXYGEN:g} (1 − x)"),
        ],
        assumptions=[*notes.assumptions, "Every fan, monitor and valve that can fail is taken to have failed."],
        source="The least share of oxygen that the file states.",
        causes={worst.cause: 1.0} if worst else {},
    )
