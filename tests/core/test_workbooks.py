"""Workbooks and folders as people keep them: read as they were meant, or with a word of what is odd."""

import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font, PatternFill

import hazgraph
from hazgraph._model.facility import source_of
from helpers import problems_of

HEADER, LAB = ["id", "kind", "volume [m^3]", "odh.max_class"], ["lab", "room", 1200, 1]
MEANT = {"lab": {"kind": "room", "volume": "1200 m^3", "odh": {"max_class": 1}}}


@pytest.fixture
def book(tmp_path):
    def saved(rows=(HEADER, LAB), edit=lambda sheet: None):
        made = openpyxl.Workbook()
        made.active.title = "nodes"
        for row in rows:
            made.active.append(row)
        made.create_sheet("notes")
        edit(made["nodes"])
        made.save(tmp_path / "site.xlsx")
        return tmp_path / "site.xlsx"

    return saved


def read(path):
    facility = hazgraph.load(path)
    return facility.nodes, " ".join(source_of(facility).warnings)


def styled(cell, **style):
    return lambda sheet: [setattr(sheet[cell], key, value) for key, value in style.items()]


def merged(*ranges):
    return lambda sheet: [sheet.merge_cells(each) for each in ranges]


@pytest.mark.parametrize(
    ("rows", "edit"),
    [
        ([["id", "kind", "volume", "odh.max_class"], [None, None, "m³"], LAB], merged()),
        ([["id", "kind", "volume", "odh.max_class"], ["-", "-", "[m^3]", "[-]"], LAB], merged()),
        ([[*HEADER[:3], "odh"], [None, None, None, "max_class"], LAB], merged("A1:A2", "B1:B2", "C1:C2")),
        ([[None, None, "Size", "odh"], [*HEADER[:3], "max_class"], LAB], merged()),
        (
            [["id", "General", None, "odh"], [None, "kind", "volume", "max_class"], [None, None, "m3"], LAB],
            merged("B1:C1"),
        ),
        ([HEADER, ["lab", "room", 1200, "1.0"]], merged()),
        ([HEADER, ["lab", "room", "1 200", 1]], merged()),
        ([[*HEADER, "ID"], [*LAB, "lab"]], merged()),
        ([HEADER, LAB], styled("XFD2", fill=PatternFill("solid", fgColor="FFFF00"))),
        ([HEADER, LAB], styled("C2", number_format='#,##0.0" m³"')),
        ([["id", "kind", "volume", "odh.max_class"], LAB], styled("C2", number_format='0 "m3"')),
        ([HEADER, LAB], styled("D2", number_format='"class "0')),
    ],
)
def test_what_is_ordinary_is_read_without_a_word(book, rows, edit):
    assert read(book(rows, edit)) == (hazgraph.build({"nodes": MEANT}).nodes, "")


def rewritten(path, *swaps):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            for old, new in swaps:
                xml = xml.replace(old, new)
            archive.writestr(name, xml)
    return path


def test_strict_open_xml(book):
    parts = (("spreadsheetml", "main"), ("officeDocument", "relationships"))
    swaps = [(f"schemas.openxmlformats.org/{a}/2006/{b}", f"purl.oclc.org/ooxml/{a}/{b}") for a, b in parts]
    assert read(rewritten(book(), *swaps))[0]["lab"].volume == 1200


@pytest.mark.parametrize(
    ("rows", "edit", "volume", "words"),
    [
        ([HEADER, LAB], styled("C2", font=Font(strike=True)), 1200, "struck through, but is read: C2"),
        (
            [HEADER, LAB],
            lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True),
            1200,
            "filtered out, but are read: 2",
        ),
        (
            [HEADER, LAB],
            lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True),
            1200,
            "hidden, but are read: C",
        ),
        ([HEADER, LAB], lambda sheet: setattr(sheet, "sheet_state", "hidden"), 1200, "'nodes' is hidden"),
        ([HEADER, LAB], styled("C2", number_format='0 "L"'), 1.2, "It is read in L"),
        ([HEADER, LAB], styled("C2", number_format='0 "kg"'), 1200, "It is read in m^3"),
        ([HEADER, ["lab", "room", "1.200"], ["b", "room", "80,5"]], merged(), 1200, "may mark thousands"),
        ([HEADER, ["lab", "room", "1.200"], ["b", "room", "80,5"], ["c", "room", "2.5"]], merged(), 1.2, "thousands"),
        ([HEADER, LAB, [7, "room"]], styled("A3", number_format="000"), 1200, "stored as the number 7"),
        ([HEADER, LAB, [1.1, "room"]], merged(), 1200, "loses any final 0"),
    ],
)
def test_what_may_not_be_meant_warns(book, rows, edit, volume, words):
    nodes, said = read(book(rows, edit))
    assert (nodes["lab"].volume, words in said) == (pytest.approx(volume), True)


def test_two_ids_in_a_row_and_half_a_cell_struck_through_are_refused(book):
    assert "appears twice" in problems_of(hazgraph.load, book([[*HEADER, "ID"], [*LAB, "V-101"]]))[0]
    runs = '<r><rPr><strike/></rPr><t>300</t></r><r><t xml:space="preserve"> 500</t></r>'
    path = rewritten(book(edit=styled("C2", value="300 500")), ("<t>300 500</t>", runs))
    assert "struck through" in problems_of(hazgraph.load, path)[0]


def test_a_stray_file_in_a_folder_warns(tmp_path):
    for name in ("nodes.csv", "leaks.txt", "_old.xlsx", ".DS_Store", "notes.docx"):
        (tmp_path / name).write_text("id,kind\nlab,room\n")
    assert read(tmp_path)[1].count("was not read") == read(tmp_path)[1].count("leaks.txt") == 1


def saved_in(tmp_path, name, encoding):
    text = f'format = 1\nname = "{name}"\n[site]\ntemperature = "20 degC"\n[nodes.lab]\nkind = "room"\n'
    (tmp_path / "site.toml").write_bytes(text.encode(encoding))
    return tmp_path / "site.toml"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "gb18030") for name in ("实验室", "车间", "液氮储罐 2", "仓库", "氮气", "洁净室")),
        *((name, "cp932") for name in ("実験室", "ポンプ室", "窒素", "第2工場", "倉庫", "クリーンルーム")),
        ("實驗室", "big5"),
        ("실험실", "cp949"),
    ],
)
def test_an_eastern_code_page_is_refused_until_it_is_named(tmp_path, name, encoding):
    path = saved_in(tmp_path, name, encoding)
    assert encoding in problems_of(hazgraph.load, path)[0].partition("--encoding")[2]
    assert hazgraph.load(path, encoding=encoding).name == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1251") for name in ("Цеха", "АЗОТ", "Цех № 2", "Склад «Азот»", "кПа и м", "Лаборатория")),
        *(
            (name, "cp1252")
            for name in ("Küche", "Größe", "Instalação", "20 °C, 5 µm", "l’été", "Área", "m³h", "“Lab”")
        ),
    ],
)
def test_a_western_or_cyrillic_code_page_still_opens(tmp_path, name, encoding):
    assert hazgraph.load(saved_in(tmp_path, name, encoding)).name == name
