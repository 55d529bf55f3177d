"""`--technologies FILE`, and the flags that answer what the Technologies page would ask about it."""

import io
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import SheetChoices
from ldes_model.importers.weather.choices import MAX_BYTES, Choices
from ldes_model.inputs.known_technologies import known_technologies, read_technology
from ldes_model.inputs.scenario import preset_of, preset_scenario
from ldes_model.inputs.settings import plain, quoted
from ldes_model.inputs.technologies import KINDS, Generator, Storage, plain_name

Command = TypeVar("Command", bound=Callable[..., Any])
# Each flag's placeholder and help. One with no placeholder is a switch, and any other may be given several times.
FLAGS = {
    "technologies": ("FILE", "A CSV, TSV or xlsx table whose technologies replace the scenario's. May be repeated."),
    "keep_technologies": ("", "Keep the scenario's technologies: the table adds to them, and updates by name."),
    "map": ("HEADER=FIELD[:UNIT]", "Read a column of the table as this field, as in Build=capex_per_kw:EUR/MW."),
    "leave_out": ("HEADER", "Leave a column of the table out. A * stands for any text, among unrecognised columns."),
    "rows": ("[HEADER=]A,B,…", "Read only these rows of the table, as in MA_* or Zone=1. Use != to leave rows out."),
    "group_by": ("HEADER", "Merge the rows that share a value in this column, as the units of one technology."),
    "currency": ("CODE", "The currency of the table's costs that name none. Default: USD."),
    "exchange_rate": ("CODE=DOLLARS", "Dollars for one unit of a currency in the table, as in EUR=1.08."),
    "series": ("NAME=SERIES", "The weather series of a generator in the table, or none. NAME may have a *."),
    "set": ("NAME.FIELD=VALUE", "A value that the table lacks, in the model's units, as in *gas*.fuel_price=4."),
    "decimal": ("point|comma", "The table's decimal mark, where 1,200 could be either."),
}


def technology_options(command: Command) -> Command:
    """Add `--technologies` and its companion flags to a command."""
    for name, (metavar, text) in reversed(FLAGS.items()):
        kind: dict[str, Any] = {"metavar": metavar, "multiple": True} if metavar else {"is_flag": True}
        command = click.option(f"--{name.replace('_', '-')}", name, help=text, **kind)(command)
    return command


def _pairs(flags: Mapping[str, Any], name: str) -> dict[str, str]:
    pairs = {}
    for text in flags.get(name, ()):
        key, _, value = text.rpartition("=")
        if not key.strip() or not value.strip() or (name == "set" and "." not in key):
            raise InputError(f"Write --{name.replace('_', '-')} as {FLAGS[name][0]}, not {quoted(text)}.")
        pairs[key.strip()] = value.strip()
    return pairs


def _last(flags: Mapping[str, Any], name: str) -> str:
    return "".join(flags.get(name, ())[-1:])


def _choices(flags: Mapping[str, Any]) -> SheetChoices:
    mapped = {header: text.partition(":") for header, text in _pairs(flags, "map").items()}
    values = {(name, "series"): series for name, series in _pairs(flags, "series").items()}
    for path, value in _pairs(flags, "set").items():
        name, _, field = path.rpartition(".")
        values[name, field] = value
    return SheetChoices(
        columns={header: field for header, (field, _, _) in mapped.items()},
        units={header: unit for header, (_, _, unit) in mapped.items() if unit},
        leave_out=flags.get("leave_out", ()),
        rows=";".join(flags.get("rows", ())),
        group_by=_last(flags, "group_by"),
        currency=_last(flags, "currency"),
        exchange_rates=_pairs(flags, "exchange_rate"),
        values=values,
        decimal=Choices(decimal=_last(flags, "decimal") or "auto").decimal,
    )


def _opened(path: str) -> tuple[str, io.BytesIO]:
    try:
        with Path(path).open("rb") as stream:
            return Path(path).name, io.BytesIO(stream.read(MAX_BYTES))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None


def _technologies_in(fields: Mapping[str, Any]) -> list[Generator | Storage]:
    preset = preset_of(fields)
    return [
        read_technology(kind, each, preset)
        for name, kind in KINDS.items()
        for each in fields.get(name, getattr(preset_scenario(preset), name))
    ]


def _require_reference(reference: str, technologies: Sequence[Generator | Storage]) -> None:
    if any(each.name == reference for each in technologies):
        return
    able = [
        each.name for each in technologies if isinstance(each, Generator) and not each.series and each.max_mw is None
    ]
    if able:
        remedy = f"Name one with --reference: {', '.join(able)}."
    else:
        remedy = "The table has none: add one in another --technologies file, or give --keep-technologies."
    raise InputError(
        f"There is no {quoted(reference)} to be the reference generator, which sets net CONE and must have no weather "
        f"series and no maximum capacity. {remedy}"
    )


def with_technology_sheets(fields: Mapping[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
    """Return scenario fields with the technologies of any `--technologies` files, and print how they were read.

    `flags` are those that the user set.
    """
    if "technologies" not in flags:
        for name in flags.keys() & FLAGS:
            raise InputError(f"--{name.replace('_', '-')} says how to read a table, so it needs --technologies FILE.")
        return dict(fields)
    from ldes_model.importers.technology_sheet.reader import read_sheets  # pandas is slow to import

    start = preset_scenario(preset_of(fields))
    present = _technologies_in(fields)
    known = {each.name: dict(each) for each in (*known_technologies(start.preset).values(), *present)}
    sheet = read_sheets([_opened(path) for path in flags["technologies"]], known, None, _choices(flags))
    kept = present if flags.get("keep_technologies") else []
    technologies = list({plain_name(each.name).casefold(): each for each in (*kept, *sheet.technologies)}.values())
    names = ", ".join(plain_name(each.name) for each in sheet.technologies)
    click.echo("\n".join([f"Technologies read: {names}.", *sheet.notes]), err=True)
    if "peak_mw" not in fields and any(each.max_mw for each in sheet.technologies):
        click.echo(f"The table's capacities face a peak demand of {plain(start.peak_mw)} MW (--peak-mw).", err=True)

    reference = flags.get("reference") or sheet.reference or fields.get("reference", start.reference)
    reference = next((each.name for each in technologies if plain_name(each.name) == reference), reference)
    _require_reference(reference, technologies)
    changes: dict[str, Any] = {"reference": reference}
    for name, kind in KINDS.items():
        changes[name] = [each for each in technologies if isinstance(each, kind)]
    if "follow_store" not in fields and start.follow_store not in [each.name for each in changes["stores"]]:
        changes["follow_store"] = ""
    return {**fields, **changes}
