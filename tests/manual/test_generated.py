"""The pages that are made from the code are current."""

import re
import runpy

import pytest

from tests.support import ROOT, text

PAGES = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"]


@pytest.mark.parametrize("page", PAGES)
def test_a_generated_page_is_current(page):
    advice = f"docs/{page} is out of date: run `make docs` (python docs/generate.py) and commit it"
    assert text(page) == PAGES[page](), advice


def test_the_rule_graph_is_current_and_has_the_rules_that_present():
    graph = runpy.run_path(str(ROOT / "docs/rule_graph.py"))
    advice = "docs/rules.svg is out of date: run `make docs` (python docs/rule_graph.py)"
    assert graph["is_current"](), advice
    rules = re.findall(r"^rule (\w+):", (ROOT / "workflow/rules/present.smk").read_text(), re.M)
    assert tuple(rules) == graph["PRESENTATION"]
