"""Released import paths, which `core.moved` keeps working."""

import ast
import gzip
import inspect
import json
import subprocess
import sys
import warnings
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from unittest import mock

import pytest

from core.moved import MOVED, MovedWarning, RenamedMember, new_names

ROOT = Path(__file__).parents[2]


def released_names():
    for path in Path(__file__).parent.glob("*/names.json.gz"):
        yield from json.loads(gzip.decompress(path.read_bytes())).items()


def quietly(module):
    with warnings.catch_warnings(action="ignore", category=MovedWarning):
        return import_module(module)


def test_a_released_name_that_has_moved_warns_and_gives_the_same_kind_of_thing():
    moved = 0
    for module, names in released_names():
        found = quietly(module)
        for name, parameters in names.items():
            if name in vars(found):
                value = vars(found)[name]
            else:
                with pytest.warns(DeprecationWarning, match=rf"^{module}\.{name} is now \w"):
                    value = getattr(found, name)
                moved += 1
            assert callable(value), (module, name)
            assert inspect.isclass(value) == (parameters is None), (module, name)
    assert moved > 400


def test_every_entry_of_the_table_leads_to_the_object_under_its_new_name():
    for module in MOVED:
        for old, (home, new) in new_names(module).items():
            if old == "*":
                assert import_module(home).__file__
            elif "." in old:
                owner, member = old.split(".")
                assert isinstance(vars(getattr(import_module(home), owner))[member], RenamedMember)
            else:
                with warnings.catch_warnings(action="ignore", category=MovedWarning):
                    assert getattr(quietly(module), old) is vars(import_module(home))[new]


@pytest.mark.filterwarnings("ignore::core.moved.MovedWarning")
@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("outages.services", {"approve", "reject"}),
        ("outages.requests", {"submit", "cancel"}),
        ("core.tables.reader", {"Table", "FileTable", "open_tables"}),
    ],
)
def test_a_star_import_still_gives_the_released_names(module, names):
    given = {}
    exec(f"from {module} import *", given)
    assert names <= given.keys()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("core.files.services.MOST_BYTES", "core.files.services.MAX_BYTES"),
        ("outages.requests.follow_up", "outages.services.requests.follow_up"),
    ],
)
def test_patching_an_old_name_changes_the_real_one_and_puts_it_back(old, new):
    before = resolve_name(new)
    with pytest.warns(MovedWarning), mock.patch(old, "patched"):
        assert resolve_name(new) == "patched"
    assert resolve_name(new) is before


@pytest.mark.filterwarnings("ignore::core.moved.MovedWarning")
def test_every_released_constant_is_still_there():
    for path in Path(__file__).parent.glob("*/constants.json.gz"):
        constants = json.loads(gzip.decompress(path.read_bytes()))
        assert len(constants) > 500
        lost = []
        for dotted in constants:
            module, _, name = dotted.rpartition(".")
            if not hasattr(import_module(module), name):
                lost.append(dotted)
        # An Outage's margin is now studied for its whole length, so that limit has no value.
        assert lost == ["outages.impact.MOST_HOURS"]


def test_a_module_that_has_gone_is_still_an_attribute_of_its_package():
    script = "import metering\nprint(metering.codec.pack.__module__)"
    printed = subprocess.check_output([sys.executable, "-Wignore", "-c", script], cwd=ROOT)
    assert printed == b"metering.packing.codec\n"


def test_a_name_that_was_never_there_is_still_an_error():
    with pytest.raises(AttributeError, match=r"'outages\.requests' has no attribute 'nothing'"):
        _ = quietly("outages.requests").nothing
    with pytest.raises(ModuleNotFoundError):
        import_module("outages.nothing")


def test_an_old_path_works_without_django_and_the_warning_names_the_line_that_used_it():
    script = "import metering.codec\nfrom metering.codec import *\nprint(pack.__module__)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, check=True
    )
    assert done.stdout == "metering.packing.codec\n"
    assert "<string>:1: MovedWarning: metering.codec has moved to" in done.stderr


def test_the_project_imports_nothing_by_an_old_name():
    gone = {name for name in MOVED if not hasattr(quietly(name), "__file__")}
    old = {f"{module}.{name}" for module in MOVED for name in new_names(module)}
    apps = {name.partition(".")[0] for name in MOVED} | {"benchmarks"}
    imported = set()
    for path in (path for app in apps for path in (ROOT / app).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported |= {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
            elif isinstance(node, ast.Import):
                imported |= {each.name for each in node.names}
    assert len(imported) > 1000
    assert imported & (gone | old) == set()
