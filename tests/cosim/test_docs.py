import re
import subprocess
import sys

import pytest
from support import ROOT

import cosim
import pyrope

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES += sorted((ROOT / "studies").glob("*.md"))


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors_of(page):
    """As GitHub makes them of headings."""
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))
    local = (target.partition("#") for target in targets if not re.match(r"\w+://", target))
    return [((page.parent / file).resolve() if file else page, at) for file, _, at in local]


def find_broken_links(page):
    return [
        f"{file.name}#{anchor}"
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]


def test_the_link_check_finds_a_missing_file_and_a_missing_heading(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# A `b.c`, d\n[1](#a-bc-d) [2](a.md#e) ![3](f.png) [`4`](g.md)")
    assert find_broken_links(page) == ["a.md#e", "f.png#", "g.md#"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_every_named_source_file_exists(page):
    assert not find_broken_links(page)
    named = re.findall(r"`((?:cosim|pyrope|ns3-modules|examples|tools)/[\w./-]*)`", prose_of(page))
    assert not [path for path in named if not (ROOT / path).exists()]


def test_the_readme_leads_to_every_page():
    indexes = PAGES[0], ROOT / "studies/README.md"
    assert not set(PAGES[1:]) - {file for index in indexes for file, _ in links_of(index)}


def test_the_python_reference_is_current_and_has_every_public_name():
    made = subprocess.check_output([sys.executable, ROOT / "tools/api_reference.py"], text=True)
    assert made == (ROOT / "docs/reference/api.md").read_text()
    public = [
        f"{package.__name__}.{name}" for package in (cosim, pyrope) for name in package.__all__
    ]
    assert not set(public) - set(re.findall(r"^### `([\w.]+)", made, re.MULTILINE))
