"""The docs' links, and the names in the architecture page's walk, lead somewhere."""

import re

import pytest

from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for path, anchor in links(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors(path), f"{path.name}#{anchor}"


def test_every_picture_is_shown():
    assert set(DOCS.rglob("*.png")) <= {path for page in PAGES for path, _ in links(page)}


def test_the_walk_names_real_files_and_functions():
    walk = prose(DOCS / "architecture.md").split("## One memo through the code")[1].split("## ")[0]
    named = re.findall(r"(?:`(\w+)`\s+(?:in|of)\s+)?`([\w/]+\.py)`", walk)
    assert any(name for name, _ in named)
    for name, path in named:
        source = (ROOT / ("" if path.startswith("adjustments/") else "memos") / path).read_text()
        assert not name or re.search(rf"^(def|class) {name}\b", source, flags=re.M), (name, path)
