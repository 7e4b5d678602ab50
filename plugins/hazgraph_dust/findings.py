"""The findings: each unit's explosion frequency and summary table, and the four risks of each origin."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from hazgraph.graph import Bounds
from hazgraph.limits import tie_break
from hazgraph.plugin import YEAR, Chains, Doubt, Event, Facility, Finding, Limit, Node, Quantity, Step, Table
from hazgraph_dust import caveats, legend, screening, venting
from hazgraph_dust.data import CLASSES, IGNITION_SOURCES, SCRAM, TARGETS, Target
from hazgraph_dust.doubts import Doubter
from hazgraph_dust.events import DustFlame, DustIgnition
from hazgraph_dust.model import Plant, Vessel, detected_share
from hazgraph_dust.outcomes import Outcomes, Risk
from hazgraph_dust.scales import Cell

_NEVER = Bounds(0.0, 0.0)
_MOST_ITEMISED = 200  # units: listing every origin for every unit grows as the square of a site
_SUMMARY_COLUMNS = {"Item": "", "Probability": "", "Consequence": "", "Risk": ""}
_ADVICE = {
    "primary": "Remove or detect the leading ignition source, or fit venting or suppression.",
    "secondary": "Isolate the links to other units, keep the room free of dust, or make ignition rarer.",
}
_SOURCE_LABELS = [f"Ignition: {source.replace('_', ' ')}" for source in IGNITION_SOURCES]
_RISK_LABELS = {(stage, target): f"{stage.title()}: {target}" for stage in _ADVICE for target in TARGETS}


def dust_findings(facility: Facility, chains: Chains) -> Iterator[Finding]:
    plant = facility.derived(Plant)
    outcomes = Outcomes(plant)
    doubter = Doubter(facility, outcomes, chains)
    induced = plant.spread.arriving(plant.origins)
    for name, vessel in plant.vessels.items():
        risks: list[Risk] = []
        causes: dict[Event, float] = {}
        if name in plant.origins:
            causes[DustIgnition(at=name)] = 1.0
            spreads = outcomes.spreads(vessel)
            risks = [outcomes.risk(vessel, stage, target, spreads.upper) for stage, target in _RISK_LABELS]
            spreading = _spreading(facility, outcomes, vessel, spreads)
            for risk, doubts in zip(risks, doubter.of_risks(vessel, risks, spreads.upper), strict=True):
                basis = _exposure(facility, vessel, risk.target) if risk.stage == "primary" else spreading
                yield _risk_finding(vessel, risk, basis, doubts, causes)
        doubts = [] if risks else doubter.of_bystander(vessel)
        yield _explosion_finding(facility, vessel, induced.get(name, _NEVER), risks, doubts, causes)
        if vessel.sizing:
            yield venting.vent_finding(facility, name, vessel.sizing, caveats.material_assumptions(plant, vessel))
    for name in plant.network.rooms:
        yield _room_finding(plant, name, chains)


class _Basis(NamedTuple):
    """What a risk rests on, beside the explosion frequency."""

    inputs: Sequence[Step]
    assumptions: Sequence[str]
    notes: Sequence[str]
    route: Sequence[str] = ()


def _exposure(facility: Facility, vessel: Vessel, target: Target) -> _Basis:
    assumptions, notes = caveats.of_protection(vessel)
    inputs = []
    if target == "personnel" and getattr(vessel.table.primary_probability, target, None) is None:
        inputs.append(Step("occupancy", vessel.node.occupancy))
        if not facility.is_stated("nodes", vessel.node.id, "occupancy"):
            assumptions.append("`occupancy` is taken as 1.")
    if vessel.own.bursts < 1:
        inputs.append(Step("P(protection fails)", vessel.own.bursts))
    if target == "personnel" and vessel.own.vents:
        inputs.append(Step(f"occupancy of {vessel.discharge.into}", vessel.discharge.occupancy))
        inputs.append(Step("P(the vent sends a flame there)", vessel.own.vents))
    return _Basis(inputs, assumptions, notes)


def _spreading(facility: Facility, outcomes: Outcomes, vessel: Vessel, spreads: Bounds) -> _Basis:
    network = facility.derived(Plant).network
    passages = network.passages[vessel.node.id]
    terms = [f"{each.link} {each.probability:.4g}" for each in passages]
    if rooms := {**vessel.dusty_rooms, **vessel.discharge.dusty_rooms}:
        terms.append(f"into {' or '.join(rooms)} {vessel.raises_layers(vessel.own):.4g}")
    by_junction = any(each.to in network.junctions for each in passages)
    rule = "reach of any other unit, through junctions, from" if by_junction else "1 − Π(1 − p) over"
    inputs = [Step("P(spreads)", spreads.upper, "", f"{rule} {', '.join(terms)}" if terms else "no flame path")]
    likeliest = max(passages, key=lambda each: each.probability, default=None)
    route = (likeliest.link,) if likeliest and likeliest.probability else ()
    return _Basis(inputs, *caveats.of_spreading(facility, outcomes, vessel, spreads), route)


def _risk_finding(
    vessel: Vessel, risk: Risk, basis: _Basis, doubts: Sequence[Doubt], causes: Mapping[Event, float]
) -> Finding:
    cell = risk.cell
    criterion, probability, consequence, limit, summary = _shared(risk.stage, risk.target, cell)
    frequency = Quantity(risk.governing.frequency * YEAR, "1/yr")
    return Finding(
        criterion=criterion,
        subject=vessel.node.id,
        rating=cell.risk,
        verdict=cell.verdict,
        values={"frequency": frequency, "probability": probability, "consequence": consequence},
        limit=limit,
        summary=summary,
        advice="" if cell.verdict == "pass" else _ADVICE[risk.stage],
        working=partial(_risk_working, vessel, risk, basis.inputs),
        assumptions=basis.assumptions,
        notes=basis.notes,
        doubts=doubts,
        source=SCRAM,
        route=basis.route,
        causes=causes,
    )


@cache
def _shared(stage: str, target: Target, cell: Cell) -> tuple[str, Quantity, Quantity, Limit | None, str]:
    """The parts that all findings in one cell have in common."""
    limit = None if cell.limit is None else Limit("frequency", float(f"{cell.limit * YEAR:.12g}"))
    summary = legend.in_words(cell, target)
    return f"dust.{stage}.{target}", Quantity(cell.probability), Quantity(cell.consequence), limit, summary


def _risk_working(vessel: Vessel, risk: Risk, inputs: Sequence[Step]) -> list[Step]:
    steps = [Step("explosion frequency", vessel.frequency * YEAR, "1/yr"), *inputs]
    for outcome in risk.outcomes:
        note = "" if outcome is risk.governing else ", lesser risk"
        steps.append(Step(f"frequency{note}", outcome.frequency * YEAR, "1/yr", outcome.frequency_from))
        steps.append(Step(f"consequence{note}", CLASSES[outcome.consequence], "", outcome.consequence_from))
    return steps


def _explosion_finding(
    facility: Facility,
    vessel: Vessel,
    induced: Bounds,
    risks: Sequence[Risk],
    doubts: Sequence[Doubt],
    causes: Mapping[Event, float],
) -> Finding:
    plant = facility.derived(Plant)
    assumptions, notes = caveats.of_unit(facility, vessel)
    values = {"frequency": Quantity(vessel.frequency * YEAR, "1/yr")} if risks else {}
    values |= _induced_values(induced)
    summary = "No explosion starts here, and other units set one off {induced_frequency}."
    if risks:
        summary = "An explosion starts here {frequency}, and other units set one off {induced_frequency}."
    return Finding(
        criterion="dust.explosion",
        subject=vessel.node.id,
        rating=plant.scales.class_of(vessel.frequency) if risks else None,
        verdict="info",
        values=values,
        summary=summary,
        working=partial(_explosion_working, facility, vessel, induced, risks),
        assumptions=assumptions,
        notes=notes if induced.exact else [*notes, caveats.BOUNDED],
        doubts=doubts,
        source=SCRAM,
        causes=causes,
    )


def _induced_values(induced: Bounds) -> dict[str, Quantity]:
    values = {"induced_frequency": Quantity(induced.upper * YEAR, "1/yr")}
    if not induced.exact:
        values["induced_frequency_lower"] = Quantity(induced.lower * YEAR, "1/yr")
    return values


def _explosion_working(
    facility: Facility, vessel: Vessel, induced: Bounds, risks: Sequence[Risk]
) -> Iterator[Step | Table]:
    plant = facility.derived(Plant)
    if risks:
        yield _summary_table(plant, vessel, risks, list(_comments(facility, vessel.node)))
        yield from _frequency_working(plant, vessel)
    yield Step("induced frequency", induced.upper * YEAR, "1/yr", "Σ over other origins of frequency × P(reach)")
    if induced.upper and len(plant.vessels) <= _MOST_ITEMISED:
        yield _origins_table(plant, vessel.node.id)
    yield from screening.working(plant, vessel)
    if vessel.node.id == next(iter(plant.origins)):  # once for the site: each risk's summary explains its own classes
        yield from legend.legend(plant.settings)


def _comments(facility: Facility, node: Node) -> Iterator[tuple[str, str]]:
    links = (*facility.links_from(node.id), *facility.links_to(node.id))
    described = [("", node.description), *((f" on {each.id}", each.description) for each in links)]
    described += [(f" on {name}", leak.description) for name, leak in node.leaks.items()]
    return ((f"Comments{where}", text) for where, text in described if text)


def _summary_table(plant: Plant, vessel: Vessel, risks: Sequence[Risk], comments: Sequence[tuple[str, str]]) -> Table:
    """The paper's table for one unit, turned on its side to fit a terminal."""
    scales, atmosphere = plant.scales, vessel.table.atmosphere
    rows = []
    if atmosphere is not None:
        rows.append(_row("Flammable atmosphere", scales.class_of(scales.frequency(atmosphere))))
        for source, label, frequency in zip(IGNITION_SOURCES, _SOURCE_LABELS, vessel.sources, strict=True):
            stated = getattr(vessel.table.ignition, source) is not None
            rows.append(_row(label, scales.class_of(frequency) if stated else "not stated"))
    rows.append(_row("Explosion", scales.class_of(vessel.frequency)))
    rows += [_row(_RISK_LABELS[risk.stage, risk.target], *risk.cell[:3]) for risk in risks]
    fitted = [key for key in ("detection", "venting", "suppression") if getattr(vessel.table, key)]
    title = f"Dust explosion risk of {vessel.node.id}" + (f", with {', '.join(fitted)}" if fitted else "")
    if not comments:
        return Table(title, _SUMMARY_COLUMNS, rows, prominent=True)
    rows = [*((*row, "") for row in rows), *((item, "", "", "", text) for item, text in comments)]
    return Table(title, {**_SUMMARY_COLUMNS, "Comment": ""}, rows, prominent=True)


