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
from hazgraph.plugin import Figure
from helpers import EXAMPLES, FLAGSHIP, LAB6, toy_site, toy_with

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


def test_the_page_holds_all_its_parts_and_fetches_nothing(flagship):
    page, assessment = flagship.read_text("utf-8"), hazgraph.assess(FLAGSHIP)
    assert page.index("Verdict: fail") < page.index("What to do") < page.index('id="graph"') < page.index("<figure>")
    assert page.count("<details") == len(assessment)
    for text in (assessment.input_sha256, "995 mbar", "upgraded", "Prepared by"):
        assert text in page
    titles = " ".join(re.findall(r'<img src="[^"]*" alt="([^"]*)"', page))
    for title in (
        "Site plan",
        "Pressure-impulse",
        "risk matrix",
        "Oxygen against time",
        "Leak path factor",
        "Energy terms",
    ):
        assert title in titles
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))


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
    assert "<title>unit399 (unit)</title>" in page
    assert "316 more are in the tables" in page


def test_a_figure_that_breaks_names_its_plugin_and_leaves_no_page(tmp_path):
    plugins = toy_with(figures=lambda: [Figure(title="Plan", draw=lambda axes: 1 / 0)])
    with pytest.raises(hazgraph.PluginError, match="'toy' failed in the figure 'Plan'"):
        hazgraph.report(toy_site({"a": 1}, plugins=plugins), tmp_path / "page.html")
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def hostile(tmp_path):
    text = FLAGSHIP.read_text("utf-8")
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
def test_choosing_a_node_shows_its_findings_routes_and_chains(flagship):
    shown = evaluate(
        flagship,
        """
        const names = (query) => [...document.querySelectorAll(query)].map(each => each.textContent.split(/[ :]/)[0]);
        const nodes = [...document.querySelectorAll(".node")];
        nodes.find(each => each.querySelector(".name").textContent === "hall_hepa").dispatchEvent(new Event("click"));
        const panel = document.getElementById("chosen");
        return [panel.hidden, panel.querySelector("a").textContent, names(".node.lit title"),
                names(".edge.lit:not(.chain) title"), document.documentElement.scrollWidth <= innerWidth];
        """,
    )
    finding = "embers.leak_path of hall_hepa from powder_hall"
    assert shown == [
        False,
        finding,
        ["hall_hepa", "hall_plenum", "mill", "powder_hall"],
        ["hall_extract", "hall_header"],
        True,
    ]


@needs_browser
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the PATH")
@pytest.mark.parametrize(("paper", "size"), [("A4", "595"), ("letter", "612")])
def test_the_printed_page_holds_all_the_working(tmp_path, paper, size):
    page, pdf = tmp_path / "page.html", tmp_path / "page.pdf"
    hazgraph.report(EXAMPLES / "spray-dryer.toml" if paper == "A4" else LAB6, page)
    page.write_text(page.read_text("utf-8").replace("@page {", f"@page {{ size: {paper};"), "utf-8")
    browse(page, f"--print-to-pdf={pdf}", "--no-pdf-header-footer")
    text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout
    width = re.search(r"Page size:\s*([\d.]+)", subprocess.check_output(["pdfinfo", pdf], text=True))[1]
    assert float(width) == pytest.approx(float(size), abs=1)
    assert text.count("Source:") == page.read_text("utf-8").count("<details")
    assert "Approved by" in text
