"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["TIELINE_HOME"] = tempfile.mkdtemp(prefix="tieline-test-")
os.environ.pop("BROKER_URL", None)
atexit.register(shutil.rmtree, os.environ["TIELINE_HOME"], ignore_errors=True)

from tieline.settings import *  # noqa: E402, F403

ALLOWED_HOSTS = ["testserver"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
# tests/accounts/test_sign_in.py turns it on again.
STAFF_NEED_TWO_FACTORS = False
