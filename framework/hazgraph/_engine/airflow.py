"""`airflow`: a facility's air flows and pressures, as findings."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from hazgraph._engine.assessment import Assessment, site_assumptions
from hazgraph._engine.validation import validate
from hazgraph._engine.variants import vary
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.elements import Link
from hazgraph._model.errors import InputError, Problem, refuse, unknown
from hazgraph._model.facility import Facility, is_edited, source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding
from hazgraph._model.working import Step
from hazgraph._reading.facilities import FacilityLike
from hazgraph.air import Air, Flows, Setting, air_density

_SOURCE = "Walton, AIRNET: a computer program for building airflow network modeling (1989), second-hand"
_HIGH_PRESSURE = 500.0  # Pa: few walls hold more, and few doors then open


def airflow(
    facility: FacilityLike,
    *,
    case: str | None = None,
    measures: Iterable[str] = (),
    inputs: Mapping[str, Any] | None = None,
    doors_open: bool = True,
    stopped: Iterable[str] = (),
) -> Assessment:
    """The `air.flow` of each link and the `air.pressure` of each node, in the site's wind and with no gas about.

    `doors_open` holds for the doors that state no `state`, and `stopped` names fans. The rest is as for `assess`.
    """
    facility = vary(facility, case=case, measures=measures, inputs=inputs)
    source, stopped = source_of(facility), [stopped] if isinstance(stopped, str) else list(stopped)
    with source.locating():
        validate(facility)
        air = facility.derived(Air)
        refuse(Problem((), unknown("fan", name, air.fans)) for name in stopped if name not in air.fans)
        flows = air.flows(stopped, Setting(doors_open))
        links = [link for link in facility.links.values() if link.id in flows.links or link.flow is not None]
        if not links:
            raise InputError("no air to solve: no link has a `flow`, a size or a fan")
    pressures = (_pressure(facility, node, pressure) for node, pressure in flows.pressures.items())
    return Assessment(
        name=facility.name,
        findings=(*(_flow(facility, link, flows) for link in links), *pressures),
        case=case,
        measures=facility.applied,
        assumptions=(*site_assumptions(facility), *dict.fromkeys(air.assumptions(flows.pressures))),
        warnings=(*source.warnings, *_warnings(facility, flows, doors_open)),
        versions=plugins_of(source).versions,
        input_sha256=None if is_edited(facility) else source.digest(),
    )


def _flow(facility: Facility, link: Link, flows: Flows) -> Finding:
    (forward, backward), density = flows.links.get(link.id, (0.0, 0.0)), air_density(facility.site)
    upstream, downstream = (link.source, link.target) if forward >= backward else (link.target, link.source)
    mass_flow, own_density = (
        (forward - backward) * density,
        air_density(facility.site, facility.nodes[upstream].temperature),
    )
    values = {"mass_flow": Quantity(mass_flow, "kg/s"), "volume_flow": Quantity(mass_flow / own_density, "m^3/s")}
    if min(forward, backward):
        values["counterflow"] = Quantity(min(forward, backward) * density, "kg/s")
    driver = facility.derived(Air).drivers.get(link.id)
    basis = ("solved" if link.flow is None else "as typed") + (f", with the fan {driver}" if driver else "")
    return Finding(
        criterion="air.flow",
        subject=link.id,
        verdict="info",
        values=values,
        summary=f"Air goes from {upstream} to {downstream}." if mass_flow else "There is no net flow.",
        working=(
            Step("from", link.source),
            Step("to", link.target),
            Step("flow", basis),
            Step("density upstream", own_density, "kg/m^3", "P/(287.055 T)"),
        ),
        source=_SOURCE,
    )


def _pressure(facility: Facility, node: str, pressure: float) -> Finding:
    return Finding(
        criterion="air.pressure",
        subject=node,
        verdict="info",
        values={"pressure": Quantity(pressure, "Pa")},
        summary="It is at {pressure} against the still air outdoors, at the height of its floor.",
        working=(Step("temperature", facility.nodes[node].temperature or facility.site.temperature, "K"),),
        source=_SOURCE,
    )


def _warnings(facility: Facility, flows: Flows, doors_open: bool) -> Iterator[str]:
    air = facility.derived(Air)
    if any("doors" in setting.words for setting in air.settings()):
        yield f"Doors with no `state` are shown {'open' if doors_open else 'shut'}. Hazards are judged in both states."
    unsolved = [
        link.id
        for link in facility.links.values()
        if link.flow is None and link.kind != "pipe" and link.id not in air.solved
    ]
    yield from [f"These links have no `flow` and no size, and carry no air: {', '.join(unsolved)}."] if unsolved else ()
    for group in air.sealed():
        yield f"No link leads from {', '.join(group)} outdoors, so the pressures there rest on an assumed leakage."
    if high := [
        node
        for node, pressure in flows.pressures.items()
        if abs(pressure) > _HIGH_PRESSURE and facility.nodes[node].kind == "room"
    ]:
        yield f"Over {_HIGH_PRESSURE:g} Pa in {', '.join(high)}: a real fan may not give its typed flow against that."
