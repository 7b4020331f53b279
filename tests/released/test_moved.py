"""Released import paths, which `core.moved` keeps working."""

import gzip
import inspect
import json
import re
import subprocess
import sys
import warnings
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from unittest import mock

import pytest

from core.moved import MOVED, MovedWarning, new_names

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
                assert isinstance(vars(getattr(import_module(home), owner))[member], property)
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


def test_the_project_names_no_module_that_has_gone():
    gone = [name for name in MOVED if not hasattr(quietly(name), "__file__")]
    named = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, gone))})(\.\w| import )")
    apps = {name.partition(".")[0] for name in MOVED} | {"tieline", "benchmarks"}
    files = [path for app in apps for path in (ROOT / app).rglob("*.py") if path.name != "moved.py"]
    lines = [line for path in files for line in path.read_text().splitlines()]
    imports = [line for line in lines if re.match(r'\s*(from |import |"[\w.]+",$)', line)]
    assert len(imports) > 2000
    assert [line for line in imports if named.search(line)] == []
