"""Fetch a country's real weather from PECD, and store it as a data set."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ldes_dash.store.store import Store
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.files.choices import Choices
from ldes_model.inputs.pecd.archive import FILES, data_name, listed_code
from ldes_model.progress import part_of

if TYPE_CHECKING:
    from ldes_dash.store.download import Report

DOWNLOAD_SHARE = 0.9  # of the progress bar


def download_folder(home: Path) -> Path:
    """Return the folder that holds PECD's downloaded files."""
    return home / "downloads" / "pecd-2021.3"


def is_downloaded(home: Path) -> bool:
    """Return whether all of PECD's files are here. Their checksums are not verified."""
    return all((download_folder(home) / name).is_file() for name in FILES.values())


def fetch_country(store: Store, choices: Choices, report: "Report", name: str = "") -> DataInfo:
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
    from ldes_dash.store.download import Download
    from ldes_model.inputs.pecd.country import PecdImporter
    from ldes_model.inputs.pecd.files import pecd_files

    code = listed_code(choices.zone)
    folder = download_folder(store.home)
    Download(folder, code, lambda step, share: report(step, share * DOWNLOAD_SHARE)).run()
    tick = part_of(partial(report, f"Reading the rows of {code}"), DOWNLOAD_SHARE, 1.0)
    weather = PecdImporter(pecd_files([folder]), choices, tick).weather()
    return store.datasets.add(weather, name or data_name(code), rename=not name)
