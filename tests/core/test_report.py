import base64
import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import hazgraph
from hazgraph._reporting.page.wording import Wording
from hazgraph.plugin import Figure, Quantity, Units
from helpers import EXAMPLES, FLAGSHIP, LAB6, TABLED, toy_site, toy_with

HOSTILE = '<img src=x onerror="document.title=1">$\\oops{$</script>'
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")


def browse(page, *arguments):
    quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    quiet += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent / 'profile'}"]
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, "--headless", *quiet, *as_root, *arguments, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=180).stdout


def evaluate(page, script):
    """Run a script at the end of a copy of the page, and return its value."""
    probe = page.with_name("probe.html")
    wrapped = f"<script>document.body.dataset.result = JSON.stringify((() => {{ {script} }})());</script></body>"
    probe.write_text(page.read_text("utf-8").replace("</body>", wrapped), "utf-8")
    return json.loads(html.unescape(re.search(r'data-result="([^"]*)"', browse(probe, "--dump-dom"))[1]))


@pytest.fixture(scope="module")
def flagship(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    hazgraph.report(FLAGSHIP, path)
    return path


def words_of(page):
    shown = re.sub(r"<(style|script|select|title|code)\b.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", shown)).split())


def section(page, name):
    return words_of(re.search(rf'<section id="{name}">.*?</section>', page.read_text("utf-8"), re.DOTALL)[0])


def printed(page, paper="A4"):
    """The text of each page."""
    copy, pdf = page.with_name("printed.html"), page.with_name("page.pdf")
    copy.write_text(page.read_text("utf-8").replace("@page {", f"@page {{ size: {paper};"), "utf-8")
    browse(copy, f"--print-to-pdf={pdf}", "--no-pdf-header-footer")
    return subprocess.check_output(["pdftotext", pdf, "-"], text=True, encoding="utf-8").split("\f")[:-1]


def test_the_example_site_has_every_part_and_fetches_nothing(flagship):
    page, assessment = flagship.read_text("utf-8"), hazgraph.assess(FLAGSHIP)
    assert page.count("<details") == len(assessment)
    for text in (assessment.input_sha256, "995 mbar", "Upgraded", "Prepared by", 'id="air"', 'class="tree"'):
        assert text in page
    body, _, appendix = page.partition('<section id="appendix">')
    titles = " ".join(re.findall(r'<img src="[^"]*" alt="([^"]*)"', body))
    for title in ("damage and heat rings", "Location risk", "F-N curve", "risk matrix", "Oxygen against time"):
        assert title in titles
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r' id="([^"]*)"', page))

    # Ids and long figures stay in the appendix.
    prose = words_of(body.partition('<section id="record">')[0])
    assert re.findall(r"\w+_\w+|\de-\d", prose) == []
    assert re.findall(r"\b[1-9]\.\d{3}|\.[1-9]\d{3}", prose) == []
    assert "embers.leak_path of wing_hepa from furnace_room" in appendix

    summary, measures = section(flagship, "summary"), hazgraph.load(FLAGSHIP).measures
    cost = sum(measures[name].cost for name in hazgraph.load(FLAGSHIP).cases["upgraded"].measures)
    for text in (
        "Verdict: fail",
        "Not assessed",
        "Embers reaching Wing HEPA filter",
        f"cost {cost:,.0f}.",
        "Keep it shut",
    ):
        assert text in summary

    if CHROMIUM:
        check_the_graph(flagship)
    if CHROMIUM and shutil.which("pdftotext"):
        flagship.write_text(page.replace('type="checkbox" checked', 'type="checkbox"'), "utf-8")
        for pages in (printed(flagship), printed(flagship, "letter")):
            assert len(pages) <= 15
            assert ("Keep it shut" in pages[0], pages[1].startswith("The facility"), "Approved by" in pages[-1]) == (
                True,
            ) * 3


def check_the_graph(page):
    """By the keyboard alone. Before a choice and after it, no chain is drawn."""
    shown = evaluate(
        page,
        """
        const titles = (query) => [...document.querySelectorAll(query)].map(each => each.textContent.split(" (")[0]);
        const chains = () => [...document.querySelectorAll(".chain")].filter(each => each.checkVisibility()).length;
        const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
        const box = [...document.querySelectorAll(".node")].find(each => each.textContent.includes("Hall HEPA"));
        const before = chains();
        box.focus();
        press("Enter");
        const lit = [titles(".node.lit title").sort(), titles(".line.lit title")];
        const chosen = [document.activeElement.textContent, ...lit, chains()];
        press("Escape");
        const fits = document.documentElement.scrollWidth <= innerWidth;
        return [before, chosen, chains(), document.activeElement === box, fits];
        """,
    )
    finding = "✕ fail: Embers reaching Hall HEPA filter from a fire in powder hall"
    boxes = ["Hall HEPA filter", "Hall plenum", "Mill", "Powder hall"]
    assert shown == [0, [finding, boxes, ["Hall extract", "Hall header"], 1], 0, True, True]


def test_an_event_tree_has_the_schemes_branches(tmp_path):
    """The Purple Book: 0.2 at once, and of the rest 0.6 as a flash fire and 0.4 as an explosion. The hose: 2e-3."""
    hazgraph.report(EXAMPLES / "hydrogen-store.toml", tmp_path / "page.html")
    tree = section(tmp_path / "page.html", "trees").partition("Release of")[2].partition("Release of")[0]
    assert re.findall(r"probability ([\d.]+)", tree)[:3] == ["0.2", "0.48", "0.32"]
    assert re.findall(r"([\d.]+) × 10⁻⁴ a year", tree)[:3] == ["4", "9.6", "6.4"]


