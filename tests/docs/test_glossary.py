"""The manual's glossary says what core/glossary.py says."""

from tests.docs.glossary_page import COMMAND, PAGE, render


def test_the_glossary_page_is_up_to_date():
    assert PAGE.read_text() == render(), f"docs/glossary.md is out of date. Run: {COMMAND}"
