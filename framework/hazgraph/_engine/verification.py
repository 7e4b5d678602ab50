"""Rerunning the plugins' verification tables."""

from collections.abc import Iterable
from typing import NamedTuple

from hazgraph._hooks.declarations import Check
from hazgraph._hooks.discovery import registry_of
from hazgraph._hooks.registry import Plugins
from hazgraph._model.errors import InputError, PluginError, blamed_on

_ROUNDING = 1e-12


class Verified(NamedTuple):
    """A check and its outcome. `difference` is relative, or absolute where 0 is expected, and None for a label."""

    plugin: str
    name: str
    expected: float | str
    computed: float | str
    unit: str
    difference: float | None
    tolerance: float
    holds: bool
    printed: bool
    origin: str


def verify(only: Iterable[str] = (), *, plugins: Plugins | None = None) -> list[Verified]:
    """Rerun the verification tables of the plugins named, or of all."""
    registry = registry_of(plugins)
    names = ([only] if isinstance(only, str) else list(only)) or [*registry.broken, *registry.names]
    rows = [_rerun(name, check) for name in names for check in registry.named(name).call("verification", Check)]
    if not rows:
        raise InputError("nothing to verify: no verification table was found")
    return rows


def _rerun(plugin: str, check: Check) -> Verified:
    try:
        with blamed_on(plugin, f"the check {check.name!r}"):
            computed = check.compute()
            expected, difference = check.expected, None
            if isinstance(expected, str):
                holds = (computed := str(computed)) == expected
            else:
                computed = float(computed)
                difference = (computed - expected) / (abs(expected) or 1.0)
                if not abs(difference) < float("inf"):
                    raise ValueError(f"the value is {computed}")
                holds = bool(abs(difference) <= check.tolerance + _ROUNDING)
    except InputError as error:
        raise PluginError(plugin, f"gave bad input to the check {check.name!r}: {error}") from error
    return Verified(
        plugin,
        check.name,
        expected,
        computed,
        check.unit,
        difference,
        check.tolerance,
        holds,
        check.printed,
        check.origin,
    )
