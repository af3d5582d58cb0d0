"""The pages that are made from the code are current."""

import runpy

import pytest

from tests.support import ROOT, text

PAGES = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"]


@pytest.mark.parametrize("page", PAGES)
def test_a_generated_page_is_current(page):
    advice = f"docs/{page} is out of date: run `make docs` (python docs/generate.py) and commit it"
    assert text(page) == PAGES[page](), advice
