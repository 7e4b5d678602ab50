"""Oxygen against time, for the worst rooms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.limits import tie_break
from hazgraph.plugin import Facility, Figure, Finding, Units
from hazgraph_odh import data
from hazgraph_odh.data import oxygen_share
from hazgraph_odh.findings.working import failed_names
from hazgraph_odh.model import OxygenLoss
from hazgraph_odh.rooms.history import History

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROOMS = 6
_STYLES = (("-", "#1f3b73"), ("--", "#b3541e"), ("-.", "#2f7d5b"), (":", "#444444"))
_LONGEST_NAME = 16  # characters, so that two columns of the legend fit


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
        shown = _shown(room, by_room[room.subject])
        draw, caption = partial(_draw, shown, units), _caption(shown)
        yield Figure(
            title=f"Oxygen against time in {room.subject}",
            draw=draw,
            caption=caption,
            size=(6.4, 4.2),
        )


def _shown(room: Finding, losses: list[OxygenLoss]) -> list[OxygenLoss]:
    losses = [
        loss for loss in losses if not loss.setting or any(f": {loss.setting}." in each for each in room.assumptions)
    ] or losses
    leading = max(losses, key=lambda loss: (room.causes.get(loss.cause, 0.0), loss.exposure.gas))
    deepest = max([leading, *losses], key=lambda loss: loss.exposure.gas)
    return [leading] if deepest is leading else [leading, deepest]


def _caption(shown: list[OxygenLoss]) -> str:
    first, *others = (loss.name for loss in shown)
    if not others:
        return f"The leak {first} leads the fatality rate and leaves least oxygen. Its worst and likeliest states."
    return (
        f"A, {first}, leads the fatality rate. B, {others[0]}, leaves least oxygen. Their worst and likeliest states."
    )


def _short(name: str) -> str:
    name = name.replace("_", " ")
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _state(failed: list[str]) -> str:
    if len(failed) > 1:
        return f"{len(failed)} failures"
    return f"{_short(failed[0]) if failed else 'nothing'} failed"


def _histories(shown: list[OxygenLoss]) -> dict[str, tuple[History, int]]:
    found: dict[str, tuple[History, int]] = {}
    for letter, loss in zip(("A, ", "B, ") if len(shown) > 1 else ("",), shown, strict=True):
        spill, states = loss.scenario.spill(loss.plant, loss.air), loss.outcome.states(loss.place)
        worst = max(states, key=lambda state: (tie_break(state.gas), state.decided)).choice
        likeliest = [int(np.argmax([option.probability for option in item.options])) for item in spill.network.items]
        for choice in (worst, likeliest):
            leak = _short(loss.scenario.name.partition("/")[0].rpartition(".")[2])
            label = f"{letter}{leak}: {_state(failed_names(loss, choice))}"
            found.setdefault(label, (History(spill, choice), loss.place))
    return found


def _time_scales(history: History, place: int) -> tuple[float, float]:
    """When the room's oxygen nears its lowest, and when it has all but stopped changing."""
    times = np.geomspace(1.0, 1e7, 141)
    gas = np.array([history.at(time)[place] for time in times])
    moving = np.flatnonzero(np.abs(gas - gas[-1]) > 0.003 * gas.max())
    return float(times[np.argmax(gas >= 0.9 * gas.max())]), 1.1 * float(times[moving[-1]] if len(moving) else 60)


def _draw(losses: list[OxygenLoss], units: Units, axes: Axes) -> None:
    histories = _histories(losses)
    falls, spans = zip(*(_time_scales(*each) for each in histories.values()), strict=True)
    span, logarithmic = max(spans), max(spans) > 30 * min(falls) > 30  # a rupture takes no time to fall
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
    axes.set_ylim(max(axes.get_ylim()[0], -0.2), 100 * data.FRESH_OXYGEN + 0.4)
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
