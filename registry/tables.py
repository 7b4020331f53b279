from typing import Any

import django_tables2 as tables

from core.web import columns
from registry.models.resources import purpose_of


class ResourceTable(columns.Table):
    code = columns.Link("resource", "Resource", key="code")
    kind = tables.Column()
    fuel = tables.Column()
    capacity_mw = columns.Figure("Capacity, MW")
    load_zone = columns.Code(order_by="load_zone__code", default="Unassigned")
    resource_entity = tables.Column(order_by="resource_entity__name", default="Unassigned")
    qse = columns.Code("QSE", accessor="qse__code")
    service = tables.Column()


class RegistrationTable(columns.Table):
    code = columns.Link("registration", "Resource")
    status = columns.Status()
    purpose = tables.Column("Asks to", empty_values=(), orderable=False, exclude_from_export=True)
    kind = tables.Column()
    capacity_mw = columns.Figure("Capacity, MW")
    resource_entity = tables.Column(order_by="resource_entity__name")
    effective_from = columns.When()
    changed_at = columns.When("Last change")

    def render_purpose(self, record: Any) -> str:
        return purpose_of(record).capitalize()
