"""The lock that is held on an Operating Day from reading its inputs to publishing it."""

from datetime import date

from django.db import OperationalError, transaction

from core import giving_way, locks

# Days this far apart share a lock, so that no file can fill PostgreSQL's table of locks.
LOCKS = 512


def take(day: date) -> bool:
    """Wait for other runs of the day, and for participants' files. False if that takes too long."""
    locks.limit_waits(locks.JOB_WAIT)
    giving_way.be_patient()
    try:
        with transaction.atomic():
            locks.until_commit(_name(day))
    except OperationalError as error:
        if not locks.is_busy(error):
            raise
        return False
    return True


def hold_off(day: date) -> None:
    """Keep the day from being published until this transaction ends."""
    locks.shared_until_commit(_name(day))


def _name(day: date) -> str:
    return f"settle {day.toordinal() % LOCKS}"
