"""The example facilities that ship with hazgraph and with its plugins."""

from pathlib import Path

from hazgraph._hooks.discovery import registry_of
from hazgraph._hooks.registry import Plugins, Registry
from hazgraph._model.errors import InputError, unknown

_PACKAGE = Path(__file__).resolve().parents[1]


def all_examples(plugins: Registry | None) -> dict[str, Path]:
    in_wheel, in_checkout = _PACKAGE / "_examples", _PACKAGE.parents[1] / "examples"
    found = {path.stem: path for path in sorted((in_wheel if in_wheel.is_dir() else in_checkout).glob("*.toml"))}
    for name, plugin in plugins.loaded.items() if plugins else ():
        for path in map(Path, plugin.declared.examples):
            found[f"{name}-{path.stem}" if path.stem in found else path.stem] = path
    return found


def example(name: str, *, plugins: Plugins | None = None) -> Path:
    """The path of a shipped example, such as "lab6"."""
    name = name.removesuffix(".toml")
    found = all_examples(None)
    if name not in found:
        found = all_examples(registry_of(plugins))
    if name not in found:
        raise InputError(unknown("example", name, found))
    return found[name]
