"""Keeps a 12-month Outage plan in step with Tieline. docs/api.md walks through it.

Set API to an address such as http://127.0.0.1:8000/api/v1, and TOKEN to a submitter's token.
"""

import argparse
import csv
import json
import os
import re
import sys
import time
import uuid
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import requests

TRIES = 4


def call(method: str, path: str, **options: Any) -> requests.Response:
    """Sends a request, and sends it again after a lost connection or a request to wait."""
    # With the same key each time, a POST whose reply was lost is not carried out twice.
    headers = {
        "Authorization": f"Bearer {os.environ['TOKEN']}",
        "Idempotency-Key": str(uuid.uuid4()),
    }
    address = f"{os.environ['API'].rstrip('/')}/{path}"
    for _ in range(TRIES):
        try:
            reply = requests.request(method, address, headers=headers, timeout=120, **options)
        except (requests.ConnectionError, requests.Timeout):
            time.sleep(2)
            continue
        if reply.status_code not in (429, 502, 503, 504):
            return reply
        time.sleep(int(reply.headers.get("Retry-After", 2)))
    sys.exit(f"{address} did not answer in {TRIES} tries.")


def body_of(reply: requests.Response) -> Any:
    if not reply.headers.get("Content-Type", "").startswith("application/json"):
        sys.exit(f"{reply.url} answered {reply.status_code}, and not in JSON. Check API.")
    if not reply.ok:
        errors = reply.json()["errors"]
        sys.exit("\n".join(f"{each['attr'] or 'Refused'}: {each['detail']}" for each in errors))
    return reply.json()


def sample(resource: str) -> None:
    """Prints a plan of two Outages, four and ten months from today."""
    rows = []
    for reference, days_ahead in (("INSPECTION", 120), ("OVERHAUL", 300)):
        start = date.today() + timedelta(days=days_ahead)  # noqa: DTZ011
        end = start + timedelta(days=4)
        rows.append(
            {
                "reference": reference,
                "resource": resource,
                "type": "planned",
                "planned_start": f"{start}T06:00",
                "planned_end": f"{end}T18:00",
                "earliest_start": f"{start}T06:00",
                "latest_end": f"{end}T18:00",
                "available_mw": "0",
                "nature_of_work": "OV",
                "primary_phone": "512-555-0100",
                "alternate_phone": "512-555-0101",
            }
        )
    writer = csv.DictWriter(sys.stdout, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def read_plan(plan: Path) -> list[dict[str, str]]:
    with plan.open(newline="", encoding="utf-8-sig") as file:
        reader = csv.DictReader(file)
        entries = []
        for row in reader:
            if any(row.pop(None, [])):
                sys.exit(
                    f"{plan}, line {reader.line_num}: this row has more cells than the header."
                )
            entries.append({name: value for name, value in row.items() if value})
    return entries


def send(plan: Path, *, cancel_left_out: bool, dry_run: bool = False, yes: bool = False) -> None:
    """Sends the whole plan. Tieline works out what is new or changed from each `reference`."""
    asked = {"outages": read_plan(plan), "cancel_left_out": cancel_left_out}
    if dry_run or cancel_left_out:
        preview = body_of(call("POST", "outage-plans/", json=asked | {"dry_run": True}))
        doomed = preview["left_out"] if cancel_left_out else []
        for outage in doomed:
            print(f"Would cancel {name_of(outage)}, from {outage['planned_start']}")
        if dry_run:
            for outage in preview["outages"]:
                print(f"{describe(outage)}, would be {outage['result']}")
            return
        if doomed and not yes:
            confirm(len(doomed))
    receipt = body_of(call("POST", "outage-plans/", json=asked))
    for outage in receipt["outages"]:
        print(f"{describe(outage)}, {outage['result']}")
    for outage in receipt["left_out"]:
        print(f"{describe(outage)}, left out")


def confirm(count: int) -> None:
    if not sys.stdin.isatty():
        sys.exit("Nothing was sent. To cancel these, add --yes.")
    if input(f"Cancel the {count} above? Type yes: ").strip().lower() != "yes":
        sys.exit("Nothing was sent.")


def follow(copy: Path) -> None:
    """Brings a local copy of the Outages up to date, and prints each one that changed."""
    kept: dict[str, Any] = {"cursor": "start", "outages": {}}
    if copy.exists():
        kept = json.loads(copy.read_text())
    while True:
        reply = call("GET", "outages/", params={"cursor": kept["cursor"]})
        if reply.status_code == 410:
            print(reply.json()["errors"][0]["detail"], file=sys.stderr)
            kept = {"cursor": "start", "outages": {}}
            continue
        page = body_of(reply)
        for outage in page["results"]:
            if kept["outages"].get(str(outage["id"])) != outage:
                print(describe(outage))
            kept["outages"][str(outage["id"])] = outage
        kept["cursor"] = page["cursor"]
        if not page["next"]:
            break
    # The cursor is saved with the records and in one step, so a crash loses nothing.
    draft = copy.with_name(f"{copy.name}.new")
    draft.write_text(json.dumps(kept, indent=1))
    draft.replace(copy)


def name_of(outage: dict[str, Any]) -> str:
    equipment = outage["resource"] or outage["element"]
    return f"{equipment} {outage['reference'] or outage['id'] or '(new)'}"


def describe(outage: dict[str, Any]) -> str:
    words = f"{name_of(outage)}: {outage['status']}"
    if outage["requested_change"]:
        words += ", with a change waiting"
    return words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("sample", help=sample.__doc__).add_argument("resource")
    sending = commands.add_parser("send", help=send.__doc__)
    sending.add_argument("plan", type=Path)
    sending.add_argument("--cancel-left-out", action="store_true")
    sending.add_argument("--dry-run", action="store_true", help="show what it would do")
    sending.add_argument("--yes", action="store_true", help="cancel without asking")
    commands.add_parser("follow", help=follow.__doc__).add_argument("copy", type=Path)
    asked = parser.parse_args()
    if asked.command == "sample":
        sample(asked.resource)
    elif not {"API", "TOKEN"} <= os.environ.keys():
        parser.error("set API and TOKEN in the environment")
    elif not re.fullmatch(r"https?://.+/api/v1/*", os.environ["API"]):
        parser.error("API must be an address such as http://127.0.0.1:8000/api/v1")
    elif asked.command == "send":
        send(
            asked.plan, cancel_left_out=asked.cancel_left_out, dry_run=asked.dry_run, yes=asked.yes
        )
    else:
        follow(asked.copy)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(str(error))
    except (UnicodeDecodeError, csv.Error, json.JSONDecodeError) as error:
        sys.exit(f"The file cannot be read: {error}")
