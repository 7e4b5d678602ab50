"""The docs run as written. What installs packages is left to `.ci/run`, which has a clean environment for it."""

import os
import re
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

import hazgraph
import pages
from helpers import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
RUNNABLE = [
    page
    for page in PAGES
    if re.search(r"^(hazgraph |```python|python examples)", page.read_text("utf-8"), re.MULTILINE)
]


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.stem)
def test_the_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    text = page.read_text("utf-8").partition("## 4. Make a wheel")[0]
    (tmp_path / "page.md").write_text(text, "utf-8")

    def run(command, folder):
        return "" if re.search(r"pip |benchmarks/", command) else pages._run(command, folder)

    assert pages.follow(tmp_path / "page.md", tmp_path, run) > 0


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "methods").glob("*.md")), ids=lambda page: page.stem)
def test_the_example_of_each_method_is_a_facility(page):
    example = re.search(r"```toml[^\n]*\n(format = 1.*?)```", page.read_text("utf-8"), re.DOTALL)[1]
    assert hazgraph.assess(hazgraph.build(tomllib.loads(example))).select(page.stem)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "methods").glob("*.md")), ids=lambda page: page.stem)
def test_the_pages_of_the_methods_have_one_order(page):
    order = ["Example", "Method", "Inputs", "Findings", "Doubts", "Measures", "Limits", "Errata and decisions"]
    headings = re.findall(r"^## (.*)", page.read_text("utf-8"), re.MULTILINE)
    assert headings == [each for each in order if each in headings]
    assert headings[:4] == order[:4]
