import argparse
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.management.base import CommandParser

from accounts.models import User
from core import market_time, text
from core.errors import Refusal
from core.tables.export import csv_lines
from reports import outage_capacity
from reports.catalog import REPORTS
from reports.definition import Report
from reports.dg.figures import quarter_figures
from reports.realtime.intervals import gredp_rows
from settlement.exports import charge_rows
from settlement.models import ChargeLine, RunDay
from tieline.management import base

Rows = Iterable[Sequence[Any]]


class Command(base.Command):
    help = "Print a report as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        reports = parser.add_subparsers(required=True, metavar="NAME")

        charges = reports.add_parser("charges", help="each charge line of each day's latest run")
        charges.set_defaults(report=self.charges)
        base.add_days(charges)

        capacity = reports.add_parser("outage-capacity", help="hourly MW of Outages (3.2.3(1)(b))")
        capacity.set_defaults(report=self.outage_capacity)
        time = base.argument(market_time.parse_instant)
        capacity.add_argument("--start", type=time, metavar="TIME", help="this hour by default")
        capacity.add_argument("--hours", type=int, metavar="N", help="168 by default")
        capacity.add_argument("--layout", choices=list(outage_capacity.LAYOUTS), default="tieline")

        gredp = reports.add_parser("gredp", help="every five-minute GREDP and CLREDP (8.1.1.4.1)")
        gredp.set_defaults(
            report=lambda options: gredp_rows(
                options["first_day"], options["last_day"], user=self.actor
            )
        )
        base.add_days(gredp)

        dg = reports.add_parser("dg-quarter", help="unregistered DG by Load Zone (16.5(2))")
        dg.set_defaults(report=lambda options: quarter_figures(options["quarter"]).rows())
        dg.add_argument("--quarter", type=base.argument(market_time.Quarter.parse), required=True)

        for report in REPORTS:
            _add_report(reports.add_parser(report.name, help=report.title), report)

    def run(self, **options: Any) -> None:
        for line in csv_lines(options["report"](options)):
            self.stdout.write(line, ending="")

    def charges(self, options: dict[str, Any]) -> Rows:
        span = options["first_day"], options["last_day"]
        published = RunDay.objects.filter(operating_day__range=span).exclude(version=None)
        settled = set(published.values_list("operating_day", flat=True))
        if absent := [str(day) for day in market_time.days(*span) if day not in settled]:
            more = f" and {len(absent) - 10} more" * (len(absent) > 10)
            self.say(f"Not settled, and so not listed: {', '.join(absent[:10])}{more}.")
        return charge_rows(ChargeLine.objects.filter(statement__operating_day__range=span).newest())

    def outage_capacity(self, options: dict[str, Any]) -> Rows:
        now = market_time.now()
        report = outage_capacity.compute(start=options["start"], hours=options["hours"], now=now)
        return outage_capacity.LAYOUTS[options["layout"]](report)


def _add_report(parser: argparse.ArgumentParser, report: Report) -> None:
    for option in report.options:
        flag, parse = f"--{option.name}", base.argument(option.parse)
        parser.add_argument(
            flag,
            dest=f"asked_{option.name}",
            type=parse,
            metavar=option.kind.upper(),
            help=option.help,
        )
    parser.add_argument(
        "--table", type=int, default=1, metavar="N", help="which of its tables to print"
    )
    if report.ercot_layout:
        parser.add_argument("--layout", choices=["tieline", "ercot"], default="tieline")

    def rows(options: dict[str, Any]) -> Rows:
        asked = {option.name: options[f"asked_{option.name}"] for option in report.options}
        user, now = User.objects.system(), market_time.now()
        result = report.compute(
            asked, user=user, now=now, as_ercot=options.get("layout") == "ercot"
        )
        if not 1 <= options["table"] <= len(result.tables):
            raise Refusal(f"This report has {text.count(len(result.tables), 'table')}.")
        print(*result.paragraphs, sep="\n", file=sys.stderr)
        return result.tables[options["table"] - 1].for_machines()

    parser.set_defaults(report=rows)
