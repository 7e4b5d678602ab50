"""How the plugin meets hazgraph."""

from collections.abc import Callable, Iterator
from typing import Any

from hazgraph.plugin import Importer, Plugin, hookimpl


@hookimpl
def declare() -> Plugin:
    return Plugin(name="contam", title="Import of CONTAM projects")


@hookimpl
def importers() -> Iterator[Importer]:
    yield Importer(endings=(".prj",), read=_read)


def _read(text: str, warn: Callable[[str], None]) -> dict[str, Any]:
    from hazgraph_contam.facility import facility_of
    from hazgraph_contam.project import read_project

    return facility_of(read_project(text, warn), warn)
