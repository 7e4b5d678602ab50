"""Verdicts on each fire and filter."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

from attrs import evolve

from hazgraph.graph import Route
from hazgraph.limits import exceeds, tie_break
from hazgraph.plugin import YEAR, Batch, Chains, Doubt, Effect, Event, Facility, Finding, Limit, Quantity, Step, Verdict
from hazgraph_embers import data, notes, physics
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.events import EmberExposure, NoFilter
from hazgraph_embers.inputs import Settings, seat_of
from hazgraph_embers.model import ventilation_of
from hazgraph_embers.systems import BACK, Systems
from hazgraph_embers.ventilation import Ventilations, filters
from hazgraph_embers.working import working

LEAK_PATH = "embers.leak_path"
NO_FILTER = "embers.no_filter"
_CHECK_LINKS = "No filter is downstream: check the direction and the `flow` of the links from here."
_ALLOW_FOR_HEAT = " With no `gas_temperature` stated, allow for gas at 150 °C, which is about 1.45 times as fast."
_TOO_RARE = "The chains to this fire are so rare that it sets no verdict."
_STATE_FLOWS = "State the `flow` of each duct that the warnings name, as 0 m^3/s if no air moves."


def judged(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    exposures = effects.of(EmberExposure)
    findings = list(_leak_paths(facility, exposures, chains)) if exposures else []
    findings += _unfiltered(facility, effects.of(NoFilter), {each.cause.at for each in exposures}, chains)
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
    """One for each filter and origin, in the worst state of the air and for the worst of the fires there."""
    systems = facility.derived(Systems)
    assumptions, warnings = tuple(notes.site_assumptions(facility)), tuple(notes.site_warnings(facility))
    by_pair: dict[tuple[str, str], list[EmberExposure]] = {}
    for exposure in exposures:
        by_pair.setdefault((exposure.at, exposure.origin), []).append(exposure)
    frequency, noter = cache(partial(_frequency, chains)), cache(partial(notes.Noter, facility))
    notes_of = cache(lambda ventilation, name: noter(ventilation).notes(ventilation.catchments[name]))
    for (name, origin), same in by_pair.items():
        worst = max(same, key=partial(_harm, facility)) if same[1:] else same[0]
        ventilation, fires = ventilation_of(facility, worst), tuple(dict.fromkeys(each.cause for each in same))
        local, (known, caveats) = notes_of(ventilation, name), frequency(fires)
        unknown, causes = local.unknown_flows.get(origin, ()), dict.fromkeys(fires, 1.0)
        assumed = (*_of_the_air(systems, worst), *assumptions, *local.assumptions.get(origin, ()), *caveats)
        warned = (*unknown, *warnings, *local.warnings.get(origin, ()))
        if origin in ventilation.catchments[name].routes:
            finding = _leak_path(facility, worst, known, causes, assumed, warned, flows_known=not unknown)
            yield finding if systems.of(origin).is_whole or finding.verdict != "pass" else _partly_tried(finding)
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


def _harm(facility: Facility, exposure: EmberExposure) -> tuple[bool | float, ...]:
    """In the order of the verdicts that `_leak_path` gives."""
    limit, ember = facility.settings(Settings).limit, exposure.ember
    is_unsure = exceeds(exposure.slow_factor, limit) or (ember is not None and not ember.size)
    is_unsure = is_unsure or exposure.origin in ventilation_of(facility, exposure).before_unknown[exposure.at]
    return exceeds(exposure.factor, limit), is_unsure, tie_break(exposure.factor), ember is not None


def _of_the_air(systems: Systems, exposure: EmberExposure) -> Iterator[str]:
    if (count := len(systems.states(exposure.origin))) > 1:
        state = systems.in_words(exposure.origin, exposure.state)
        yield f"Of the {count} states of the air that were tried, this is the worst: {state}."
    if exposure.is_bound:
        yield "In so large a loop, a factor that is not near the limit or among the highest is an upper bound."
    if exposure.temperature:
        yield "The fire's gas fills every route at its full temperature, and embers fall in it as in cold air."
    else:
        yield (
            "The fire's gas is as cold as the air. Hot gas is faster, and lets fewer embers settle (`gas_temperature`)."
        )


def _partly_tried(finding: Finding) -> Finding:
    doubt = Doubt(
        code="embers.fan_states",
        summary="Its system has too many fans to try each state of them, and one that was left out may be worse.",
        key=("nodes", finding.subject),
        verdict="review",
    )
    return evolve(finding, doubts=(doubt,))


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
    catchment = ventilation_of(facility, exposure).catchments[exposure.at]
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
    screening += "" if _states_heat(facility, exposure) else _ALLOW_FOR_HEAT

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
        route=_as_stated(facility, links),
        causes=causes,
    )


def _states_heat(facility: Facility, exposure: EmberExposure) -> bool:
    seats = filter(None, (seat_of(facility.nodes[at]) for at in (exposure.cause.at, exposure.origin)))
    return bool(
        facility.settings(Settings).gas_temperature or any(each.gas_temperature or each.power for each in seats)
    )


def _as_stated(facility: Facility, links: Sequence[str]) -> Sequence[str]:
    """A way back has the id of its link, and a way through walls has none."""
    if facility.links.keys() >= set(links):
        return links
    return [name for link in links if (name := link.removesuffix(BACK)) in facility.links]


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
        whole = place.distance == catchment.network.links[place.link].length
        where = f"anywhere in {place.link}" if whole else f"less than {{screen_distance}} into {place.link}"
        return values, (
            f"{advice}To stop the fastest route, a screen with openings of {{screen_opening}} must sit at least "
            f"{{screen_setback}} upstream of the filter: {where}. Any bypass needs its own."
        )
    if time := catchment.time_from_start(catchment.network.ways[links[0]]):
        values["largest_opening"] = Quantity(math.sqrt(time / settings.k), "m")
        return values, (
            f"{advice}The route is too short for openings of {{screen_opening}}. Fit a screen or a spark arrestor that "
            f"passes less than {{largest_opening}} at the start of {links[0]}, or slow the air."
        )
    return values, f"{advice}No screen can work on links that take no time: give the ducts their length and size."


def _unfiltered(
    facility: Facility, effects: Sequence[NoFilter], filtered: set[str], chains: Chains
) -> Iterator[Finding]:
    by_place: dict[str, list[Event]] = {}
    for effect in effects:
        by_place.setdefault(effect.at, []).append(effect.cause)
    for name, fires in by_place.items():
        seats = [seat_of(facility.nodes[at]) for at in {name, *(fire.at for fire in fires)} - filtered]
        usual = None
        if facility.derived(filters):
            usual = facility.derived(Ventilations).of(facility.derived(Systems).states(name)[0])
        leaving = facility.links_from(name)
        # A missing or reversed link looks just like this, so it needs a look wherever a filter may be meant.
        advice = ""
        if any(seat and seat.fire for seat in seats):
            advice = f"{_CHECK_LINKS} If no filter is at stake, remove `fire = true`."
        elif usual and name not in usual.vented:
            advice = f"{_CHECK_LINKS} If the air goes outdoors, add the link that takes it there."
        if usual and facility.derived(Systems).has_outage(name):  # that explains it
            advice = ""
        flowless = [link for link in leaving if usual and link in usual.network.flowless]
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
