"""The options that several commands share, and the functions that interpret them."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from ldes_dash.commands.technology_options import FLAGS, with_technology_sheets
from ldes_dash.persistence.datasets import DataSets
from ldes_model.errors import InputError
from ldes_model.importers.weather.per_file import PerFile
from ldes_model.inputs.data_info import DataInfo
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.scenario_file import read_toml, with_technologies
from ldes_model.inputs.settings import Choice, Number
from ldes_model.inputs.synthetic import SYNTHETIC

Command = TypeVar("Command", bound=Callable[..., Any])
TABLE_SUFFIXES = (".csv", ".parquet")

data_option = click.option(
    "--data",
    metavar="PATH|NAME",
    help="The weather: a file or folder as `data add` reads it, or a stored data set. Default: synthetic weather.",
)


def declared_options(declared: type[Declared] = Scenario, only: Collection[str] = ()) -> Callable[[Command], Command]:
    """Return a decorator that adds a flag for each declared setting, or just for those named in `only`.

    Values stay as text here, so that the setting itself validates them and words any error.
    """

    def decorate(command: Command) -> Command:
        for name, setting in reversed(list(declared.settings().items())):
            if only and name not in only:
                continue
            per_file = isinstance(setting, PerFile)
            default = setting.write(declared.model_fields[name].default)
            text = f"{setting.label}. {setting.help}"
            if isinstance(setting, Number | Choice | PerFile):
                text += f" {setting.allowed[0].upper()}{setting.allowed[1:]}."
            if default:
                text += f" Default: {default}."
            flag = f"--{name.replace('_', '-')}"
            metavar = "[FILE=]VALUE" if per_file else "VALUE"
            command = click.option(flag, name, metavar=metavar, multiple=per_file, help=text)(command)
        return command

    return decorate


def _check_table_suffix(_context: click.Context, _option: click.Parameter, path: Path) -> Path:
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"--out must end in {' or '.join(TABLE_SUFFIXES)}, not '{path.name}'.")
    return path


def out_option(default: str) -> Callable[[Command], Command]:
    """Return the `--out` option, for a CSV or Parquet file."""
    kind = click.Path(dir_okay=False, path_type=Path)
    return click.option(
        "--out",
        type=kind,
        default=default,
        show_default=True,
        callback=_check_table_suffix,
        help="A .csv or .parquet file to write.",
    )


def given_flags(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Return only the flags that the user set."""
    return {name: value for name, value in flags.items() if value is not None}


scenario_option = click.option(
    "--scenario", "scenario_file", metavar="FILE", help="A TOML file of settings and technologies. Flags override it."
)


def is_a_path(data: str, within: Path = Path()) -> bool:
    """Return whether `data` is a file, or a folder written as a path, relative to `within`.

    A bare word that matches a folder does not count: it may be a data set's name, which the folder happens to share.
    """
    path = within / data
    return path.is_file() or (path.is_dir() and Path(data).name != data)


def scenario_fields(scenario_file: str | None, flags: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings of a scenario file, if there is one, overridden by the flags that the user set.

    A data file that the scenario file names is looked for beside it. The flags may name tables of technologies.
    """
    fields = read_toml(scenario_file) if scenario_file else {}
    if scenario_file and "data" in fields:
        data = str(fields["data"])
        beside = Path(scenario_file).parent
        fields["data"] = str((beside / data).absolute()) if is_a_path(data, beside) else data
    settings = given_flags({name: value for name, value in flags.items() if name not in FLAGS})
    given = {name: value for name, value in flags.items() if value}
    return with_technology_sheets(with_technologies(fields | settings), given)


def find_data(datasets: DataSets, data: str | None) -> DataInfo:
    """Return the data set that `--data` names, by default the synthetic weather.

    A file or a folder is added to the stored data sets, so that workers and later commands find it by name.
    """
    data = data or SYNTHETIC.name
    if is_a_path(data):
        return datasets.add_file(Path(data))
    if info := datasets.find(data):
        return info
    if Path(data).is_dir():
        return datasets.add_file(Path(data))
    known = ", ".join(info.name for info in datasets.available())
    raise InputError(f"--data '{data}' is neither a file nor a stored data set, nor a folder ({known}).")
