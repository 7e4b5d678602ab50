"""A JSON Schema of the facility file, made from the input classes of the loaded plugins."""

import ast
import inspect
import textwrap
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import attrs

from hazgraph._hooks.discovery import registry_of
from hazgraph._hooks.registry import Plugins, Registry
from hazgraph._model.cases import Candidate, Case
from hazgraph._model.contents import SubstanceEntry
from hazgraph._model.doubts import Acceptance
from hazgraph._model.elements import Link, Node
from hazgraph._model.version import FORMAT
from hazgraph._reading.distributions import PARAMETERS
from hazgraph._reading.lookup import top_level
from hazgraph._reading.shapes import Choice, Either, Flag, Keyed, Listed, Number, Record, Shape, Text, fields_of

Json = dict[str, Any]


@cache
def field_docs(cls: type) -> dict[str, str]:
    """The docstring under each field. Python does not keep these, so they are read from the source."""
    docs: dict[str, str] = {}
    for each in filter(attrs.has, reversed(cls.__mro__)):
        try:
            definition = ast.parse(textwrap.dedent(inspect.getsource(each))).body[0]
        except (OSError, TypeError, SyntaxError):
            continue
        for field, after in pairwise(getattr(definition, "body", ())):
            if (
                isinstance(field, ast.AnnAssign)
                and isinstance(after, ast.Expr)
                and isinstance(after.value, ast.Constant)
            ):
                docs[ast.unparse(field.target)] = " ".join(str(after.value.value).split())
    return docs


def schema(plugins: Plugins | None = None) -> Json:
    """The schema, for completion in an editor. It cannot check units or ids: `hazgraph check` does."""
    registry = registry_of(plugins)
    quantity = {"type": ["string", "number"]}
    parameters = {key: quantity for needed, optional in PARAMETERS.values() for key in (*needed, *optional)}
    distribution = {"distribution": {"enum": list(PARAMETERS)}, "nominal": quantity, **parameters}
    maker = _Maker({"distribution": _object(distribution, ["distribution", "nominal"])})
    properties = {key: maker.of(shape) for key, shape in top_level(registry).items()}
    properties |= {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "tables": {"type": ["string", "array", "object"], "description": "CSV files and workbooks to read rows from."},
        "nodes": _keyed(maker.element(Node, "nodes", registry)),
        "links": _keyed(maker.element(Link, "links", registry)),
        "measures": _keyed(maker.measure(registry.measures)),
        "cases": _keyed(maker.record(Case)),
        "substances": _keyed(maker.record(SubstanceEntry)),
        "accepted": _keyed(maker.record(Acceptance)),
    }
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "hazgraph facility"}
    return {**head, **_object(properties, ["format"]), "$defs": maker.definitions}


def _object(properties: Json, required: list[str]) -> Json:
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _keyed(item: Json) -> Json:
    return {"type": "object", "additionalProperties": item}


def _when(key: str, value: str, then: Json) -> Json:
    return {"if": {"properties": {key: {"const": value}}, "required": [key]}, "then": then}


class _Maker:
    def __init__(self, definitions: Json) -> None:
        self.definitions = definitions

    def of(self, shape: Shape) -> Json:
        if isinstance(shape, Number):
            return _number(shape)
        if isinstance(shape, Choice):
            texts = list(map(str, shape.values))
            return {"enum": [*texts, *(int(text) for text in texts if text.isdecimal())]}
        if isinstance(shape, Record):
            name = f"{shape.cls.__module__}.{shape.cls.__name__}"
            if name not in self.definitions:
                self.definitions[name] = {}  # a class may hold itself
                self.definitions[name] = self.record(shape.cls)
            return {"$ref": f"#/$defs/{name}"}
        if isinstance(shape, Keyed):
            return _keyed(self.of(shape.item))
        if isinstance(shape, Listed):
            items = list(map(self.of, shape.items))
            if shape.fixed:
                return {"type": "array", "prefixItems": items, "minItems": len(items), "maxItems": len(items)}
            return {"type": "array", "items": items[0]}
        if isinstance(shape, Either):
            return {"anyOf": list(map(self.of, shape.options))}
        return {"type": "string"} if isinstance(shape, Text) else {"type": "boolean"} if isinstance(shape, Flag) else {}

    def record(self, *classes: type) -> Json:
        properties, required = {}, []
        for cls in classes:
            for key, field in fields_of(cls).items():
                doc = field_docs(cls).get(field.name)
                properties[key] = {**self.of(field.shape), **({"description": doc} if doc else {})}
                required += [key] if field.default is attrs.NOTHING else []
        return _object(properties, required)

    def element(self, cls: type, section: str, plugins: Registry) -> Json:
        made = self.record(cls)
        tables = {name: found for name, each in plugins.loaded.items() if (found := getattr(each.declared, section))}
        made["properties"] |= {name: {"description": plugins.loaded[name].declared.title} for name in tables}
        made["allOf"] = [
            _when(
                "kind",
                kind,
                {"properties": {name: kind in each and self.of(Record(each[kind])) for name, each in tables.items()}},
            )
            for kind in made["properties"]["kind"]["enum"]
        ]
        return made

    def measure(self, types: Mapping[str, type]) -> Json:
        branches = [_when("type", name, self.record(Candidate, cls)) for name, cls in types.items()]
        return {
            "type": "object",
            "properties": {"type": {"enum": list(types)}},
            "required": ["type"],
            "allOf": branches,
        }


def _number(shape: Number) -> Json:
    unit = shape.unit
    text = {"type": "string", "pattern": r"^\s*[-+−]?[0-9.]", "examples": [f"1 {each}" for each in unit.units if each]}
    options: list[Json] = [text, {"$ref": "#/$defs/distribution"}]
    if "" in unit.units:
        bounds = {"exclusiveMinimum": unit.above, "minimum": unit.at_least, "maximum": unit.at_most}
        kind = "integer" if shape.cls is int else "number"
        options.insert(0, {"type": kind, **{key: bound for key, bound in bounds.items() if bound is not None}})
    return {"anyOf": options}
