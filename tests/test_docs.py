import inspect
import re
from pathlib import Path

import galerkin_edu as ge

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_has_every_public_name_with_its_real_arguments():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in ge.__all__ if not re.search(rf"`{name}[`(]", page)] == []
    for name, arguments in re.findall(r"`(\w+)\(([\w, ]+)\)`", page):
        listed = arguments.split(", ")
        assert listed == list(inspect.signature(getattr(ge, name)).parameters)[: len(listed)], name


def test_links_hold_and_the_readme_lists_every_page():
    for page in PAGES:
        links = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text(encoding="utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page.name
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