@cache
def _row(item: str, probability: str, consequence: str = "", risk: str = "") -> tuple[str, ...]:
    return item, probability, consequence, risk


def _frequency_working(plant: Plant, vessel: Vessel) -> Iterator[Step]:
    unit, scales = vessel.table, plant.scales
    if unit.atmosphere is not None:
        yield Step("atmosphere", scales.frequency(unit.atmosphere) * YEAR, "1/yr", _stated_as(unit.atmosphere))
        for source in sorted({each.source for each in unit.detection}):
            if (stated := getattr(unit.ignition, source)) is None:
                continue
            yield Step(f"{source}, undetected", scales.frequency(stated) * YEAR, "1/yr", _stated_as(stated))
            fitted = sorted((each.failure_probability, each.factor) for each in unit.detection if each.source == source)
            equation = " × ".join(f"({failure:g} + {1 - failure:g}/{factor:g})" for failure, factor in fitted)
            yield Step("share that detection leaves", detected_share(unit, source), "", equation)
        highest = max(vessel.sources)
        leading = IGNITION_SOURCES[vessel.sources.index(highest)]
        yield Step("ignition", highest * YEAR, "1/yr", f"the highest source: {leading}")
    rule = "the lower of atmosphere and ignition"
    if unit.explosion is not None:
        rule = _stated_as(unit.explosion)
    elif plant.settings.explosion_table:
        rule += ", or the class in `dust.explosion_table`"
    yield Step("explosion frequency", vessel.frequency * YEAR, "1/yr", rule)


