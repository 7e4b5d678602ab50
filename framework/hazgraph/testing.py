"""A conformance kit for plugins, for pytest or any runner that understands AssertionError.

@pytest.mark.parametrize("rule", RULES)
def test_keeps_the_rules(rule):
    check_plugin("my_plugin", "my_example.toml", rule)
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from attrs import evolve

from hazgraph._engine.asking import unfollowed
from hazgraph._engine.assessment import assess
from hazgraph._engine.judging import judge_as_typed
from hazgraph._engine.variants import vary, with_requirements
from hazgraph._engine.verification import verify
from hazgraph._hooks.discovery import plugins_of, roster_of
from hazgraph._model.errors import InputError, PluginError, unknown
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.fields import Unit
from hazgraph._model.findings import Finding, FindingKey, label, same_value
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath, leaves, with_value
from hazgraph._model.units import parse_unit
from hazgraph._reading.assemble import assemble
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._reading.lookup import resolve
from hazgraph._reading.quantities import split_quantity
from hazgraph._reading.shapes import Number, Text, options_of

__all__ = ["RULES", "check_plugin"]

_TOLERANCE = 1e-6
_US_UNITS = {"[length]": "ft", "[mass]": "lb", "[time]": "min", "[temperature]": "degR", "[substance]": "scf"}


def check_plugin(plugin: str, facility: FacilityLike, *rules: str) -> None:
    """Raise AssertionError if the plugin of this name breaks one of the rules (by default, any) on this facility.

    The facility is tried as it stands, and in each of its cases. It must make the plugin give a finding.
    """
    __tracebackhide__ = True
    for rule in rules or RULES:
        if rule not in _RULES:
            raise InputError(unknown("rule", rule, RULES))
        try:
            for fault in _RULES[rule](plugin, as_facility(facility)):
                raise AssertionError(f"plugin {plugin!r} breaks the rule {rule!r}: {fault}")
        except PluginError as error:
            raise AssertionError(f"the rule {rule!r} is broken: {error}") from error


def _variants(facility: Facility) -> Iterator[Facility]:
    """Each is read afresh, so that nothing is left from an earlier run."""
    for case in (None, *facility.cases):
        yield vary(assemble(source_of(facility)), case=case, measures=facility.applied)


def _findings(plugin: str, facility: Facility) -> dict[FindingKey, Finding]:
    return {finding.key: finding for finding in assess(facility) if finding.plugin == plugin}


def _differences(plugin: str, first: Facility, second: Facility) -> Iterator[str]:
    these, those = _findings(plugin, first), _findings(plugin, second)
    yield from (f"{label(key)} is there only once" for key in these.keys() ^ those.keys())
    for key, this in these.items():
        that = those[key]
        if (this.verdict, this.rating, this.values.keys()) != (that.verdict, that.rating, that.values.keys()):
            yield f"{label(key)} changes its verdict, its rating or the names of its values"
        for name, (one, _) in this.values.items():
            other = that.values[name].value
            if not same_value(one, other, _TOLERANCE):
                yield f"{name} in {label(key)} is {one}, and then {other}"


def _finite(plugin: str, facility: Facility) -> Iterator[str]:
    # The engine refuses what is not finite, so it is enough to run everything.
    plugins_of(facility).named(plugin)
    if not sum(len(_findings(plugin, variant)) for variant in _variants(facility)):
        yield "it gives no finding on this facility, so nothing was checked"
    for name, candidate in facility.measures.items():
        if candidate.type.startswith(f"{plugin}."):
            assess(assemble(source_of(facility)), measures=with_requirements(facility, name))


def _deterministic(plugin: str, facility: Facility) -> Iterator[str]:
    for first, second in zip(_variants(facility), _variants(facility), strict=True):
        these, those = _findings(plugin, first), _findings(plugin, second)
        yield from (
            f"{label(key)} differs between two runs" for key in {**these, **those} if these.get(key) != those.get(key)
        )


def _no_mutation(plugin: str, facility: Facility) -> Iterator[str]:
    settings = [each.declared.settings for each in plugins_of(facility).loaded.values() if each.declared.settings]

    def state(of: Facility) -> str:
        graph = (of.graph.graph, list(of.graph.nodes(data=True)), list(of.graph.edges(data=True)))
        return repr((of.name, of.site, of.nodes, of.links, of.measures, [of.settings(cls) for cls in settings], graph))

    for variant in _variants(facility):
        before = state(variant)
        assess(variant)
        if state(variant) != before:
            yield "assessing the facility changes it"
    fresh = assemble(source_of(facility))
    before = state(fresh)
    for name in facility.measures:
        vary(fresh, measures=with_requirements(fresh, name))
        if state(fresh) != before:
            yield f"the measure {name!r} changes the facility that it is given"


def _order(plugin: str, facility: Facility) -> Iterator[str]:
    def backwards(entries: Mapping[str, Any]) -> Any:
        return FrozenDict(reversed(list(entries.items())))

    roster = roster_of(plugins_of(facility).backwards())
    for variant in _variants(facility):
        source = evolve(source_of(variant), roster=roster)
        turned = evolve(variant, nodes=backwards(variant.nodes), links=backwards(variant.links), source=source)
        yield from _differences(plugin, variant, turned)


def _units(plugin: str, facility: Facility) -> Iterator[str]:
    document = source_of(facility).document
    for path, value in leaves(source_of(facility).document):
        if isinstance(value, str) and path[0] != "cases" and (retyped := _in_us_units(facility, path, value)):
            document = with_value(document, path, retyped)
    american = evolve(facility, source=evolve(source_of(facility), document=document))
    for first, second in zip(_variants(facility), _variants(american), strict=True):
        yield from _differences(plugin, first, second)


def _in_us_units(facility: Facility, path: KeyPath, text: str) -> str | None:
    """Text that looks like a quantity is retyped too, to catch a plugin that reads units by itself."""
    options = options_of(resolve(plugins_of(facility), source_of(facility).document, path)[1])
    units = [option.unit for option in options if isinstance(option, Number)]
    if not units and (Text() not in options or path[-1] in ("name", "description")):
        return None
    try:
        number, unit = split_quantity(text)
        scale = parse_unit(unit)
    except ValueError:
        return None
    if not scale.dimension or any(base not in _US_UNITS for base, _ in scale.dimension):
        return None
    us = (
        "psi"
        if scale.reference
        else "*".join(f"{_US_UNITS[base]}^{power:g}" for base, power in sorted(scale.dimension))
    )
    offset = 0.0 if (units or [Unit()])[0].difference else scale.offset
    return f"{(number * scale.factor + offset) / parse_unit(us).factor!r} {us}{'g' * (scale.reference == 'gauge')}"


def _explained(plugin: str, facility: Facility) -> Iterator[str]:
    for variant in _variants(facility):
        for key, finding in _findings(plugin, variant).items():
            yield from (f"{label(key)} has no {part}" for part in ("working", "source") if not getattr(finding, part))


def _follows(plugin: str, facility: Facility) -> Iterator[str]:
    loaded = plugins_of(facility).named(plugin)
    for variant in _variants(facility):
        for cls in unfollowed(loaded, judge_as_typed(variant).propagation.asked[loaded]):
            if not any(issubclass(followed, cls) for followed in loaded.declared.follows):
                yield f"it asks for {getattr(cls, '__name__', cls)} with of(), but its `follows` does not list it"


def _verified(plugin: str, facility: Facility) -> Iterator[str]:
    plugins = plugins_of(facility)
    for row in verify(plugin, plugins=plugins) if "verification" in plugins.named(plugin).hooks else ():
        if not row.holds:
            yield f"{row.name} is {row.computed}, and {row.expected} is expected"


_RULES: dict[str, Callable[[str, Facility], Iterator[str]]] = {
    "finite": _finite,
    "deterministic": _deterministic,
    "no_mutation": _no_mutation,
    "order": _order,
    "units": _units,
    "explained": _explained,
    "verified": _verified,
    "follows": _follows,
}
RULES = tuple(_RULES)
