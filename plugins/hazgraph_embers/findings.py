"""Verdicts on each fire and filter."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

from attrs import evolve

from hazgraph.graph import Route
from hazgraph.limits import exceeds
from hazgraph.plugin import YEAR, Batch, Chains, Effect, Event, Facility, Finding, Limit, Quantity, Step, Verdict
from hazgraph_embers import data, notes, physics
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.events import EmberExposure, NoFilter
from hazgraph_embers.inputs import Room, Settings
from hazgraph_embers.model import Ventilation, filters
from hazgraph_embers.working import working

LEAK_PATH = "embers.leak_path"
NO_FILTER = "embers.no_filter"
_CHECK_LINKS = "No filter is downstream: check the direction and the `flow` of the links from here."
_TOO_RARE = "The chains to this fire are so rare that it sets no verdict."
_STATE_FLOWS = "State the `flow` of each duct that the warnings name, as 0 m^3/s if no air moves."


def judged(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    exposures = effects.of(EmberExposure)
    findings = list(_leak_paths(facility, exposures, chains)) if exposures else []
    findings += _unfiltered(facility, effects.of(NoFilter), chains)
    fires: dict[str, list[Event]] = {}
    for finding in findings:
        if finding.verdict in ("review", "fail"):
            fires.setdefault(finding.subject, []).extend(finding.causes)
    rare = {subject: chains.negligible(events) for subject, events in fires.items()}
    for finding in findings:
        if finding.verdict in ("review", "fail") and rare[finding.subject].issuperset(finding.causes):
            yield evolve(finding, verdict="info", advice="", summary=f"{finding.summary} {_TOO_RARE}")
        else:
            yield finding


def _leak_paths(facility: Facility, exposures: Sequence[EmberExposure], chains: Chains) -> Iterator[Finding]:
    ventilation, noter = facility.derived(Ventilation), notes.Noter(facility)
    assumptions, warnings = tuple(notes.site_assumptions(facility)), tuple(notes.site_warnings(facility))
    by_filter: dict[str, dict[str, list[EmberExposure]]] = {}
    for exposure in exposures:
        by_filter.setdefault(exposure.at, {}).setdefault(exposure.origin, []).append(exposure)
    frequency = cache(partial(_frequency, chains))
    for name, by_origin in by_filter.items():
        catchment = ventilation.catchments[name]
        local = noter.notes(catchment)
        for origin, same in by_origin.items():
            fires = tuple(each.cause for each in same)
            unknown = local.unknown_flows.get(origin, ())
            known, caveats = frequency(fires)
            assumed = (*assumptions, *local.assumptions.get(origin, ()), *caveats)
            warned = (*unknown, *warnings, *local.warnings.get(origin, ()))
            causes = dict.fromkeys(fires, 1.0)
            if origin in catchment.routes:
                yield _leak_path(facility, same[0], known, causes, assumed, warned, flows_known=not unknown)
                continue
            yield Finding(
                criterion=LEAK_PATH,
                subject=name,
                origin=origin,
                verdict="review",
                values=known,
                summary=f"Ducts lead from {origin} to {name}, but one on every route has no stated air flow.",
                advice=_STATE_FLOWS,
                working=[Step("routes with a known air flow", 0)],
                warnings=unknown,
                source=data.SOURCE,
                causes=causes,
            )


def _frequency(chains: Chains, fires: Iterable[Event]) -> tuple[dict[str, Quantity], tuple[str, ...]]:
    likelihoods = [chains.likelihood(fire) for fire in fires]
    frequency, partly = sum(each.frequency for each in likelihoods), any(each.conditional for each in likelihoods)
    if partly and not frequency:
        return {}, ()
    caveats = ("The fire's frequency leaves out the causes that have none.",) if partly else ()
    return {"fire_frequency": Quantity(frequency * YEAR, "1/yr")}, caveats


def _leak_path(
    facility: Facility,
    exposure: EmberExposure,
    frequency: Mapping[str, Quantity],
    causes: Mapping[Event, float],
    assumptions: Sequence[str],
    warnings: Sequence[str],
    *,
    flows_known: bool,
) -> Finding:
    settings, origin, ember = facility.settings(Settings), exposure.origin, exposure.ember
    catchment = facility.derived(Ventilation).catchments[exposure.at]
    route = catchment.open_routes.get(origin) or catchment.routes[origin]
    links = route.links
    values = {"leak_path_factor": Quantity(exposure.factor)}
    summary = f"Screens or arrestors stop every route from {origin} to {exposure.at}."
    if ember:
        values |= {"transit_time": Quantity(route.time, "s"), "critical_size": Quantity(ember.size, "m")}
        summary = (
            f"Embers from {origin} can reach {exposure.at} in {{transit_time}}, and {{leak_path_factor}} of those "
            "that burn for so long ({critical_size}) get there."
        )
        if not route.time:
            warnings = (*warnings, "The fastest route takes no time, so no ember burns out or settles on the way.")
        elif ember.slow_reynolds < data.LEAST_REYNOLDS:
            warnings = (
                *warnings,
                "The critical ember falls at Re below 100, where a constant drag overstates settling.",
            )
    values["low_reynolds_leak_path_factor"] = Quantity(exposure.slow_factor)
    screen_values, screening = _screening(facility, catchment, route, links)

    verdict: Verdict
    if exceeds(exposure.factor, settings.limit):
        verdict, advice = "fail", screening
    elif exceeds(exposure.slow_factor, settings.limit):
        verdict = "review"
        advice = f"With the drag of small embers the factor is {{low_reynolds_leak_path_factor}}. {screening}"
    elif ember and not route.time:
        verdict, advice = "review", screening
    else:
        verdict, advice = ("pass", "") if flows_known else ("review", _STATE_FLOWS)
    return Finding(
        criterion=LEAK_PATH,
        subject=exposure.at,
        origin=origin,
        verdict=verdict,
        values={**values, **screen_values, **frequency},
        limit=Limit("leak_path_factor", settings.limit),
        summary=summary,
        advice=advice,
        working=partial(working, facility, exposure),
        assumptions=assumptions,
        warnings=warnings,
        source=data.SOURCE,
        route=links,
        causes=causes,
    )


def _screening(
    facility: Facility, catchment: Catchment, route: Route[str, str], links: Sequence[str]
) -> tuple[dict[str, Quantity], str]:
    """Where the screen on the route must sit, or the trial screen if it has none: as values, and as advice."""
    settings = facility.settings(Settings)
    fitted = catchment.best_fitted(links)
    opening = fitted.opening if fitted else settings.trial_screen.passing_size
    burn_time = physics.burn_time(opening, settings.k)
    values = {"screen_opening": Quantity(opening, "m"), "screen_burn_time": Quantity(burn_time, "s")}
    advice = ""
    if fitted:
        values["screen_time"] = Quantity(fitted.time, "s")
        earns = "earns nothing" if fitted.passes == 1 else "does not stop all"
        advice = (
            f"The {fitted.kind} in {fitted.link} {earns}: what passes it burns for {{screen_burn_time}} and can "
            "reach the filter in {screen_time}. "
        )
    if place := catchment.last_place(links, route.nodes, burn_time):
        values |= {"screen_setback": Quantity(place.setback, "m"), "screen_distance": Quantity(place.distance, "m")}
        whole = place.distance == facility.derived(Ventilation).network.links[place.link].length
        where = f"anywhere in {place.link}" if whole else f"less than {{screen_distance}} into {place.link}"
        return values, (
            f"{advice}To stop the fastest route, a screen with openings of {{screen_opening}} must sit at least "
            f"{{screen_setback}} upstream of the filter: {where}. Any bypass needs its own."
        )
    if time := catchment.time_from_start(facility.links[links[0]]):
        values["largest_opening"] = Quantity(math.sqrt(time / settings.k), "m")
        return values, (
            f"{advice}The route is too short for openings of {{screen_opening}}. Fit a screen or a spark arrestor that "
            f"passes less than {{largest_opening}} at the start of {links[0]}, or slow the air."
        )
    return values, f"{advice}No screen can work on links that take no time: give the ducts their length and size."


def _unfiltered(facility: Facility, effects: Sequence[NoFilter], chains: Chains) -> Iterator[Finding]:
    by_place: dict[str, list[Event]] = {}
    for effect in effects:
        by_place.setdefault(effect.at, []).append(effect.cause)
    for name, fires in by_place.items():
        room = facility.nodes[name].table(Room)
        leaving, has_filters = facility.links_from(name), bool(facility.derived(filters))
        # A missing or reversed link looks just like this, so it needs a look wherever a filter may be meant.
        advice = ""
        if room and room.fire:
            advice = f"{_CHECK_LINKS} If no filter is at stake, remove `fire = true`."
        elif has_filters and name not in facility.derived(Ventilation).vented:
            advice = f"{_CHECK_LINKS} If the air goes outdoors, add the link that takes it there."
        flowless = [link for link in leaving if link.flow is None and link.kind != "pipe"] if has_filters else []
        frequency, caveats = _frequency(chains, fires)
        yield Finding(
            criterion=NO_FILTER,
            subject=name,
            verdict="review" if advice else "info",
            values=frequency,
            summary=f"No air flow leads from the fire in {name} to a filter, so its embers are not assessed.",
            advice=advice,
            working=[
                Step("air that leaves by links", sum(link.flow or 0.0 for link in leaving), "m^3/s"),
                Step("filters downstream", 0),
            ],
            assumptions=caveats,
            warnings=[notes.no_flow(link) for link in flowless],
            source=data.SOURCE,
            causes=dict.fromkeys(fires, 1.0),
        )
