"""What several of the core's test files need."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import hazgraph
import toy
from hazgraph.plugin import hookimpl

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FACILITIES = sorted(EXAMPLES.glob("*.toml"))
LAB6, FLAGSHIP = EXAMPLES / "lab6.toml", EXAMPLES / "silicon-works.toml"
# The same kind of site in the plugins' own tables and with typed flows, which is quick to assess.
TABLED = ROOT / "tests" / "core" / "tabled_site.toml"
TOY_FILE = ROOT / "tests" / "toy.py"
TOY = hazgraph.load_plugins(toy, installed=False)
_TOY_HOOKS = ("declare", "hazard_source", "consequence_model", "criterion", "mitigation")


def toy_site(frequencies, links=(), plugins=TOY, **more):
    """Units with a frequency a year (None for unknown, 0 for no source), and links (from, to, probability)."""
    nodes = {}
    for name, frequency in frequencies.items():
        stated = f"{frequency} / yr" if isinstance(frequency, int | float) else frequency
        nodes[name] = {"kind": "unit", "toy": None if frequency == 0 else {"frequency": stated}}
    pipes = {
        f"link{index}": {"kind": "pipe", "from": source, "to": target, "toy": {"probability": probability}}
        for index, (source, target, probability) in enumerate(links)
    }
    return hazgraph.build({"nodes": nodes, "links": pipes, **more}, plugins=plugins)


def altered_toy(**hooks):
    """The toy plugin with some hooks replaced."""
    kept = {name: getattr(toy, name) for name in _TOY_HOOKS}
    return SimpleNamespace(**{**kept, **{name: hookimpl(hook) for name, hook in hooks.items()}})


def toy_with(*others, **hooks):
    return hazgraph.load_plugins(altered_toy(**hooks), *others, installed=False)


def problems_of(action, *arguments, **keywords):
    with pytest.raises(hazgraph.InputError) as caught:
        action(*arguments, **keywords)
    return list(map(str, caught.value.problems))


def remarks(finding):
    """All that a finding says beside its numbers."""
    return [*finding.warnings, *finding.notes, *(doubt.summary for doubt in finding.doubts)]


def value_of(finding, name):
    return finding.values[name].value
