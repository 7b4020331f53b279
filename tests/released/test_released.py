"""Every release's database and API, which each later version must honor.

`record.py` adds a release.
"""

import copy
import gzip
import json
from importlib import import_module
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator

from tests.released.compatibility import breaks
from tests.released.questions import parameters
from tests.released.record import ask
from tests.system.conftest import new_tieline

__all__ = ["new_tieline"]
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/demo.backup"))
CHECK_EVERY_STATEMENT = "from tests.released.statements import check; check()"
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(release, name):
    return json.loads(gzip.decompress((release / f"{name}.json.gz").read_bytes()))


def schema_of(release):
    return stored(release, "openapi")


def lost(old, new, path=""):
    """Where an answer no longer holds what it held. It may have gained fields and rows."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            yield from lost(value, new.get(name, "(absent)"), f"{path}/{name}")
    elif old != new:
        yield f"{path}: {old!r} is now {new!r}"


@each_release
def test_its_database_migrates_gives_the_same_answers_and_settles_to_the_same_cents(
    new_tieline, release
):
    tieline = new_tieline
    tieline.run("restore", release / "demo.backup")
    then = stored(release, "answers")
    today = ask(tieline, then["asked_at"])
    assert all(then["lists"].values())
    assert list(lost(then["lists"], today["lists"])) == []
    for name, printed in then["reports"].items():
        assert printed.count("\n") > 4
        assert today["reports"][name].splitlines() == printed.splitlines(), name
    tieline.environment["PYTHONPATH"] = str(Path(__file__).parents[2])
    printed = tieline.run("shell", "--verbosity", "0", "--command", CHECK_EVERY_STATEMENT).stdout
    found = json.loads(printed)
    assert len(found["repeats"]) > 25
    assert set(found["repeats"]) == {"Every amount is the same to the cent."}
    assert found["explained"] > 300
    assert found["wrongly_explained"] == []
    assert found["added_charge_is_due"]


@each_release
def test_its_clients_still_work(release):
    today = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    assert breaks(schema_of(release), today) == []


def calls_that_break(old, new):
    """A parameter may be added only with a default, and none may be dropped or moved."""
    by_position = [name for name, kind, _ in old if kind == "POSITIONAL_OR_KEYWORD"]
    if [name for name, *_ in new][: len(by_position)] != by_position:
        yield "its positional parameters moved"
    needed = {name for name, _, has_default in old if not has_default}
    for name, kind, has_default in new:
        if not (has_default or name in needed or kind.startswith("VAR_")):
            yield f"it needs {name}"
    if "VAR_KEYWORD" not in (kind for _, kind, _ in new):
        for name in {name for name, *_ in old} - {name for name, *_ in new}:
            yield f"it no longer takes {name}"


@each_release
@pytest.mark.filterwarnings("ignore::core.moved.MovedWarning")
def test_its_functions_and_classes_are_still_there(release):
    broken = []
    for module, names in stored(release, "names").items():
        for name, old in names.items():
            value = getattr(import_module(module), name, None)
            if value is None:
                broken.append(f"{module}.{name} is gone")
            elif old is not None:
                found = calls_that_break(old, parameters(value))
                broken += [f"{module}.{name}: {each}" for each in found]
    assert broken == []


@pytest.mark.parametrize(
    ("change", "is_a_break"),
    [
        (lambda paths, shapes: paths.pop("/api/v1/outage-plans/"), True),
        (lambda paths, shapes: shapes["Outage"]["properties"].pop("status"), True),
        (lambda paths, shapes: shapes["Outage"]["properties"]["id"].update(type="string"), True),
        (lambda paths, shapes: shapes["OutageRequest"]["required"].append("reference"), True),
        (lambda paths, shapes: shapes["OutageType"]["enum"].remove("forced"), True),
        (
            lambda paths, shapes: shapes["Outage"]["properties"].update(
                new={"type": "string", "nullable": True}
            ),
            False,
        ),
    ],
)
def test_the_check_tells_a_break_from_an_addition(change, is_a_break):
    old = schema_of(RELEASES[0])
    new = copy.deepcopy(old)
    change(new["paths"], new["components"]["schemas"])
    assert bool(breaks(old, new)) == is_a_break
