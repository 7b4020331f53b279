"""Django's `migrate`, made several times faster.

After each operation, Django builds again every model class that any chain of relations joins to
the changed one. Nearly every model here names a User, so that is all of them, hundreds of times.
Only the models that lead to the changed one can hold an outdated class, so only those are built.
"""

from collections import defaultdict
from typing import Any

from django.core.management.commands import migrate
from django.db.migrations.state import ProjectState
from django.db.migrations.utils import resolve_relation  # type: ignore[attr-defined]

ModelKey = tuple[str, str]


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        # Django offers no hook for this, and copies states by naming the class.
        state_class: Any = ProjectState
        original = state_class._find_reload_model
        state_class._find_reload_model = _model_and_dependents
        try:
            super().handle(*args, **options)
        finally:
            state_class._find_reload_model = original


def _model_and_dependents(
    state: ProjectState, app_label: str, model_name: str, delay: bool = False
) -> set[ModelKey]:
    dependents = _direct_dependents(state)
    found = {(app_label, model_name)}
    waiting = [(app_label, model_name)]
    while waiting:
        more = dependents[waiting.pop()] - found
        found |= more
        waiting += more
    return found


def _direct_dependents(state: ProjectState) -> dict[ModelKey, set[ModelKey]]:
    """For each model, those that point to it or inherit from it."""
    dependents: dict[ModelKey, set[ModelKey]] = defaultdict(set)
    for key, model in state.models.items():
        targets: list[Any] = [base for base in model.bases if isinstance(base, str)]
        for field in model.fields.values():
            if relation := field.remote_field:
                targets += [relation.model, getattr(relation, "through", None)]
        for target in filter(None, targets):
            dependents[resolve_relation(target, *key)].add(key)
    return dependents
