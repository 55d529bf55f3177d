"""Fetch a country's real weather from PECD, and store it as a data set."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ldes_dash.persistence.files import size_of
from ldes_dash.persistence.workspace import Workspace
from ldes_model.importers.pecd.archive import FILES, data_name, require_country_code
from ldes_model.importers.weather.choices import Choices
from ldes_model.inputs.data_info import DataInfo
from ldes_model.progress import progress_between

if TYPE_CHECKING:
    from ldes_dash.persistence.download import ReportProgress

DOWNLOAD_SHARE = 0.9  # of the progress bar


def download_folder(home: Path) -> Path:
    """Return the folder that holds PECD's downloaded files."""
    return home / "downloads" / "pecd-2021.3"


def is_downloaded(home: Path) -> bool:
    """Return whether all of PECD's files are here. Their checksums are not verified."""
    return all((download_folder(home) / name).is_file() for name in FILES.values())


def downloaded_mb(home: Path) -> int:
    """Return how many MB of PECD's files are here, whole or in part."""
    folder = download_folder(home)
    return round(sum(size_of(folder / name) or size_of(folder / f"{name}.part") for name in FILES.values()) / 1e6)


def fetch_country(workspace: Workspace, choices: Choices, report: "ReportProgress", name: str = "") -> DataInfo:
    """Download PECD if need be, and store one country's hourly series as a data set.

    Parameters
    ----------
    workspace
        Where the download and the data set are kept.
    choices
        The import options. `choices.zone` is the country, by code or by name.
    report
        Called with a description of the current step and the fraction done. It may raise to cancel.
    name
        The data set's name. The default is `pecd-uk` and so on, with a suffix if different data has that name.

    Returns
    -------
    DataInfo
        The description of the stored data set.
    """
    from ldes_dash.persistence.download import Download
    from ldes_model.importers.pecd.country import PecdImporter
    from ldes_model.importers.pecd.files import pecd_files

    code = require_country_code(choices.zone)
    folder = download_folder(workspace.home)
    Download(folder, code, lambda step, share: report(step, share * DOWNLOAD_SHARE)).run()
    tick = progress_between(partial(report, f"Reading the rows of {code}"), DOWNLOAD_SHARE, 1.0)
    weather = PecdImporter(pecd_files([folder]), choices, tick).weather()
    return workspace.datasets.add(weather, name or data_name(code), rename=not name)
