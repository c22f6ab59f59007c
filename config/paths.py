"""Where the product's own files are, and where a plant's data goes."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files, examples and translations inside this package.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent


def data_dir(*, demo: bool) -> Path:
    """The demo has a folder of its own, so that its known passwords never guard a real plant."""
    if chosen := os.environ.get("ERGOPLAN_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("ergoplan", appauthor=False) / ("demo" if demo else "plant")
