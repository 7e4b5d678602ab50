"""The two ways in which an assessment fails: bad input, and a broken plugin."""

from collections.abc import Iterable
from typing import Any

from attrs import field, frozen

from hazgraph._model.paths import KeyPath, format_path


def _as_path(keys: KeyPath | str) -> KeyPath:
    return (keys,) if isinstance(keys, str) else keys


@frozen
class Problem:
    """One thing wrong with the input: its key or the keys that lead to it, and the cause. hazgraph fills in `file`."""

    path: KeyPath = field(converter=_as_path)
    cause: str
    file: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, format_path(self.path), self.cause) if part)


class HazgraphError(Exception):
    """The base of the errors that hazgraph raises on purpose."""


class InputError(HazgraphError):
    """The input or the request is wrong. `problems` lists all that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem((), each) if isinstance(each, str) else each for each in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class PluginError(HazgraphError):
    """A plugin is broken, so no result can be trusted."""

    def __init__(self, plugin: str, cause: str) -> None:
        super().__init__(plugin, cause)
        self.plugin = plugin
        self.cause = cause

    def __str__(self) -> str:
        return f"plugin {self.plugin!r} {self.cause}"


class blamed_on:
    """Turn whatever a plugin's code raises into an error that names the plugin. A study enters this very often."""

    __slots__ = ("_doing", "_plugin")

    def __init__(self, plugin: str, doing: str) -> None:
        self._plugin, self._doing = plugin, doing

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        # sys.exit(0) in a plugin must not read as a pass.
        if error is not None and isinstance(error, Exception | SystemExit) and not isinstance(error, HazgraphError):
            raise PluginError(self._plugin, f"failed in {self._doing}: {describe_error(error)}") from error


def refuse(problems: Iterable[Problem]) -> None:
    """Raise `InputError` with all these problems, if there are any."""
    if found := tuple(problems):
        raise InputError(*found)


def as_refusal(error: ValueError) -> InputError:
    """attrs' validators can only raise ValueError, so from an input class that means `InputError`."""
    return InputError(str(error.args[0]) if error.args else "is not valid")


def describe_error(error: BaseException) -> str:
    """An exception in one line, with the place that raised it."""
    import traceback

    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith("<")]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if len(frames) > 1 else ""
    return f"{type(error).__name__}: {error}{place}"


def unknown(what: str, name: Any, known: Iterable[Any]) -> str:
    """Say that a name is unknown, and suggest the nearest.

    >>> unknown("key", "volum", ["volume", "height"])
    "unknown key 'volum'; did you mean 'volume'?"
    """
    import difflib

    names = sorted(map(str, known))
    folded = {each.casefold(): each for each in names}
    message = f"unknown {what} {name!r}"
    for nearest in difflib.get_close_matches(str(name).casefold(), folded, n=1):
        return f"{message}; did you mean {folded[nearest]!r}?"
    if not names:
        return f"{message}; there are none"
    return f"{message}; choose from {', '.join(names)}" if len(names) <= 20 else message
