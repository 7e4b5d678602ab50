"""What a plugin tells hazgraph about itself: its inputs, its figures and its verification cases."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import frozen

from hazgraph._model.frozen import FrozenDict

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@frozen(kw_only=True)
class Plugin:
    """What `declare` returns.

    `name` is the key of the plugin's tables, and the prefix of its criteria and measure types. `settings` is the
    attrs class of its top-level table. `nodes` and `links` map each kind to the class of its table there.
    `follows` lists the event classes that its consequence model receives, and `raises` all that it gives rise to.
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


@frozen(kw_only=True)
class Figure:
    """A picture for the report. `draw` paints on matplotlib axes, and `size` is in inches."""

    title: str
    draw: Callable[[Axes], object]
    caption: str = ""
    size: tuple[float, float] = (6.4, 3.8)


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
