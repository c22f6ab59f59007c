"""How much is drawn at random. With THOROUGH=1 it is far more than CI has time for."""

import os

IS_THOROUGH = os.environ.get("THOROUGH") == "1"
EXAMPLES = 600 if IS_THOROUGH else 40


def seeds(usual):
    return range(2 * usual if IS_THOROUGH else usual)
