"""Which way each release is summed over its states."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from attrs import field, frozen

from hazgraph_odh import data
from hazgraph_odh.inputs import Settings
from hazgraph_odh.rooms.history import Spill
from hazgraph_odh.states.listing import ALWAYS_LISTED, Courses, count_states, listed
from hazgraph_odh.states.outcome import Outcome

T = TypeVar("T")

_NUMBERS_AT_ONCE = 200_000  # spills × spaces², which bounds the memory of a search


def outcomes(spills: Sequence[Spill], settings: Settings, fresh: float) -> Iterator[tuple[int, Outcome]]:
    """Each with the number of its spill. `fresh` is the partial pressure of oxygen in fresh air."""
    alike: dict[tuple[int, int, int], list[int]] = {}
    for number, spill in enumerate(spills):
        network = spill.network
        if len(network.spaces) == 1 and not network.solved and count_states(network) <= ALWAYS_LISTED:
            yield number, listed(spill, settings, fresh)
        elif (
            spill.is_plain
            and network.is_monotone
            and not (network.alarm_items or network.is_large or any(each.pits for each in spill.layers))
        ):
            widest = max([len(item.options) for item in network.items], default=1)
            alike.setdefault((len(network.spaces), len(network.items), widest), []).append(number)
        else:
            yield number, _by_histories(_Task(spill.key, spill), _Task(repr(settings), settings), fresh)
    for (size, *_), group in alike.items():
        step = max(1, _NUMBERS_AT_ONCE // size**2)
        for numbers in (group[start : start + step] for start in range(0, len(group), step)):
            yield from zip(
                numbers, _searched([spills[each] for each in numbers], settings, fresh, as_arrays=True), strict=True
            )


def courses(spill: Spill, gas: str, *, burns: bool) -> Courses:
    return _courses(_Task(spill.key, spill), gas, burns)


@frozen
class _Task(Generic[T]):
    """Something that is known by a key, since it cannot be hashed itself."""

    key: object
    value: T = field(eq=False)


# Every room that a release reaches asks for these, and so does each run for a doubt, a safeguard or a study.
@lru_cache(maxsize=256)
def _by_histories(spill: _Task[Spill], settings: _Task[Settings], fresh: float) -> Outcome:
    if spill.value.network.is_monotone:
        return _searched([spill.value], settings.value, fresh, as_arrays=False)[0]
    return listed(spill.value, settings.value, fresh)


@lru_cache(maxsize=32)
def _courses(spill: _Task[Spill], gas: str, burns: bool) -> Courses:
    return Courses(spill.value, gas, burns=burns)


def _searched(spills: Sequence[Spill], settings: Settings, fresh: float, *, as_arrays: bool) -> list[Outcome]:
    from hazgraph_odh.states.cells import Equipment
    from hazgraph_odh.states.search import Search
    from hazgraph_odh.states.solvers import ArraySolver, HistorySolver

    equipment, reentry_gas = Equipment(spills), data.gas_share(settings.reentry_oxygen)
    solver = ArraySolver(spills, equipment, reentry_gas) if as_arrays else HistorySolver(spills, reentry_gas)
    return Search(equipment, solver, settings, fresh).outcomes()
