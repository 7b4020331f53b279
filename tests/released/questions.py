"""What is asked of a release's demo, in the same words then and now.

`tieline shell` runs this file, so it may use only names that every release has.
"""

import contextlib
import inspect
import io
import json
import os
import pkgutil
from datetime import datetime, timedelta
from importlib import import_module

import time_machine
from django.core.management import call_command
from rest_framework.test import APIClient

APPS = [
    *("accounts", "core", "exchange", "metering", "operations", "outages", "registry"),
    *("reports", "settlement", "tieline"),
]
LISTS = [
    *("applications", "designations", "dg-sites", "dispatch-instructions", "grid-events"),
    *("market-notices", "organisations", "outages", "price-corrections", "private-use-networks"),
    *("registrations", "resource-tests", "statements", "transmission-elements"),
]


def report(*arguments):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        call_command("report", *map(str, arguments), stdout=printed)
    return printed.getvalue()


def reports(now):
    today = now.date()
    quarter = today - timedelta(days=92)
    return {
        "charges": report("charges", "--from", today - timedelta(days=400), "--to", today),
        "outage-capacity": report(
            "outage-capacity", "--start", f"{today - timedelta(days=14)}T12:00", "--hours", 720
        ),
        "dg-quarter": report(
            "dg-quarter", "--quarter", f"{quarter.year}Q{(quarter.month + 2) // 3}"
        ),
    }


def lists():
    from accounts.models import User

    client = APIClient(SERVER_NAME="localhost")
    client.force_authenticate(User.objects.system())
    found = {}
    for name in LISTS:
        found[name] = {}
        address = f"/api/v1/{name}/"
        while address:
            page = client.get(address).json()
            found[name] |= {str(row.get("id") or row["code"]): row for row in page["results"]}
            address = page["next"]
    return found


def names():
    """Each module's own public functions, with their parameters, and classes."""
    found = {}
    for app in APPS:
        for each in pkgutil.walk_packages(import_module(app).__path__, f"{app}."):
            if ".migrations" in each.name:
                continue
            found[each.name] = {
                name: parameters(value)
                for name, value in vars(import_module(each.name)).items()
                if callable(value)
                and not name.startswith("_")
                and getattr(value, "__module__", "") == each.name
                and getattr(value, "__name__", "") == name
            }
    return found


def parameters(value):
    if inspect.isclass(value):
        return None
    return [
        [each.name, each.kind.name, each.default is not each.empty]
        for each in inspect.signature(value).parameters.values()
    ]


def answer():
    now = datetime.fromisoformat(os.environ["ASKED_AT"])
    with time_machine.travel(now, tick=False):
        answers = {"asked_at": now.isoformat(), "reports": reports(now), "lists": lists()}
    if os.environ.get("WITH_NAMES"):
        answers["names"] = names()
    with open(os.environ["ANSWERS"], "w") as file:  # noqa: PTH123
        json.dump(answers, file, sort_keys=True)
