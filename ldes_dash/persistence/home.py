"""Locate the user's data folder, and the folders that ship with the package."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """Return the folder for all that a user computes or uploads: `LDES_DASH_HOME`, or else the platform's default."""
    return Path(os.environ.get("LDES_DASH_HOME") or platformdirs.user_data_dir("ldes-dash", appauthor=False)).absolute()


def bundled(name: str) -> Path:
    """Return the folder `assets`, `cache` or `docs`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" / name if (package / "bundled").is_dir() else package.parent / name