def _stated_as(stated: str | float) -> str:
    return f"class {stated}" if isinstance(stated, str) else "stated"


def _origins_table(plant: Plant, name: str) -> Table:
    rows = [
        (origin, frequency * YEAR, reach.upper, frequency * YEAR * reach.upper)
        for origin, frequency in plant.origins.items()
        if (reach := plant.reached_from(origin).get(name))
    ]
    rows.sort(key=lambda row: -tie_break(row[3]))
    return Table("Origins that reach it", {"Origin": "", "Frequency": "1/yr", "P(reach)": "", "Induced": "1/yr"}, rows)


def _room_finding(plant: Plant, name: str, chains: Chains) -> Finding:
    event, room = DustFlame(at=name), plant.network.rooms[name]
    likelihood = chains.likelihood(event)
    induced = Bounds(likelihood.lower, likelihood.frequency)
    equation = "Σ over origins of frequency × P(an unprotected unit inside, or a link, sets off the layers)"
    return Finding(
        criterion="dust.explosion",
        subject=name,
        verdict="info",
        values=_induced_values(induced),
        summary="Explosions in units set off the dust layers here {induced_frequency}.",
        working=(Step("induced frequency", induced.upper * YEAR, "1/yr", equation),),
        assumptions=caveats.room_assumptions(name, room),
        source=SCRAM,
        causes={event: 1.0} if induced.upper else {},
    )
