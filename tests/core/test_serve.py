import io

import pytest
from django.core.management import call_command

from tieline.home import StartupError


@pytest.mark.parametrize(("length", "is_warned_of"), [(49, True), (50, False)])
def test_serve_warns_of_a_short_secret_key(settings, length, is_warned_of):
    settings.SECRET_KEY = "k" * length
    said = io.StringIO()
    # The port does not exist, so it stops before it starts anything.
    with pytest.raises(StartupError):
        call_command("serve", "--port", "99999", stderr=said)
    assert ("TIELINE_SECRET_KEY has fewer than 50" in said.getvalue()) == is_warned_of
