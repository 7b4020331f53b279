"""What a new `Tracked` model is told that it lacks."""

from django.test.utils import isolate_apps

from core.history import Tracked
from outages.models import Outage


@isolate_apps("core")
def test_a_model_with_no_scope_or_history_fails_djangos_checks():
    class Permit(Tracked):
        class Meta:
            app_label = "core"

    said = " ".join(error.msg for error in Permit.check())
    assert "`visible_to(user)`" in said and "`@keep_history()`" in said
    assert Outage.check() == []
