"""Where things live."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """Holds all that a user computes or uploads."""
    return Path(os.environ.get("LDES_DASH_HOME") or platformdirs.user_data_dir("ldes-dash", appauthor=False)).absolute()


def bundled(name: str) -> Path:
    """`assets`, `cache` or `docs`: inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" / name if (package / "bundled").is_dir() else package.parent / name
