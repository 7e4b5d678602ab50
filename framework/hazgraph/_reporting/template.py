"""The blank sheets of a template workbook."""

from collections.abc import Iterable, Iterator

from attrs import NOTHING

from hazgraph._hooks.registry import Registry
from hazgraph._model.elements import Site
from hazgraph._model.paths import KeyPath, format_path
from hazgraph._model.version import FORMAT
from hazgraph._reading.lookup import SECTIONS
from hazgraph._reading.schema import field_docs
from hazgraph._reading.shapes import Choice, Flag, Keyed, Listed, Number, Record, Shape, fields_of, options_of
from hazgraph._reading.tables.layout import OWNER, SETTINGS, node_lists
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.sheets import column_name


def template_sheets(
    plugins: Registry, names: Iterable[str]
) -> tuple[dict[str, Grid], dict[tuple[str, str], list[str]]]:
    """The sheets, with a column for each input of the plugins named, and the drop-down lists."""
    declared = [plugins.loaded[name].declared for name in names]
    tables: dict[str, list[tuple[KeyPath, type]]] = {
        SETTINGS: [
            (("site",), Site),
            *(((each.name,), each.settings) for each in declared if each.settings),
        ]
    }
    for section, cls in SECTIONS.items():
        tables[section] = [((), cls)]
        if section in ("nodes", "links"):
            tables[section] += [((each.name,), table) for each in declared for table in getattr(each, section).values()]
    offered = {kind: cls for kind, cls in plugins.measures.items() if kind.partition(".")[0] in (*names, kind)}
    tables["measures"] += [((), cls) for cls in offered.values()]
    lists = {title: each for title, each in node_lists(plugins).items() if each.path[0] in names}
    tables |= {title: [((), each.cls)] for title, each in lists.items()}
    sheets, choices, notes = {}, {("measures", "type"): list(offered)}, []
    for title, classes in tables.items():
        columns: dict[str, tuple[Shape, str]] = {}
        for prefix, cls in classes:
            for name, shape, doc in _columns(cls, prefix):
                if not any(name.startswith(f"{format_path(each.path)}.") for each in lists.values()):
                    columns.setdefault(name, (shape, doc))
        notes += [[title, name, _holds(shape), doc] for name, (shape, doc) in columns.items()]
        plain = [name for name in columns if "NAME" not in name.split(".")]
        if title == SETTINGS:
            sheets[title] = Grid(
                ["key", "value"], [["format", FORMAT], ["name", None], *([name, None] for name in plain)]
            )
        else:
            sheets[title] = Grid([*([OWNER] if title in lists else []), "id", *plain], [])
        choices |= {
            (title, name): list(map(str, shape.values))
            for name, (shape, _) in columns.items()
            if isinstance(shape, Choice)
        }
    intro = [
        ["all", "id", "text", "Fill in a row for each item. Leave empty, or delete, the columns that you do not need."],
        [
            "all",
            "",
            "",
            "Put the unit in the cell (26 ft) or after the heading (length [ft]). NAME is a name that you choose.",
        ],
    ]
    return {"help": Grid(["sheet", "column", "holds", "meaning"], intro + notes), **sheets}, choices


def _columns(cls: type, prefix: KeyPath) -> Iterator[tuple[str, Shape, str]]:
    docs = field_docs(cls)
    for key, field in sorted(fields_of(cls).items(), key=lambda each: each[1].default is not NOTHING):  # required first
        yield from _columns_of(field.shape, (*prefix, key), docs.get(field.name, ""))


def _columns_of(shape: Shape, path: KeyPath, doc: str) -> Iterator[tuple[str, Shape, str]]:
    first = options_of(shape)[0]
    if isinstance(first, Record):
        yield from _columns(first.cls, path)
    elif isinstance(first, Keyed):
        yield from _columns_of(first.item, (*path, "NAME"), doc)
    elif isinstance(first, Listed) and (first.fixed or isinstance(first.items[0], Record)):
        for index, item in enumerate(first.items):
            yield from _columns_of(item, (*path, index), doc)
    else:
        yield column_name(path), shape, doc


def _holds(shape: Shape) -> str:
    if isinstance(shape, Number):
        return " or ".join(f"a quantity like 1 {unit}" if unit else "a number" for unit in shape.unit.units)
    if isinstance(shape, Choice):
        return ", ".join(map(str, shape.values))
    if isinstance(shape, Listed):
        return f"a list with commas: {_holds(shape.items[0])}"
    if len(options_of(shape)) > 1:
        return _holds(options_of(shape)[0])
    return "true or false" if isinstance(shape, Flag) else "text"
