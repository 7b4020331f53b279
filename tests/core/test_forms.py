"""What a form's HTML says. tests/system/test_forms.py checks what a browser makes of it."""

import re

import pytest

from outages.forms import OutageForm


def marked(page):
    """The fields with a visible mark, and those that tell a screen reader."""
    seen = r'for="id_(\w+)"[^<]*<span class="asteriskField" aria-hidden="true">'
    spoken = r'name="(\w+)"[^>]* aria-required="true"'
    return re.findall(seen, page.text), re.findall(spoken, page.text)


@pytest.mark.parametrize(("kind", "is_needed"), [("planned", True), ("forced", False)])
def test_a_field_is_marked_only_for_the_kind_that_needs_it(world, monkeypatch, kind, is_needed):
    needed = {"planned_start": ("type", ["planned"]), "reference": None}
    monkeypatch.setattr(OutageForm, "needed", needed)
    page = world.browser("entity").post("/outages/new/", {"type": kind})
    for names in marked(page):
        assert "reference" in names
        assert ("planned_start" in names) is is_needed
    assert "are required." in page.text
