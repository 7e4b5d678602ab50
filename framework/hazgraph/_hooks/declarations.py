"""What a plugin tells hazgraph about itself: its inputs, its figures and its verification cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import Factory, field, frozen

from hazgraph._model.display import Units
from hazgraph._model.events import Event
from hazgraph._model.frozen import FrozenDict

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import NDArray


def _as_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


@frozen(kw_only=True)
class Plugin:
    """What `declare` returns.

    `name` is the key of the plugin's tables, and the prefix of its criteria and measure types. `settings` is the
    attrs class of its top-level table. `nodes` and `links` map each kind to the class of its table there.
    `follows` lists the event classes that its consequence model receives, and `raises` all that it gives rise to.
    `reads` names the plugins whose findings its criterion receives, or is "*" for all. `criteria` names its own,
    without the prefix. `headings` does that too, and puts each in plain words with `{subject}` and perhaps `{origin}`.
    `leaves_out` names for the report what a reader might expect of the method, and does not get.
    """

    name: str
    title: str = ""
    api: int = 1  # the plugin API that it needs
    settings: type | None = None
    nodes: Mapping[str, type] = FrozenDict()
    links: Mapping[str, type] = FrozenDict()
    follows: tuple[type, ...] = ()
    raises: tuple[type, ...] = ()
    examples: Sequence[Path] = ()
    reads: tuple[str, ...] = field(default=(), converter=_as_names)
    headings: Mapping[str, str] = FrozenDict()
    criteria: tuple[str, ...] = field(default=Factory(lambda self: self.headings, takes_self=True), converter=_as_names)
    leaves_out: tuple[str, ...] = field(default=(), converter=_as_names)


@frozen(kw_only=True)
class Figure:
    """A picture for the report. `draw` paints on matplotlib axes, and `size` is in inches."""

    title: str
    draw: Callable[[Axes], object]
    caption: str = ""
    size: tuple[float, float] = (6.4, 3.8)


@frozen(kw_only=True)
class Ring:
    """For the site plan: `cause` does the harm `label` within `radius` of its node, or of a point `offset` from that.

    Rings of one `hazard` share a family of colours, in which `level` 1 is the worst. Lengths are in m.
    """

    cause: Event
    radius: float
    label: str
    hazard: str
    level: int = 1
    offset: tuple[float, float] = (0.0, 0.0)


@frozen(kw_only=True)
class Contours:
    """For a site plan of its own. `values` takes [point, xy] in m, and gives positive numbers or 0.

    `levels` maps each value that gets a line to its label.
    """

    title: str
    values: Callable[[NDArray[np.float64]], NDArray[np.float64]]
    levels: Mapping[float, str]
    caption: str = ""


@frozen(kw_only=True)
class Check:
    """A row of a verification table.

    `compute` gives the plugin's value in `unit`, and `tolerance` is relative. `printed` is true when `origin`
    prints the expected value, and false when it was worked out independently of the plugin.
    """

    name: str
    expected: float | str
    compute: Callable[[], float | str]
    origin: str
    printed: bool
    unit: str = ""
    tolerance: float = 0.0


@frozen(kw_only=True)
class Importer:
    """A format that a plugin reads, known by the `endings` of its files, such as ".prj".

    `read` takes a file's text, and a function to call with each warning. It returns a mapping in the shape of a
    facility file, or raises `InputError`. hazgraph adds the file's name to both.
    """

    endings: tuple[str, ...]
    read: Callable[[str, Callable[[str], None]], Mapping[str, Any]]


class Printout:
    """What a command or `export` has to write. `result` is the assessment or the study, where there is just one."""

    result: Any
    units: Units

    def lines(self) -> Iterable[str]:
        """As the format `text` has it."""
        raise NotImplementedError

    def document(self, *, streamed: bool = False) -> Mapping[str, Any]:
        """As the format `json` has it. If `streamed`, its long lists are iterators."""
        raise NotImplementedError

    def table(self) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
        """The headings and the rows of the format `csv`."""
        raise NotImplementedError


@frozen(kw_only=True)
class Format:
    """A way to write results, chosen by its `name` or by the `ending` of a file, such as ".md".

    `write` gives text, whole or in pieces. If `binary`, it gives bytes.
    """

    name: str
    ending: str
    write: Callable[[Printout], Iterable[str] | bytes]
    binary: bool = False
