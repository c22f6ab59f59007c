"""The product's settings, on data that is thrown away.

With ERGOPLAN_TEST_DATABASE=postgresql the tests that use the database run on PostgreSQL.
"""

import atexit
import os
import tempfile
from contextlib import ExitStack

from rig.servers import postgresql

_cleanup = ExitStack()

_on_postgresql = os.environ.get("ERGOPLAN_TEST_DATABASE") == "postgresql"
for _name in [name for name in os.environ if name.startswith("ERGOPLAN_")]:
    del os.environ[_name]
os.environ.pop("REDIS_URL", None)
os.environ.pop("DATABASE_URL", None)
os.environ["ERGOPLAN_DATA_DIR"] = _cleanup.enter_context(tempfile.TemporaryDirectory())
os.environ["ERGOPLAN_TIME_ZONE"] = "America/Sao_Paulo"
if _on_postgresql:
    os.environ["DATABASE_URL"] = _cleanup.enter_context(postgresql()).url
# Registered last, so that it runs before Python removes the folder that the server works in.
atexit.register(_cleanup.close)

from config.settings import *  # noqa: E402, F403

os.environ.pop("DATABASE_URL", None)
REQUESTS_PER_SECOND = 100_000
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # spares every test client a scan of the static files
