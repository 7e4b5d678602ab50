"""The category of each unit."""

from collections.abc import Iterator
from functools import partial

from hazgraph.limits import reaches
from hazgraph.plugin import Chains, Doubt, Facility, Finding, Limit, LossOfContainment, Quantity, Step, Verdict
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.events import EnergyRelease
from hazgraph_unit_energy.inputs import Feed, ProcessUnit, Settings
from hazgraph_unit_energy.model import Potential, Terms
from hazgraph_unit_energy.physics import CATEGORIES, Category
from hazgraph_unit_energy.units import process_units
from hazgraph_unit_energy.working import TERM_NAMES, Grading, working

CRITERION = "unit_energy.category"

_REMEDIES = {
    "gas_energy": "hold less gas, lower its pressure, or split the unit with shut-off valves",
    "gas_inflow_energy": "shut off the gas feeds sooner",
    "flash_energy": "hold less liquid, keep it cooler, or shut off the liquid feeds sooner",
    "reaction_energy": "stop the reaction sooner",
    "heating_energy": "shut off the heating sooner",
    "spill_energy": "confine the spill to a smaller area",
}


def category_finding(facility: Facility, release: EnergyRelease, settings: Settings, chains: Chains) -> Finding:
    potential = release.potential
    unit, energy = potential.contents.unit, potential.energy
    grading = _grade(energy, potential.toxic, settings)
    values = {
        "energy": Quantity(energy, "J"),
        "reduced_mass": Quantity(grading.reduced_mass, "kg"),
        "relative_potential": Quantity(grading.relative_potential),
    }
    values |= {name: Quantity(term, "J") for name, term in zip(Terms._fields, potential.terms, strict=True)}
    summary = f"Category {grading.category}{', as it is toxic' if grading.raised else ''}: {{energy}}"
    dominant = _dominant(potential)
    if dominant:
        values["dominant_term"] = Quantity(dominant)
        summary += f", {getattr(potential.terms, dominant) / energy:.0%} of it from {TERM_NAMES[dominant]}"

    verdict = _verdict(grading.category, unit)
    limit, advice = None, ""
    if unit.max_category:
        limit = _limit(CATEGORIES.index(unit.max_category), potential.toxic, settings)
        if verdict == "fail" and limit and dominant:
            advice = f"Bring the energy under its limit. For the largest term, {_REMEDIES[dominant]}."
        elif verdict == "fail":
            advice = "A unit with a toxic substance is at best category II: replace the substance, or design for II."

    assumptions, notes = map(list, potential.remarks)
    if grading.by_mass != grading.by_potential:
        notes.append(
            f"The relative potential gives category {grading.by_potential} and the reduced mass "
            f"{grading.by_mass}. The more severe is taken."
        )
    if unit.ignition_probability is None and any(chains.likelihood(LossOfContainment(at=release.at))):
        assumptions.append("The cloud explodes whenever the unit breaks open (ignition_probability = 1).")
    return Finding(
        criterion=CRITERION,
        subject=release.at,
        rating=grading.category,
        verdict=verdict,
        values=values,
        limit=limit,
        summary=f"{summary}.",
        advice=advice,
        working=partial(working, potential, grading, facility.site, settings),
        assumptions=assumptions,
        notes=notes,
        doubts=list(_doubts(release.at, potential, settings)),
        source=data.SOURCE,
        route=[inflow.link.id for inflow in potential.inflows],
        causes={release.cause: 1.0},
    )


def _verdict(category: Category, unit: ProcessUnit) -> Verdict:
    if unit.max_category is None:
        return "info"
    return "fail" if CATEGORIES.index(category) < CATEGORIES.index(unit.max_category) else "pass"


def _doubts(at: str, potential: Potential, settings: Settings) -> Iterator[Doubt]:
    """Those that no other reading of the unit's tables expresses."""
    unit, gas, liquid = potential.contents
    if not (gas or liquid or potential.inflows):
        summary = "The unit has no gas, no liquid and no feed, so it may be of any category."
        key = ("nodes", at, "unit_energy", "gas")
        yield Doubt(code="unit_energy.no_contents", summary=summary, key=key, verdict=_verdict("I", unit), rating="I")
    left_out = {
        (
            "expansion_table",
            "expansion",
            "Table 1 gives a work of expansion that is below the exact one.",
        ): potential.expansion.left_out if potential.expansion else 0.0,
        (
            "inflow_expansion",
            "inflow_expansion",
            "The paper also counts the work of expansion of the gas fed in.",
        ): potential.inflow_work if settings.inflow_expansion is None else 0.0,
    }
    energy = potential.energy + sum(left_out.values())
    category = _grade(energy, potential.toxic, settings).category
    for (code, setting, summary), work in left_out.items():
        if work:
            yield Doubt(
                code=f"unit_energy.{code}",
                summary=summary,
                key=f"unit_energy.{setting}",
                verdict=_verdict(category, unit),
                rating=category,
                values={"energy": Quantity(energy, "J")},
            )


def unused_feeds(facility: Facility) -> Iterator[Finding]:
    for link, feed in facility.links_with(Feed):
        ends = (link.target, link.source) if feed.backflow else (link.target,)
        if facility.derived(process_units).keys().isdisjoint(ends):
            yield Finding(
                criterion="unit_energy.unused_feed",
                subject=link.id,
                verdict="info",
                summary=f"This feed counts towards no category: it leads to {link.target}, which has no such table.",
                working=[Step("phase", feed.phase), Step("from", link.source), Step("to", link.target)],
                source=data.SOURCE,
                route=[link.id],
            )


def category_energies(settings: Settings) -> list[float]:
    """The energies at which categories II and I begin, by whichever of the two scales gets there first."""
    return [
        min(mass * settings.reference_heat, physics.energy_at(potential, settings.potential_divisor))
        for mass, potential in zip(settings.mass_limits, settings.potential_limits, strict=True)
    ]


def _grade(energy: float, toxic: bool, settings: Settings) -> Grading:
    mass = energy / settings.reference_heat
    relative = physics.relative_potential(energy, settings.potential_divisor)
    by_mass = physics.category(mass, settings.mass_limits)
    # On the scale of energy, which is that of the finding's limit.
    low, high = (physics.energy_at(limit, settings.potential_divisor) for limit in settings.potential_limits)
    by_potential = physics.category(energy, (low, high))
    rank = min(CATEGORIES.index(by_mass), CATEGORIES.index(by_potential))
    raised = rank > 0 and toxic
    return Grading(mass, relative, by_mass, by_potential, raised, CATEGORIES[rank - raised])


def _dominant(potential: Potential) -> str | None:
    """The first of the largest terms, so that rounding cannot break a tie."""
    largest = max(potential.terms)
    terms = zip(Terms._fields, potential.terms, strict=True)
    return next((name for name, term in terms if term and reaches(term, largest)), None)


def _limit(tolerated: int, toxic: bool, settings: Settings) -> Limit | None:
    """There is none where every energy passes, or where none does."""
    rank = tolerated + toxic
    if tolerated == 0 or rank == len(CATEGORIES):
        return None
    return Limit("energy", category_energies(settings)[-rank])
