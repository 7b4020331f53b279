"""The manual's links, paths and commands, each checked against the project."""

import re
import shlex
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name

import pytest
from django.core.management import get_commands, load_command_class
from django.urls import is_valid_path

from tieline.urls import APPS, router

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "examples/README.md"])
FOLDERS = {*APPS, "tieline", "tests", "benchmarks", "docs", "examples", "templates", "static"}
SETTINGS = "".join(
    path.read_text() for path in [*ROOT.glob("tieline/*.py"), ROOT / "tests/conftest.py"]
)
ALL_ROUTES = " ".join(str(route.pattern) for route in router.urls)
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


def prose(text):
    return FENCED.sub("", text)


def code_spans(text):
    return re.findall(r"`([^`]+)`", prose(text))


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def broken_links(text, page):
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(text)):
        if "://" in link:
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


def missing_paths(text, page):
    for span in code_spans(text):
        is_file = re.fullmatch(r"[\w.\-]+(/[\w.\-]+)+\.(py|md|csv|html|js|raw)", span)
        is_folder = re.fullmatch(r"([a-z_\-]+/)+", span) and span.split("/")[0] in FOLDERS
        # An API route, such as `reports/charges/`, looks like a folder.
        if (is_file or (is_folder and not is_route(span))) and not (ROOT / span).exists():
            yield span


def is_route(span):
    prefixes = [prefix for app in APPS for prefix in import_module(f"{app}.urls").endpoints]
    return any(span.startswith(f"{prefix}/") for prefix in prefixes)


def missing_names(text, page):
    """Dotted Python names, and the settings and variables that start with TIELINE_."""
    for span in code_spans(text):
        if re.fullmatch(r"\w+(\.[^\W\d]\w*)+", span) and span.split(".")[0] in (*APPS, "tieline"):
            try:
                resolve_name(span)
            except (ImportError, AttributeError):
                yield span
        elif re.fullmatch(r"TIELINE_\w+", span) and span not in SETTINGS:
            yield span


def commands(text):
    lines = list(code_spans(text))
    for language, block in FENCED.findall(text):
        if language == "sh":
            lines += block.replace("\\\n", " ").splitlines()
    for line in lines:
        if found := re.search(r"(?:^|\$\()((?:tieline|make|pytest|python -m) [^|>)#]*)", line):
            yield shlex.split(found[1])


def refused_commands(text, page):
    targets = re.search(r"^\.PHONY: (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)[1]
    for program, first, *rest in commands(text):
        if program == "make":
            names = [each.removeprefix("NAME=") for each in rest if each.startswith("NAME=")]
            is_known = first in targets.split() and all(
                name == "..." or find_spec(f"benchmarks.{name}") for name in names
            )
        elif program == "pytest":
            is_known = (ROOT / first).exists()
        elif program == "python":
            is_known = find_spec(rest[0]) is not None
        else:
            is_known = tieline_takes(first, rest)
        if not is_known:
            yield shlex.join([program, first, *rest])


def tieline_takes(name, arguments):
    """A command may be shown without its arguments, but those that are shown must be known."""
    if name not in get_commands():
        return name in ("--help", "--version")
    parser = load_command_class(get_commands()[name], name).create_parser("tieline", name)
    if name == "report" and arguments and arguments[0] != "NAME":
        [reports] = [each.choices for each in parser._actions if isinstance(each.choices, dict)]
        if not (parser := reports.get(arguments[0])):
            return False
    flags = re.findall(r"--[a-z][\w\-]*", " ".join(arguments))
    files = [each for each in arguments if each.startswith("examples/")]
    is_known = all(flag in parser._option_string_actions for flag in flags)
    return is_known and all(any(ROOT.glob(each)) for each in files)


def missing_routes(text, page):
    """The API routes that a page writes in full, or after a method."""
    for span in code_spans(text):
        found = re.fullmatch(
            r"(?:(?:GET|POST|PATCH|DELETE) (?:/api/v1/)?|/api/v1/)([\w{][^? ]*/)(\?\S*)?", span
        )
        if found and not any(is_served(found[1], value) for value in ("1", "A")):
            yield span


def is_served(route, value):
    route = re.sub(r"\{\w+\}", value, route).replace("NAME", "adequacy")
    # A step, such as `POST approve/`, is written without its record.
    return is_valid_path(f"/api/v1/{route}") or f"/{route}" in ALL_ROUTES


CHECKS = (broken_links, missing_paths, missing_names, refused_commands, missing_routes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_names_only_what_exists(page):
    text = page.read_text()
    assert [fault for check in CHECKS for fault in check(text, page)] == []


@pytest.mark.parametrize(
    "wrong",
    [
        "[a page](nowhere.md)",
        "[a heading](docs/files.md#nowhere)",
        "`outages/nothing.py`",
        "`settlement/nothing/`",
        "`core.market_time.nothing`",
        "`TIELINE_NOTHING`",
        "`make nothing`",
        "`make benchmark NAME=nothing`",
        "`python -m tests.nothing`",
        "`tieline nothing`",
        "`tieline ingest examples/nothing.csv`",
        "`GET /api/v1/nothing/`",
        "`tieline report nothing`",
        "```sh\ntieline settle --from 2025-06-03 --until 2025-06-03\n```",
    ],
)
def test_the_checks_find_each_kind_of_mistake(wrong):
    assert len([fault for check in CHECKS for fault in check(wrong, ROOT / "README.md")]) == 1


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_no_blank_line_breaks_a_table(page):
    tables = re.findall(r"(?:^\|.*\n)+", prose(page.read_text()), re.MULTILINE)
    assert [table for table in tables if not re.match(r".*\n\|[\s:|-]+\n", table)] == []
