"""Statements as rows, for downloads and for `tieline report charges`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.db.models import QuerySet

from core.exact import dollars
from metering.models import unpack
from settlement.models import ChargeLine, Statement

CHARGE_COLUMNS = ["operating_day", "interval", "qse", "charge", "subject", "amount"]


def charge_rows(statements: QuerySet[Statement]) -> Iterator[list[Any]]:
    """A row for each interval of each line whose amount is not zero."""
    yield CHARGE_COLUMNS
    columns = ("statement__operating_day", "statement__qse__code", "charge", "subject")
    lines = ChargeLine.objects.filter(statement__in=statements).order_by(*columns)
    for day, qse, charge, subject, packed in lines.values_list(*columns, "packed").iterator(2000):
        cents = unpack(packed)
        for index in np.flatnonzero(cents).tolist():
            yield [day, index + 1, qse, charge, subject, dollars(cents[index])]
