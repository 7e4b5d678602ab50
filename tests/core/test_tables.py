import datetime
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazgraph
from hazgraph._model.facility import source_of
from helpers import FACILITIES, LAB6, TOY, problems_of, toy_site

CLEAN = "id,kind,length [ft],width,occupancy\nЦех,room,26.5,2.5 m,0.25\n101,room,1250,3 m,\n"
EXPECTED = {"Цех": pytest.approx((26.5 * 0.3048, 2.5, 0.25)), "101": pytest.approx((381, 3, 1))}


def with_nodes(tmp_path, content, name="nodes.csv"):
    if content is not None:
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (tmp_path / "site.toml").write_text(f'format = 1\ntables.nodes = "{name}"')
    return tmp_path / "site.toml"


def sizes(path):
    return {
        node.id: (node.length, node.width, node.occupancy) for node in hazgraph.load(path, plugins=TOY).nodes.values()
    }


def workbook(tmp_path, rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "Nodes"
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(tmp_path / "site.xlsx")
    return tmp_path / "site.xlsx"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").encode("cp1251"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Rooms; second floor, east,,,\n,,,,\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
        CLEAN.replace(",", " , ").replace("Цех", '"Цех"'),
        CLEAN.replace("id,kind,length [ft]", "ID,Kind,Length (ft)").replace("room", "Room").replace("0.25", "25 %"),
        CLEAN.replace("occupancy", "occupancy,Notes").replace("0.25", '0.25,"any, text"').replace("1250", "381 m"),
    ],
    ids=["clean", "bom", "utf16", "european", "hint", "titles", "spaces", "case", "notes"],
)
def test_tables_as_people_save_them(tmp_path, content):
    assert sizes(with_nodes(tmp_path, content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        (CLEAN.replace("3 m", '"1,250 m"'), "row 3, column 'width'", "ambiguous"),
        (
            CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
            "row 3, column 'length [ft]'",
            "ambiguous",
        ),
        ("id;kind;width\na;room;1,250 m", "row 2, column 'width'", "ambiguous"),
        (CLEAN.replace("3 m", "3"), "row 3, column 'width'", "needs a unit"),
        (CLEAN.replace("2.5 m", "2,5 m"), "row 2, column F", "no header"),
        (CLEAN.replace("width", "widht"), "row 2, column 'widht'", "did you mean 'width'"),
        (CLEAN.replace("width", "length"), "row 2, column 'length'", "given twice"),
        (CLEAN.replace("101", "Цех"), "row 3", "given twice"),
        (CLEAN.replace("101", ""), "row 3, column 'id'", "missing"),
        (CLEAN.replace("101,room", "101,"), "row 3: nodes.101.kind", "missing"),
        (CLEAN.replace("Цех", '"Цех'), "nodes.csv", "not valid CSV"),
        (CLEAN.replace("id,", "name,"), "nodes.csv", "no header row"),
        ("first,room,1,2 m,\n" + CLEAN, "row 1", "above the header"),
        ("id,kind,length [m],notes\na,room,0,3", "row 2, column 'notes'", "split 0,3"),
        ('id,kind,length [m],notes\na,room,1,"\nb,room,2,"\n', "row 2", "swallows the next row"),
        ("id,kind,position.y\na,unit,3 m", "row 2, column 'position.y'", "earlier item"),
    ],
)
def test_nothing_is_misread_silently(tmp_path, content, place, cause):
    first = problems_of(sizes, with_nodes(tmp_path, content))[0]
    assert place in first
    assert cause in first


def test_a_workbook_with_numbers_and_percentages(tmp_path):
    def edit(sheet):
        sheet["E3"].number_format = "0%"
        sheet.merge_cells("A1:E1")

    rows = [["Rooms"], ["id", "kind", "length [ft]", "width", "occupancy [%]"], ["Цех", "room", 26.5, "2.5 m", 0.25]]
    path = workbook(tmp_path, [*rows, [101, "room", 1250, "3 m", 100]], edit)
    assert sizes(path) == EXPECTED
    assert sizes(with_nodes(tmp_path, None, "site.xlsx")) == EXPECTED


@pytest.mark.parametrize(
    ("cell", "edit", "cause"),
    [
        ("=2*3", lambda _: None, "no stored value"),
        ("#REF!", lambda _: None, "#REF!"),
        (datetime.date(2020, 1, 5), lambda _: None, "a date"),
        (5, lambda sheet: sheet.merge_cells("C2:C3"), "merged"),
    ],
)
def test_cells_that_cannot_be_trusted(tmp_path, cell, edit, cause):
    path = workbook(tmp_path, [["id", "kind", "length [m]"], ["a", "room", cell], ["b", "room", None]], edit)
    [problem] = problems_of(sizes, path)
    assert "sheet 'Nodes', row 2, column 'length [m]'" in problem
    assert cause in problem


