"""The WSGI application that gunicorn serves."""

import os

from django.core.wsgi import get_wsgi_application

from tieline import database_watch

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tieline.settings")
_django = get_wsgi_application()
database_watch.install()

from core.arrivals import reading_chunked_bodies  # noqa: E402  # It needs Django to be set up.

application = reading_chunked_bodies(_django)
