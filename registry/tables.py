from typing import Any

import django_tables2 as tables
from django.urls import reverse

from core.web import columns


class ResourceTable(columns.Table):
    code = columns.Code("Resource", linkify=lambda record, table: table.link(record))
    kind = tables.Column()
    fuel = tables.Column()
    capacity_mw = columns.Figure("Capacity, MW")
    load_zone = columns.Code(order_by="load_zone__code", default="Unassigned")
    resource_entity = tables.Column(order_by="resource_entity__name", default="Unassigned")
    qse = columns.Code("QSE", accessor="qse__code")
    service = tables.Column()

    def link(self, record: Any) -> str:
        as_of = self.request.GET.get("as_of")
        return reverse("resource", args=[record.code], query={"as_of": as_of} if as_of else None)


class RegistrationTable(columns.Table):
    code = columns.Code("Resource", linkify=True)
    status = columns.Status()
    kind = tables.Column()
    capacity_mw = columns.Figure("Capacity, MW")
    resource_entity = tables.Column(order_by="resource_entity__name")
    effective_from = columns.When()
    changed_at = columns.When("Last change")
