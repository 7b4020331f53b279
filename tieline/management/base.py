"""What Tieline's commands share: the database, the actor, exit codes and argument types."""

import argparse
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandParser

from accounts.models import Organisation, User
from accounts.services.organisations import organisation_code
from core import market_time
from core.errors import Refusal
from tieline import database

T = TypeVar("T")
DJANGO_OPTIONS = {
    "--version",
    "--verbosity",
    "--settings",
    "--pythonpath",
    "--traceback",
    "--no-color",
    "--force-color",
    "--skip-checks",
}


def argument(parse: Callable[[str], T]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None

    return checked


def organisation(name: str) -> Organisation:
    code = organisation_code(name)
    if not (found := Organisation.objects.filter(code=code).first()):
        raise Refusal(
            f"No organization has the code {code}. "
            "Add it on the Organizations page, or load a Resources file that names it."
        )
    return found


def add_days(parser: argparse.ArgumentParser) -> None:
    day = argument(market_time.parse_day)
    parser.add_argument("--from", dest="first_day", type=day, required=True, metavar="DAY")
    parser.add_argument(
        "--to", dest="last_day", type=day, required=True, metavar="DAY", help="included"
    )


class Command(BaseCommand):
    """Exits with 0 for success, 1 for refused input and 2 for wrong usage."""

    requires_system_checks = ()
    suppressed_base_arguments = DJANGO_OPTIONS
    parser: CommandParser

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        self.parser = super().create_parser(prog_name, subcommand, **kwargs)
        return self.parser

    def handle(self, *args: Any, **options: Any) -> None:
        if options.get("first_day") and options["first_day"] > options["last_day"]:
            self.parser.error("--to cannot be before --from")
        self.prepare(**options)
        try:
            with database.running():
                self.open_database()
                succeeded = self.run(**options) is not False
        except Refusal as refusal:
            self.say(refusal.plainly)
            succeeded = False
        if not succeeded:
            raise SystemExit(1)

    def prepare(self, **options: Any) -> None:
        """Whatever can fail before the database is started."""

    def open_database(self) -> None:
        database.migrate()
        self.actor = User.objects.system()

    def run(self, **options: Any) -> bool | None:
        """Returns False if some of the input was refused."""
        raise NotImplementedError

    def say(self, message: str) -> None:
        self.stderr.write(message, style_func=str)