def test_a_formula_gives_its_stored_value(tmp_path):
    path = workbook(tmp_path, [["id", "kind", "length [m]"], ["a", "room", "=2*3"]])
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "calculated.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v></v>", b"<v>6</v>").replace(b"<v />", b"<v>6</v>"))
    assert sizes(tmp_path / "calculated.xlsx")["a"][0] == 6


def test_a_misnamed_sheet_is_not_skipped(tmp_path):
    path = workbook(tmp_path, [["id", "kind"]], lambda sheet: sheet.parent.create_sheet("linsk").append(["id"]))
    assert "did you mean 'links'" in problems_of(sizes, path)[0]


def test_workbooks_that_are_damaged_or_too_large(tmp_path, monkeypatch):
    path = workbook(tmp_path, [["id", "kind"]])
    monkeypatch.setattr("hazgraph._reading.tables.workbooks.LARGEST_UNPACKED_WORKBOOK", 1000)
    assert "unpacks to more than" in problems_of(sizes, path)[0]
    path.write_bytes(path.read_bytes()[:500])
    assert "not a readable" in problems_of(sizes, path)[0]


def test_a_leak_list_joins_a_toml_file(tmp_path):
    toml = LAB6.read_text().partition("[nodes.clean_room.odh.leaks")[0]
    (tmp_path / "site.toml").write_text(toml + '[tables]\nleaks = "list.csv"')
    rows = ["node,id,gas,restrictor,rate [1/h]", "clean_room,open_valve,nitrogen,inlet,1"]
    (tmp_path / "list.csv").write_text("\n".join([*rows, "clean_room,piping_rupture,nitrogen,inlet,2.015e-7"]))
    assert hazgraph.assess(tmp_path / "site.toml").findings == hazgraph.assess(LAB6).findings


@pytest.mark.parametrize("name", ["site.xlsx", "folder"])
@pytest.mark.parametrize("path", FACILITIES, ids=lambda path: path.stem)
def test_examples_convert_without_loss(tmp_path, path, name):
    hazgraph.save(path, tmp_path / name)
    assert source_of(hazgraph.load(tmp_path / name)).digest() == source_of(hazgraph.load(path)).digest()


_AWKWARD = st.text("aЯé .,;\"'=+-@[]{}()#_01\n\t\\\x01", min_size=1, max_size=6).filter(str.strip)


@settings(max_examples=30)
@given(_AWKWARD, _AWKWARD, st.floats(0, 1e6), st.sampled_from(["site.xlsx", "folder"]))
def test_awkward_names_and_numbers_convert_without_loss(tmp_path_factory, name, other, number, target):
    facility = toy_site(
        {name: f"{number!r} / yr", f"{other}2": "1.125 / yr"},
        [(name, f"{other}2", number / 1e6)],
        name=other,
        description="",
        measures={other: {"type": "toy.scale", "at": name, "by": number, "excludes": []}},
        cases={
            name: {"measures": [other], "set": {"toy.limit": "1 / yr", "site": {"temperature": "-5 degC"}}},
            "none": {},
        },
    )
    path = tmp_path_factory.mktemp("saved") / target
    hazgraph.save(facility, path)
    assert source_of(hazgraph.load(path, plugins=TOY)).document == source_of(facility).document


def test_a_filled_template_is_a_facility(run, tmp_path):
    path = tmp_path / "site.xlsx"
    assert run("template", path).exit_code == 0
    book = openpyxl.load_workbook(path)
    for title, row in {
        "nodes": {"id": "lab", "kind": "room", "volume": "100 m^3", "odh.natural_flow": "0.1 m^3/s"},
        "odh.leaks": {"node": "lab", "id": "line", "gas": "nitrogen", "flow": "0.1 m^3/s", "rate": "1e-6 / h"},
    }.items():
        headings = [cell.value for cell in book[title][1]]
        assert row.keys() <= set(headings)
        book[title].append([row.get(heading) for heading in headings])
    book.save(path)
    assert hazgraph.assess(path).finding("odh.class").values["min_oxygen"].value == pytest.approx(0.105)


def test_a_sheet_of_prose_is_skipped_with_a_warning(tmp_path):
    path = workbook(
        tmp_path,
        [["id", "kind", "toy.frequency"], ["a", "unit", "1 / yr"]],
        lambda sheet: sheet.parent.create_sheet("Read me").append(["Hello"]),
    )
    assert "'Read me' is not a table of inputs" in hazgraph.assess(hazgraph.load(path, plugins=TOY)).warnings[0]


def test_an_empty_or_damaged_file_is_not_taken_for_no_hazard(tmp_path):
    assert "is empty" in problems_of(sizes, with_nodes(tmp_path, ""))[0]
    assert "not valid text" in problems_of(sizes, with_nodes(tmp_path, CLEAN.encode() + b"\xff"))[0]
    assert "has no rows" in source_of(hazgraph.load(with_nodes(tmp_path, "id,kind"))).warnings[0]
