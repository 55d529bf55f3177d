"""From a country's code to a stored data set of its real weather."""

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
    return home / "downloads" / "pecd-2021.3"


def is_downloaded(home: Path) -> bool:
    return all((download_folder(home) / name).is_file() for name in FILES.values())


def fetch_country(store: Store, choices: Choices, report: "Report", name: str = "") -> DataInfo:
    """The country is `choices.zone`. If other data has the usual name, this one's gets a suffix."""
    from ldes_dash.store.download import Download
    from ldes_model.inputs.pecd.country import PecdImporter
    from ldes_model.inputs.pecd.files import pecd_files

    code = listed_code(choices.zone)
    folder = download_folder(store.home)
    Download(folder, code, lambda doing, share: report(doing, share * DOWNLOAD_SHARE)).run()
    tick = part_of(partial(report, f"Reading the rows of {code}"), DOWNLOAD_SHARE, 1.0)
    weather = PecdImporter(pecd_files([folder]), choices, tick).weather()
    return store.datasets.add(weather, name or data_name(code), rename=not name)
