"""What page one says: the scope, the leading risks, and the cheapest remedy."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import fields_dict

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.judging import Run
from hazgraph._engine.models import in_words
from hazgraph._engine.ranking import loss_of_life
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.cases import Candidate
from hazgraph._model.chains import Chains
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.findings import SEVERITY, Finding, is_worse
from hazgraph._model.paths import leaves
from hazgraph._reporting.page.wording import OUTCOMES, Wording, capital, counted, listing
from hazgraph._reporting.text import wanting
from hazgraph._studies.optimizing import Optimum
from hazgraph.limits import tie_break

_MOST_NAMED = 4


def worst_of_each(findings: Sequence[Finding], chains: Chains, most: int) -> list[Finding]:
    """The worst of each method before the second of any. Of equals, that with the likeliest causes leads."""

    def rank(finding: Finding) -> tuple[float, ...]:
        frequency = sum(chains.likelihood(each).frequency for each in finding.causes)
        return -SEVERITY[finding.verdict], math.inf if finding.margin is None else tie_break(finding.margin), -frequency

    ranked = sorted(findings, key=rank)
    chosen: dict[object, Finding] = {}
    for kind in ("plugin", "criterion", "key"):
        firsts = {getattr(each, kind): each for each in reversed(ranked)}
        chosen |= {each.key: each for each in ranked if firsts[getattr(each, kind)] is each}
    kept = set(list(chosen)[:most])
    return [each for each in ranked if each.key in kept]


def verdict_in_words(assessment: Assessment) -> str:
    fails, reviews, passes = (sum(each.verdict == one for each in assessment) for one in ("fail", "review", "pass"))
    judged = fails + reviews + passes
    if not judged:
        return "No result has a limit, so nothing here has passed or failed."
    if judged == passes:
        all_pass = (
            "The one result that has a limit meets it"
            if judged == 1
            else f"All {judged:,} results that have a limit meet it"
        )
        return all_pass + (", on the conditions of use below." if assessment.conditions else ".")
    counts = {"fails": fails, "needs a review": reviews, "passes": passes}
    plural = dict(zip(counts, OUTCOMES.values(), strict=False))
    parts = [f"{count:,} {verb if count == 1 else plural[verb]}" for verb, count in counts.items() if count]
    return f"Of {counted(judged, 'judged result')}, {listing(parts)}."


def assessed(run: Run, assessment: Assessment, wording: Wording) -> str:
    kinds = [node.kind for node in run.facility.nodes.values()]
    parts = [counted(kinds.count(kind), kind) for kind in ("building", "room", "unit", "filter") if kind in kinds]
    people = math.fsum(node.people or 0.0 for node in run.facility.peopled)
    who = f", with up to {wording.units.show(people)} {'person' if people == 1 else 'people'}" if people else ""
    judging = dict.fromkeys(each.plugin for each in assessment if each.verdict != "info")
    others = dict.fromkeys(each.plugin for each in assessment if each.plugin not in judging)
    judged = f", for: {_methods(judging, wording)}" if judging else ""
    unjudged = f" With no verdict: {_methods(others, wording)}." if others else ""
    return f"{listing(parts) or 'The site'}{who}{judged}.{unjudged}"


def not_assessed(run: Run, assessment: Assessment, wording: Wording) -> Iterator[str]:
    facility, plugins = run.facility, plugins_of(run.facility)
    heard = {each.plugin for each in assessment}
    if models := in_words(assessment.models):
        yield f"The file has {listing(models)}."
    if plugins.broken:
        yield f"These plugins did not load: {listing(list(plugins.broken))}."
    idle = [name for name, each in plugins.loaded.items() if "criterion" in each.hooks and name not in heard]
    if idle := [name for name in idle if name not in assessment.models and plugins.loaded[name].declared.follows]:
        yield f"The file describes nothing for: {_methods(idle, wording)}."
    involved = {at for each in assessment for at in (each.subject, each.origin)} | {
        each.at for each in assessment.events
    }
    if bare := [wording.name(at) for at, node in facility.nodes.items() if node.kind == "unit" and at not in involved]:
        yield f"No hazard is described for {listing(bare, _MOST_NAMED)}."
    left_out = [each for name, plugin in plugins.loaded.items() if name in heard for each in plugin.declared.leaves_out]
    yield f"The methods leave out {listing([*dict.fromkeys(left_out), 'any hazard that the file does not describe'])}."


def _methods(plugins: Iterable[str], wording: Wording) -> str:
    titles = map(wording.method, plugins)
    return "; ".join(each if each[1:2].isupper() else each[:1].lower() + each[1:] for each in titles)


def toll(assessment: Assessment, wording: Wording) -> str:
    """The loss of life, and where most of it comes from."""
    finding = loss_of_life(assessment)
    if not finding or not (loss := float(finding.values["loss_of_life"].value)):
        return ""
    shares = ((each.event, (each.lives or 0.0) / loss) for each in assessment.initiators[:3])
    leading = [f"{share:.0%} from the {wording.plain(event)}" for event, share in shares if share >= 0.05]
    least = "at least " * bool(finding.doubts or "conditional_fatality" in finding.values)
    years = wording.units.show(float(f"{1 / loss:.2g}"))
    return f"The expected loss of life is {least}{wording.units.show(loss, '1/yr')}, or one death in {years} years" + (
        f": {listing(leading)}." if leading else "."
    )


class Fitted(NamedTuple):
    name: str
    place: str
    what: str
    cost: str


def measure_rows(facility: Facility, names: Sequence[str], wording: Wording) -> list[Fitted]:
    rows = []
    for name in names:
        candidate, typed = facility.measures[name], source_of(facility).document["measures"][name]
        sizes = [_size(key, value) for key, value in typed.items() if key not in ("at", *fields_dict(Candidate))]
        what = ": ".join(filter(None, (capital(wording.part(candidate.type.rpartition(".")[2])), ", ".join(sizes))))
        at, cost = (
            getattr(candidate.measure, "at", None),
            "not stated" if candidate.cost is None else money(candidate.cost),
        )
        place = wording.name(at) if isinstance(at, str) else ""
        rows.append(Fitted(capital(wording.part(name)), place, f"{candidate.description} {what}.".lstrip(), cost))
    return rows


def _size(key: str, value: object) -> str:
    stated = " ".join(str(each) for _, each in leaves(value) if each is not True)
    return f"{key} {stated}".replace("_", " ").replace("False", "no").replace("^2", "²").replace("^3", "³").rstrip()


def changed_inputs(facility: Facility, case: str | None, inputs: Mapping[str, Any]) -> list[str]:
    """What the case and the command set, since the file by itself does not give this result."""
    of_case = leaves(facility.cases[case].set) if case and case in facility.cases and facility.cases[case].set else ()
    return [
        f"{path} = {value}"
        for path, value in (*((".".join(map(str, path)), value) for path, value in of_case), *inputs.items())
    ]


def cost_of(facility: Facility, names: Sequence[str]) -> str:
    costs = [facility.measures[name].cost for name in names]
    return "at least " * (None in costs) + money(math.fsum(filter(None, costs))) if names else ""


def money(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")


def remedy(optimum: Optimum, facility: Facility, assessment: Assessment) -> str:
    """What the measures that were found cost, and what they achieve."""
    left = wanting(optimum.assessment.findings)
    if not optimum.costs:
        if optimum.remaining:
            return f"None of the file's measures {'is enough' if optimum.complete else 'was found to help'}."
        return "No further measure is needed" + (", if a review is accepted." if left else ".")
    these = "This measure costs" if len(optimum.costs) == 1 else f"These {len(optimum.costs)} measures cost"
    fails = sum(each.verdict == "fail" for each in left)
    after = f"{counted(len(left), 'result')} would not pass, of which {fails or 'none'} would fail"
    now = {each.key: each.verdict for each in assessment}
    if worse := sum(is_worse(each.verdict, now.get(each.key, "pass")) for each in left):
        after += f", and {worse} would be worse than now"
    free = " Measures with no cost count as free." * any(each.cost is None for each in facility.measures.values())
    cost = cost_of(facility, list(optimum.costs))
    return f"{these} {cost}. Then {after if left else 'every result passes'}. {_standing(optimum)}{free}"


def _standing(optimum: Optimum) -> str:
    if optimum.budget is not None:
        proof = "No set" if optimum.complete else "No set that was tried"
        return f"{proof} saves more lives within {money(optimum.budget)}."
    if optimum.remaining:
        return f"No set of the file's measures {'does' if optimum.complete else 'was found to do'} enough."
    return "No cheaper set of the file's measures does that." if optimum.complete else "A cheaper set may exist."