def test_the_appendix_can_be_left_out_and_the_same_input_gives_the_same_page(run, tmp_path):
    for name in ("first.html", "second.html"):
        run("report", EXAMPLES / "ember-building.toml", "--no-appendix", "-o", tmp_path / name)
    page = (tmp_path / "first.html").read_text("utf-8")
    assert page == (tmp_path / "second.html").read_text("utf-8")
    assert ("<details" in page, "Approved by" in page) == (False, True)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r' id="([^"]*)"', page))


def test_page_one_says_what_is_not_assessed(tmp_path):
    text = (EXAMPLES / "hydrogen-store.toml").read_text("utf-8")
    (tmp_path / "site.toml").write_text(
        f'{text}[nodes.spare_tank]\nkind = "unit"\n[site.models]\nfire = "off"\n', "utf-8"
    )
    hazgraph.report(tmp_path / "site.toml", tmp_path / "page.html")
    left_out = section(tmp_path / "page.html", "summary").partition("Not assessed")[2].partition("Leading")[0]
    for text in ("fire switched off", "No hazard is described for spare tank", "oxygen deficiency", "fragments"):
        assert text in left_out


def test_page_one_names_changed_inputs_and_the_measures_that_it_assumes(tmp_path):
    changes = {"measures": ["orifice"], "inputs": {"nodes.office.people": 3}}
    assert hazgraph.report(EXAMPLES / "hydrogen-store.toml", tmp_path / "page.html", **changes).verdict == "pass"
    summary = (tmp_path / "page.html").read_text("utf-8").partition('<section id="facility">')[0]
    for text in ("nodes.office.people = 3", "only once these measures are in place", "diameter 1 mm", "They cost 600"):
        assert text in summary


def test_a_bound_is_rounded_to_its_safe_side_and_a_word_is_no_name():
    nodes = {"still": {"kind": "unit", "name": "Solvent still"}, "a_b": {"kind": "unit"}, "a b": {"kind": "unit"}}
    words = Wording(hazgraph.build({"nodes": nodes}), Units())
    values = {"x": Quantity(537.4, "m"), "y": Quantity(14.96, "m")}
    assert (
        words.filled("Keep more than {x}, less than {y}, {x}.", values)
        == "Keep more than 538\xa0m, less than 14.9\xa0m, 537\xa0m."
    )
    assert (
        words.plain("A fire at still. In still air, state `a_b`.")
        == "A fire at Solvent still. In still air, state `a_b`."
    )
    assert words.name("a_b") != words.name("a b")


def test_studies_and_us_units_appear_when_asked_for(run, tmp_path):
    arguments = ["--optimize", "pass", "--uncertainty", 32, "--units", "us", "--output", tmp_path / "page.html"]
    assert run("report", EXAMPLES / "lab6-uncertain.toml", *arguments).exit_code == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    for text in ("No further measure is needed", "32 samples", "5.071 scfm"):
        assert text in page


def test_a_large_facility_draws_its_worst_part_and_says_so(tmp_path):
    hazgraph.report(
        toy_site({f"unit{index}": 1 + index for index in range(400)}), tmp_path / "page.html", most_worked=10
    )
    page = (tmp_path / "page.html").read_text("utf-8")
    assert (page.count('<g class="node'), page.count("<details")) == (84, 10)
    assert "<title>Unit399 (unit399)</title>" in page
    assert "316 more are left out" in page


def test_a_figure_that_breaks_names_its_plugin_and_leaves_no_page(tmp_path):
    plugins = toy_with(figures=lambda: [Figure(title="Plan", draw=lambda axes: 1 / 0)])
    with pytest.raises(hazgraph.PluginError, match="'toy' failed in the figure 'Plan'"):
        hazgraph.report(toy_site({"a": 1}, plugins=plugins), tmp_path / "page.html")
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def hostile(tmp_path):
    text = TABLED.read_text("utf-8")
    for index, name in enumerate(
        ("cryo_hall", "control_room", "mill", "still", "wing_header", "quick_wins", "vaporiser")
    ):
        text = re.sub(
            rf'"{name}"|(?<![\w ]){name}(?=[\] ])|(?<=nodes\.){name}(?=\.)',
            lambda _, at=index: json.dumps(f"{HOSTILE}{at}"),
            text,
        )
    (tmp_path / "site.toml").write_text(
        text.replace('"Silicon materials works (invented)"', json.dumps(HOSTILE)), "utf-8"
    )
    hazgraph.report(tmp_path / "site.toml", tmp_path / "page.html")
    return tmp_path / "page.html"


def test_a_name_that_holds_html_stays_text(hostile):
    page = hostile.read_text("utf-8")
    assert "<img src=x" not in page
    for picture in re.findall(r'base64,([^"]*)"', page):
        assert not [
            each for each in ElementTree.fromstring(base64.b64decode(picture)).iter() if each.tag.endswith("img")
        ]
    if CHROMIUM:
        script = (
            "return [document.querySelector('h1').textContent, [...document.images].every(each => each.naturalWidth)];"
        )
        assert evaluate(hostile, script) == [HOSTILE, True]


@needs_browser
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the PATH")
@pytest.mark.parametrize(("paper", "site"), [("A4", EXAMPLES / "spray-dryer.toml"), ("letter", LAB6)])
def test_the_printed_page_holds_all_the_working(tmp_path, paper, site):
    hazgraph.report(site, page := tmp_path / "page.html")
    assert "".join(printed(page, paper)).count("Source:") == page.read_text("utf-8").count("<details")
