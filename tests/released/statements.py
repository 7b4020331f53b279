"""Repeats and explains every statement of a restored release, once a charge and a rule are added.

`tieline shell` runs `check`, which prints what it found as JSON.
"""

import json
from fractions import Fraction

from accounts.models import User
from core import market_time
from core.jobs.services import run_and_wait
from core.rulebook.catalog import RULES
from settlement.charges.catalog import CATALOG
from settlement.models import ChargeLine, Run, RunDay
from settlement.selectors import calendar
from settlement.selectors.explain import explain
from settlement.services import runs
from tests.reference.money import cents
from tests.settlement.added_charge import FEE, FEEAMT


def is_explained(line):
    """Whether the formula gives the line's largest amount."""
    index = int(abs(line.cents).argmax())
    why = explain(line, index + 1)
    exact = 0 if why.exemptions else Fraction(why.exact_amount.rstrip("…"))
    return cents(exact) == line.cents[index] and why.summary.startswith(line.statement.qse.code)


def check():
    RULES[FEE.name] = FEE
    CATALOG[FEEAMT.code] = FEEAMT
    repeats = []
    for run in Run.objects.filter(days__version__isnull=False).distinct():
        again = runs.repeat(run, actor=User.objects.system(), now=market_time.now())
        repeats += [job.message for job in run_and_wait(day.job for day in again.days.all())]
    lines = ChargeLine.objects.select_related("statement__run_day", "statement__qse")
    [reasons] = calendar.needing_resettlement(RunDay.objects.published()[:1]).values()
    found = {
        "repeats": repeats,
        "explained": len(lines),
        "wrongly_explained": [str(line) for line in lines if not is_explained(line)],
        "added_charge_is_due": any(reason.startswith(FEEAMT.code) for reason in reasons),
    }
    print(json.dumps(found))
