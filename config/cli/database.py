"""Setting Django up for a command that works on a plant's database."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import wraps

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

from planning.errors import RefusedError

Command = Callable[[Namespace], int]


def with_django(command: Command) -> Command:
    """Set Django up for the chosen data, and turn a fault in the set-up into one clear line."""

    @wraps(command)
    def run(options: Namespace) -> int:
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
        if options.demo:
            os.environ["ERGOPLAN_DEMO"] = "1"
        if options.data_dir:
            os.environ["ERGOPLAN_DATA_DIR"] = str(options.data_dir.expanduser().resolve())
        try:
            django.setup()
            return command(options)
        except OperationalError as error:
            cause = f"The database cannot be used: {error}"
        except (ImproperlyConfigured, RefusedError, OSError) as error:
            cause = str(error)
        print(f"error: {cause}", file=sys.stderr)
        return 2

    return run
