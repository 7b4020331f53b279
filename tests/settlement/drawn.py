"""Seeded inputs for a day, the files that hold them, and the check of what was settled."""

import csv
import io
import random
import re
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from tests.reference.money import cents
from tests.world import PRICE_HEADER, central, interval_names, price_rows

MOST_QUANTITY = 1_000_000


class Dice(random.Random):
    def __init__(self, day, *seed):
        super().__init__(f"{day}{seed}")
        self.count = len(interval_names(day))

    def number(self, low, high, places=6):
        """A limit, an everyday figure that may land on half a cent, or anything between."""
        kind = self.random()
        scale = 10**places
        if kind < 0.1:
            return Fraction(self.choice([low, high, max(low, 0)]))
        if kind < 0.4:
            return Fraction(self.randint(max(low, -60) * 4, min(high, 60) * 4), 4)
        return Fraction(self.randint(low * scale, high * scale), scale)

    def prices(self, low=-251, high=10_000):
        return [self.number(low, high, 2) for _ in range(self.count)]

    def quantities(self, low=0, high=MOST_QUANTITY):
        return [self.number(low, high) for _ in range(self.count)]

    def sparse(self, values):
        return [value if self.random() < 0.7 else None for value in values]


def written(value):
    if isinstance(value, list):
        return [written(each) for each in value]
    if isinstance(value, Fraction):
        return f"{Decimal(value.numerator) / value.denominator:f}"
    return value


def table(rows):
    """A CSV file with a column for every key of any row."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows({key: written(value) for key, value in row.items()} for row in rows)
    return text.getvalue()


def resources(**details_by_code):
    usual = {"resource_entity": "ALPHA", "qse": "QALPHA", "kind": "generation", "fuel": "gas"}
    usual |= {"capacity_mw": 10, "load_zone": "LZ_NORTH", "settlement_point": "NODE"}
    return table([{"resource": code, **usual, **each} for code, each in details_by_code.items()])


def real_time_prices(day, **types_by_point):
    rows = [
        row
        for point, types in types_by_point.items()
        for row in price_rows(day, point, **{kind: written(each) for kind, each in types.items()})
    ]
    return "\n".join([PRICE_HEADER, *rows])


def quantity_rows(day, keys, **by_determinant):
    """A list with a value for each hour is written with no interval."""
    names = interval_names(day)
    rows = []
    for determinant, values in by_determinant.items():
        values = values if isinstance(values, list) else [values] * len(names)
        slots = names if len(values) == len(names) else [(h, "", flag) for h, _, flag in names[::4]]
        rows += [
            {"determinant": determinant, "qse": "QALPHA", "settlement_point": "", **keys}
            | {"delivery_date": day, "delivery_hour": hour, "delivery_interval": quarter}
            | {"repeated_hour": flag, "value": value}
            for (hour, quarter, flag), value in zip(slots, values, strict=True)
            if value is not None
        ]
    return rows


def moment(day, second):
    """The instant so many seconds after the day's midnight."""
    return central(f"{day}T00:00") + timedelta(seconds=second)


def stamped(day, second):
    """ERCOT's columns for the moment so many seconds after the day's midnight."""
    local = moment(day, second).astimezone(ZoneInfo("America/Chicago"))
    return {"SCED Time Stamp": f"{local:%m/%d/%Y %H:%M:%S}", "Repeated Hour Flag": "NY"[local.fold]}


def sced_times(dice):
    """Uneven runs from the day before to the day after, some on an interval's very edge."""
    times = [-700, -dice.randint(1, 300)]
    while times[-1] < dice.count * 900 + 300:
        steps = [dice.randint(241, 330)] * 30 + [1, 239, 240, 1000, 900 - times[-1] % 900]
        times.append(times[-1] + dice.choice(steps))
    return times


def set_rules(world, **values):
    api = world.api("settlement")
    for rule, value in values.items():
        change = {"rule": rule, "value": str(written(value)), "effective_from": "2020-01-01"}
        api.create("rule-changes/", change | {"reason": "Test"})


def settled(world, day, **options):
    """The day's lines as the API gives them, by QSE, charge and subject."""
    run_day = world.settle(day, **options)
    api = world.api("settlement")
    assert run_day.job.status == "succeeded", (run_day.job.message, run_day.problems)
    lines = {}
    for published in run_day.statements.all():
        statement = api.read(f"statements/{published.pk}/")
        amounts = [Fraction(amount) for line in statement["lines"] for amount in line["amounts"]]
        assert Fraction(statement["total"]) == sum(amounts)
        assert sum(map(Fraction, statement["qse_totals"].values())) == sum(amounts)
        lines |= {
            (each["qse"], each["charge"], each["subject"]): each for each in statement["lines"]
        }
    return lines


def in_cents(line):
    return [int(Fraction(amount) * 100) for amount in line["amounts"]]


def explained(world, line, index):
    return world.api("settlement").read(f"charge-lines/{line['id']}/intervals/{index + 1}/")


def worked_out(working):
    """What a reader with a calculator makes of an explanation's numbers."""
    text = working.replace("×", "*").replace("−", "-").replace("…", "")
    text = re.sub(r"[\d.]+", lambda number: f"F('{number[0]}')", text)
    return eval(text, {"F": Fraction, "Max": max, "Min": min})


def check_explanation(world, line, index, exact):
    why = explained(world, line, index)
    assert why["amount"] == line["amounts"][index]
    shown = Fraction(why["exact_amount"].rstrip("…"))
    # Figures that do not end are cut at twelve places, and then multiplied by a price or quantity.
    assert abs(worked_out(why["working"]) - shown) < Fraction(1, 10**4)
    assert abs((0 if why["exemptions"] else shown) - exact) < Fraction(1, 10**12)
    return why


def check(world, day, expected, **options):
    """Settles the day, which must have just these lines, given in exact dollars by interval."""
    lines = settled(world, day, **options)
    assert {key[1:] for key in lines} == expected.keys()
    for (_, *key), line in lines.items():
        exact = expected[tuple(key)]
        assert in_cents(line) == [cents(each) for each in exact], key
        sizes = [abs(each) for each in exact]
        for index in {sizes.index(max(sizes)), sizes.index(min(sizes))}:
            why = check_explanation(world, line, index, exact[index])
            assert why["exemptions"] or any(each["sources"] for each in why["inputs"])
    return {key[1:]: line for key, line in lines.items()}
