"""Export a scenario's technologies, as a spreadsheet that can be imported again or as tables for the report."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ldes_dash.cards.card import Rows
from ldes_dash.cards.spreadsheet import to_csv, to_workbook
from ldes_dash.pages.technologies.field_layout import FOLDED, column_fields, folded_in_words
from ldes_model.importers.technology_sheet.columns import GUARDED_FORMULA, header_of, label_of, unit_of
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import KINDS, Generator, Storage, plain_name
from ldes_model.results.result import Result, all_settings

SHEET_FIELDS = tuple(
    dict.fromkeys(["name", "kind", *column_fields(Storage), *column_fields(Generator), *FOLDED, "reference", "id"])
)


def _rows(scenario: Scenario) -> Rows:
    rows = []
    for technology in scenario.technologies:
        values = dict(technology) | {"name": plain_name(technology.name), "id": technology.name}
        values["kind"] = "generator" if isinstance(technology, Generator) else "store"
        values["reference"] = "yes" if technology.name == scenario.reference else ""
        rows.append({header_of(field): values.get(field) for field in SHEET_FIELDS})
    return rows


def _for_csv(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    # The importer strips one apostrophe from text that looks like an escaped formula, so add one.
    return f"'{cell}" if isinstance(cell, str) and GUARDED_FORMULA.match(cell) else cell


def _for_workbook(cell: Any) -> Any:
    """Write a float as text if it needs 17 digits to round-trip, since a workbook's numbers keep only 16."""
    return repr(cell) if isinstance(cell, float) and float(f"{cell:.16g}") != cell else cell


def technologies_csv(scenario: Scenario) -> bytes:
    """Return the scenario's technologies as a CSV file that imports without loss."""
    return to_csv([{header: _for_csv(cell) for header, cell in row.items()} for row in _rows(scenario)])


def technologies_workbook(scenario: Scenario) -> bytes:
    """Return the scenario's technologies as an Excel workbook that imports without loss."""
    rows = [{header: _for_workbook(cell) for header, cell in row.items()} for row in _rows(scenario)]
    return to_workbook({"technologies": rows})


class PrintedRow(NamedTuple):
    """One technology in the report. `phrases` describe the settings that have no column, such as bounds and outages."""

    name: str
    cells: list[str]
    phrases: list[str]


class PrintedTable(NamedTuple):
    """The report's table of generators, or of storage."""

    title: str
    headers: list[tuple[str, str]]  # a label and its unit
    rows: list[PrintedRow]


def _printed(title: str, technologies: Sequence[Generator | Storage]) -> PrintedTable:
    fields = []
    for field in column_fields(type(technologies[0])):
        if field != "name" and any(getattr(technology, field) for technology in technologies):
            fields.append(field)
    rows = []
    for technology in technologies:
        values = [getattr(technology, field) for field in fields]
        cells = [value if isinstance(value, str) else plain(value) for value in values]
        rows.append(PrintedRow(plain_name(technology.name), cells, folded_in_words(technology)))
    return PrintedTable(title, [(label_of(field), unit_of(field)) for field in fields], rows)


def printed_tables(result: Result) -> list[PrintedTable]:
    """Return the report's tables of generators and storage, without the columns that are zero or empty throughout."""
    tables = []
    for field, kind in KINDS.items():
        technologies = [kind(**values) for values in all_settings(result)[field]]
        if technologies:
            tables.append(_printed("Storage" if kind is Storage else "Generators", technologies))
    return tables
