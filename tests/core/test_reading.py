import json
import pickle
import tomllib

import attrs
import jsonschema
import networkx as nx
import pint
import pytest

import hazgraph
import toy
from hazgraph._reading import assemble, text
from helpers import FACILITIES, FLAGSHIP, LAB6, TOY, problems_of, toy_site


def saved(tmp_path, content, name="site.toml"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def test_every_problem_is_listed_at_once_with_file_and_path(tmp_path):
    path = saved(
        tmp_path,
        """format = 1
        toyy = {}
        [nodes]
        lab = { kind = "room", volum = "2 m^3", length = "-1 m", occupancy = 1.5, toy = {} }
        pump = { kind = "unit", toy.frequency = 3, inside = "pump" }
        "a.b" = { kind = "rom" }
        [links]
        duct = { kind = "duct", from = "lab", to = "pmup", flow = "inf m^3/s" }
        [measures]
        fix = { type = "toy.scal" }
        [cases]
        best = { measures = ["fixx"] }
        """,
    )
    expected = [
        "toyy: unknown key 'toyy'; did you mean 'toy'?",
        "nodes.\"a.b\".kind: unknown value 'rom'; did you mean 'room'?",
        "nodes.lab.volum: unknown key 'volum'; did you mean 'volume'?",
        "nodes.lab.length: must be above 0 m",
        "nodes.lab.occupancy: must be at most 1",
        "nodes.lab.toy: a room cannot have a table for 'toy'",
        "nodes.pump.inside: 'pump' is of kind 'unit'",
        "nodes.pump.toy.frequency: 3 needs a unit",
        "links.duct.to: unknown node 'pmup'; did you mean 'pump'?",
        "links.duct.flow: 'inf m^3/s' does not start with a finite number",
        "measures.fix.type: unknown measure type 'toy.scal'; did you mean 'toy.scale'?",
        "cases.best.measures.0: unknown measure 'fixx'; did you mean 'fix'?",
    ]
    problems = problems_of(hazgraph.load, path, plugins=TOY)
    assert len(problems) == len(expected)
    for problem, start in zip(problems, expected, strict=True):
        assert problem.startswith(f"{path}: {start}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("format = 2\nfuture = 1", "newer"),
        ("name = 'x'", "format: missing"),
        ("format = true", "must be 1"),
        ("format = 1\n[nodes", "not valid TOML"),
        ("format = 1\nnodes = 3", "expected a table"),
        ("format = 1\nnodes.a = 3", "expected a table"),
        ("format = 1\nnodes.a.kind = ['room']", "unknown value"),
        ("format = 1\nsite.pressure = '1 barg'", "absolute"),
        ("format = 1\ncases.base = {}", "no case"),
        ('{"format": 1, "name": "a", "name": "b"}', "appears twice"),
        ('{"format": 1, "nodes": {"a": {"kind": "room", "occupancy": NaN}}}', "finite"),
        ("format = 1\nx = " + "[" * 40 + "]" * 40, "nested deeper"),
        ("format = 1\nx = " + "[" * 5000, "nested deeper"),
        ("a." * 100_000 + "a = 1", "nested deeper"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + b"x" * 200, "not a text file"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_bad_files(tmp_path, content, cause):
    assert cause in problems_of(hazgraph.load, saved(tmp_path, content), plugins=TOY)[0]


def test_limits_on_size_and_count(tmp_path, monkeypatch):
    monkeypatch.setattr(assemble, "MOST_ENTRIES", 2)
    assert "limit is 2" in problems_of(toy_site, {"a": 1, "b": 1, "c": 1})[0]
    with (tmp_path / "huge.toml").open("wb") as stream:
        stream.truncate(text.LARGEST_FILE + 1)
    assert "larger than the limit" in problems_of(hazgraph.load, tmp_path / "huge.toml")[0]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((each, "Цех № 1, café") for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1251", "Чистая комната"),
        ("cp1252", "Salle à gaz Müller"),
    ],
)
def test_files_as_people_save_them(tmp_path, encoding, name):
    content = LAB6.read_text().replace("Lab 6 clean room", name).replace("degF", "°F").replace("\n", "\r\n")
    assessment = hazgraph.assess(saved(tmp_path, content.encode(encoding)))
    assert assessment.name == name
    assert assessment.findings == hazgraph.assess(LAB6).findings
    assert any(encoding in warning for warning in assessment.warnings) == encoding.startswith("cp")


def test_a_stated_encoding_replaces_the_guess(tmp_path):
    path = saved(tmp_path, 'format = 1\nname = "Łódź"'.encode("cp1250"))
    assert hazgraph.load(path, encoding="cp1250").name == "Łódź"


def test_building_in_code_takes_pint_quantities_and_copies_its_input():
    registry = pint.UnitRegistry()
    room = {"kind": "room", "floor_area": 4 * registry.m**2, "height": "250 cm"}
    facility = hazgraph.build({"site": {"temperature": registry.Quantity(30, "degC")}, "nodes": {"lab": room}})
    room["height"] = "1 m"
    assert hazgraph.vary(facility, inputs={"name": "again"}).nodes["lab"].volume == pytest.approx(10)
    assert facility.site.temperature == pytest.approx(303.15)


def test_a_facility_cannot_be_changed():
    facility = toy_site({"a": 1, "b": 0}, [("a", "b", 0.5)])
    assert list(facility.graph.edges(keys=True)) == [("a", "b", "link0")]
    with pytest.raises(nx.NetworkXError):
        facility.graph.add_node("c")
    with pytest.raises(TypeError):
        del facility.nodes["a"]
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        facility.nodes["a"].kind = "room"
    assert pickle.loads(pickle.dumps(attrs.evolve(facility))) == facility


def test_a_gauge_pressure_follows_the_site():
    facility = hazgraph.vary(toy_site({"a": 1}), inputs={"nodes.a.toy.pressure": "1 barg"})
    higher = hazgraph.vary(facility, inputs={"site.pressure": "0.7 bar"})
    assert higher.nodes["a"].table(toy.Source).pressure == pytest.approx(170_000)


def test_a_networkx_graph_becomes_a_facility_and_back():
    graph = nx.DiGraph(name="Drawn")
    graph.add_node(1, kind="unit", toy={"frequency": "1 / yr"})
    graph.add_node(2, kind="unit")
    graph.add_edge(1, 2, kind="pipe", toy={"probability": 0.25})
    assert hazgraph.assess(hazgraph.from_networkx(graph, plugins=TOY)).finding(subject="2").values[
        "rate"
    ].value == pytest.approx(0.25)
    assert hazgraph.from_networkx(hazgraph.to_networkx(FLAGSHIP)) == hazgraph.load(FLAGSHIP)
    assert "directed" in problems_of(hazgraph.from_networkx, nx.Graph(graph))[0]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"distribution": "uniform", "low": "2 / yr", "high": "3 / yr"}, "between"),
        ({"distribution": "uniform", "low": "0 / yr"}, "high: missing"),
        ({"distribution": "normal", "sd": "1 m"}, "wrong unit"),
        ({"distribution": "lognormal", "error_factor": 0.5}, "above 1"),
        ({"distribution": "gauss", "sd": "1 / yr"}, "unknown distribution"),
        ({"distribution": "normal", "sd": "1 / yr", "sigma": 1}, "unknown key"),
    ],
)
def test_bad_distributions(table, cause):
    assert cause in problems_of(toy_site, {"a": {"nominal": "1 / yr", **table}})[0]


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(json.dumps(hazgraph.schema()))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("path", FACILITIES, ids=lambda path: path.stem)
def test_the_schema_accepts_the_examples(validator, path):
    assert list(validator.iter_errors(tomllib.loads(path.read_text("utf-8")))) == []


@pytest.mark.parametrize(
    "node",
    [
        {"kind": "room", "volum": "1 m^3"},
        {"kind": "room", "volume": 1},
        {"kind": "unit", "odh": {}},
        {"kind": "room", "odh": {"x": 1}},
    ],
)
def test_the_schema_refuses_mistakes(validator, node):
    assert not validator.is_valid({"format": 1, "nodes": {"lab": node}})


def test_the_schema_carries_the_docstrings_of_a_plugin(validator):
    assert (
        "Natural ventilation"
        in validator.schema["$defs"]["hazgraph_odh.inputs.Room"]["properties"]["air_changes"]["description"]
    )
