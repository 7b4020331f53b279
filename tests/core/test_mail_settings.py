import pytest

from tieline import mail_settings
from tieline.home import StartupError


def test_smtps_defaults_to_its_own_port():
    found = mail_settings.from_url("smtps://a%40b:c@mail.example")
    assert (found["EMAIL_PORT"], found["EMAIL_USE_SSL"], found["EMAIL_HOST_USER"]) == (
        465,
        True,
        "a@b",
    )


@pytest.mark.parametrize(
    "url", ["smtp+ssl://mail.example", "mail.example:587", "smtps://mail.example:x"]
)
def test_an_address_that_would_turn_tls_off_is_refused(url):
    with pytest.raises(StartupError, match="EMAIL_URL"):
        mail_settings.from_url(url)
