"""Oxygen against time, for the worst rooms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.plugin import Facility, Figure, Finding, Units
from hazgraph_odh import data
from hazgraph_odh.events import OxygenLoss
from hazgraph_odh.history import History
from hazgraph_odh.model import spill_of
from hazgraph_odh.network import oxygen_share
from hazgraph_odh.working import leak_name, state_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROOMS = 6
_STYLES = (("-", "#1f3b73"), ("--", "#b3541e"), ("-.", "#2f7d5b"), (":", "#444444"))
_CAPTION = "The leaks that add most to the fatality rate or leave least oxygen, in their worst and likeliest states."


def oxygen_figures(
    facility: Facility, losses: Sequence[OxygenLoss], findings: Sequence[Finding], units: Units
) -> Iterator[Figure]:
    by_room: dict[str, list[OxygenLoss]] = {}
    for loss in losses:
        if loss.exposure.gas > 0 and facility.nodes[loss.at].volume is not None:
            by_room.setdefault(loss.at, []).append(loss)
    rooms = [each for each in findings if each.criterion == "odh.class" and each.subject in by_room]
    rooms.sort(key=lambda each: (each.verdict != "fail", each.verdict != "review", each.margin or 0.0))
    for room in rooms[:_MOST_ROOMS]:
        draw = partial(_draw, facility, room, by_room[room.subject], units)
        yield Figure(title=f"Oxygen against time in {room.subject}", draw=draw, caption=_CAPTION, size=(6.4, 4.2))


def _histories(facility: Facility, room: Finding, losses: list[OxygenLoss]) -> dict[str, tuple[History, int]]:
    leading = max(losses, key=lambda loss: (room.causes.get(loss.cause, 0.0), loss.exposure.gas))
    deepest = max([leading, *losses], key=lambda loss: loss.exposure.gas)
    found = {}
    for loss in (leading, deepest):
        spill, states = spill_of(facility, loss.cause), loss.outcome.states(loss.place)
        worst = max(states, key=lambda state: (round(state.gas, 9), state.decided)).choice
        likeliest = [int(np.argmax([option.probability for option in item.options])) for item in spill.network.items]
        for choice in (worst, likeliest):
            label = f"{leak_name(loss)}: {state_name(loss, choice)}"
            found[label] = History(spill, choice, len(choice)), loss.place
    return found


def _time_scales(history: History, place: int) -> tuple[float, float]:
    """When the room's oxygen nears its lowest, and when it has all but stopped changing."""
    times = np.geomspace(1.0, 1e7, 141)
    gas = np.array([history.at(time)[place] for time in times])
    moving = np.flatnonzero(np.abs(gas - gas[-1]) > 0.003 * gas.max())
    return float(times[np.argmax(gas >= 0.9 * gas.max())]), 1.1 * float(times[moving[-1]] if len(moving) else 60)


def _draw(facility: Facility, room: Finding, losses: list[OxygenLoss], units: Units, axes: Axes) -> None:
    histories = _histories(facility, room, losses)
    falls, spans = zip(*(_time_scales(*each) for each in histories.values()), strict=True)
    span, logarithmic = max(spans), max(spans) > 30 * min(falls)
    first = min(falls) / 30 if logarithmic else 0.0
    changes = [phase.start for history, _ in histories.values() for phase in history.phases]
    grid = np.geomspace(first, span, 240) if logarithmic else np.linspace(0.0, span, 240)
    times = np.union1d(grid, [time for time in changes if first < time < span])
    shown, unit = units.convert(times, "s")
    for (label, (history, place)), (style, colour) in zip(histories.items(), _STYLES, strict=False):
        oxygen = [100 * oxygen_share(history.at(time)[place]) for time in times]
        axes.plot(shown, oxygen, linestyle=style, color=colour, label=" " + label.replace("$", r"\$"))
    for level in (data.ALARM_OXYGEN, data.HARM_OXYGEN):
        axes.axhline(100 * level, color="0.6", linewidth=0.7, zorder=0)
    limits = axes.secondary_yaxis("right")
    limits.set_yticks([100 * data.HARM_OXYGEN, 100 * data.ALARM_OXYGEN], ["18%", "19.5%"], fontsize="small")
    axes.set_xscale("log" if logarithmic else "linear")
    axes.set(xlabel=f"Time from the start of the leak [{unit}]", ylabel="Oxygen [%]", xlim=(shown[0], shown[-1]))
    lowest, fresh = axes.get_ylim()[0], 100 * data.FRESH_OXYGEN
    bottom = lowest - 0.08 * len(histories) * (fresh - lowest)  # room for the legend
    axes.set_ylim(bottom, fresh + 0.4)
    axes.set_yticks([tick for tick in axes.get_yticks() if max(0.0, bottom) <= tick <= fresh])
    axes.legend(fontsize="small", loc="lower left", frameon=False)
