"""Reads a spreadsheet into checked generators and storage technologies."""

import re
from collections.abc import Mapping, Sequence
from typing import IO, Any, NamedTuple

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.columns import FIELDS, label_of
from ldes_model.importers.technology_sheet.entries import FieldError, technology_from, technology_id
from ldes_model.importers.technology_sheet.tables import Table, as_text, tables_in
from ldes_model.importers.technology_sheet.values import is_blank, numbers_in
from ldes_model.inputs.settings import in_sentence, quoted
from ldes_model.inputs.technologies import Generator, Storage, plain_name

MAX_TECHNOLOGIES = 100
KIND_WORDS: Mapping[str, type[Generator] | type[Storage]] = {
    **dict.fromkeys(("generator", "generators", "generation"), Generator),
    **dict.fromkeys(("store", "stores", "storage"), Storage),
}
STORAGE_FIELDS = Storage.settings().keys() - Generator.settings().keys()
TOTALS = ("total", "totals", "sum")
YES = ("yes", "y", "true", "1", "x")

Values = Mapping[str, Any]


class Sheet(NamedTuple):
    """The technologies read from a spreadsheet, with notes for the user on what was assumed or left out."""

    technologies: list[Generator | Storage]
    reference: str  # the name of the reference generator; empty if the sheet marks none
    notes: list[str]


def _kind(table: Table, row: int, given: Values, defaults: Values) -> type[Generator] | type[Storage]:
    """Return a row's class: from its Kind cell or, without one, from whether it has any storage field."""
    word = table.text(row, "kind")
    if not word:
        is_storage = any(given.get(field) or field in defaults for field in STORAGE_FIELDS)
        return Storage if is_storage else Generator
    if word.lower() not in KIND_WORDS:
        raise InputError(f"{table.place(row, 'kind')}: the kind must be generator or storage, not {quoted(word)}.")
    return KIND_WORDS[word.lower()]


def _series(table: Table, row: int, series: Sequence[str]) -> str:
    """Return a row's weather series, spelt as the data spells it if they differ only in case."""
    text = table.text(row, "series")
    if text in series:
        return text
    if is_blank(text, "series"):
        return ""
    return next((name for name in series if name.casefold() == text.casefold()), text)


def _technology(
    table: Table, row: int, given: Values, defaults: Mapping[str, Values], series: Sequence[str]
) -> Generator | Storage:
    earlier = defaults.get(given["name"], {})
    kind = _kind(table, row, given, earlier)
    for field, value in given.items():
        if value and field not in kind.settings():
            whose = "generator" if kind is Generator else "storage technology"
            label = in_sentence(label_of(field))
            raise InputError(f"{table.place(row, field)}: a {whose} has no {label}. Leave it blank.")
    if not earlier.keys() <= kind.settings().keys():  # the known technology of this name is of the other kind
        earlier = {}
    cells = {field: value for field, value in {**earlier, **given}.items() if field in kind.settings()}
    try:
        return technology_from(kind, cells, series)
    except FieldError as error:
        raise InputError(f"{table.place(row, error.field)}: {error}") from None


def _drop_titles_and_totals(table: Table, notes: list[str]) -> None:
    """Remove, with a note, each row that is a total or holds one cell of text, such as a title or a source."""
    for row, cells in list(table.rows.items()):
        filled = [as_text(cell) for cell in cells if cell != ""]
        if len(filled) == 1 and re.search(r"[^\W\d]", filled[0]):
            notes.append(f"{table.source}, row {row}, holds only {quoted(filled[0])} and is left out.")
            del table.rows[row]
        elif table.text(row, "name").lower() in TOTALS and not table.text(row, "id"):
            notes.append(f"{table.source}, row {row}, is a total and is left out.")
            del table.rows[row]


def _column_notes(table: Table, technologies: Sequence[Generator | Storage]) -> list[str]:
    """Return notes on the columns that were not recognised, and on the fields that have no column."""
    notes = []
    unknown = []
    for place, column in enumerate(table.columns):
        if not column.field and any(row[place] != "" for row in table.rows.values()):
            unknown.append(quoted(column.header or f"column {place + 1}"))
    if unknown:
        notes.append(f"These columns are not fields of a technology, and are left out: {', '.join(unknown)}.")
    needed = {field for technology in technologies for field in technology.settings()}
    absent = [in_sentence(label_of(field)) for field in FIELDS if field in needed and not table.cells(field)]
    if absent:
        notes.append(
            f"There is no column for: {', '.join(absent)}. In those, a name that was in the table or is an example "
            "keeps its values, and any other takes the defaults."
        )
    return notes


def read_sheet(
    name: str, stream: IO[bytes], defaults: Mapping[str, Values], series: Sequence[str], decimal: str = "auto"
) -> Sheet:
    """Read technologies from a CSV, TSV or xlsx file.

    Parameters
    ----------
    name : str
        The file's name, for messages.
    stream : binary file
        Its content, which may be compressed.
    defaults : mapping
        For each technology's name, the values to use for columns that the file lacks.
    series : sequence of str
        The weather series that a generator may name.
    decimal : {"auto", "point", "comma"}
        The decimal mark of numbers that are written as text.

    Returns
    -------
    Sheet
        The technologies in file order, the reference generator if one is marked, and notes.

    Raises
    ------
    InputError
        If the file cannot be used. For a bad cell, the message names its row, column and technology.
    """
    tables = tables_in(name, stream)
    notes: list[str] = []
    for table in tables:
        _drop_titles_and_totals(table, notes)
    count = sum(len(table.rows) for table in tables)
    if not 0 < count <= MAX_TECHNOLOGIES:
        raise InputError(f"{name} must have from 1 to {MAX_TECHNOLOGIES} technologies under its header, not {count}.")
    by_plain_name = {plain_name(each): each for each in defaults}
    technologies = []
    places: dict[str, str] = {}
    reference = ""
    for table in tables:
        numbers = numbers_in(table, decimal, notes)
        found = []
        for row in table.rows:
            given: dict[str, Any] = {field: column.get(row) for field, column in numbers.items()}
            typed = table.text(row, "name")
            given["name"] = technology_id(typed, table.text(row, "id") or by_plain_name.get(typed, ""))
            if table.cells("series"):
                given["series"] = _series(table, row, series)
            found.append(_technology(table, row, given, defaults, series))
            label = plain_name(given["name"]).casefold()
            if label in places:
                raise InputError(f"{table.place(row, 'name')}: {places[label]} has this name too. Each needs its own.")
            places[label] = f"{table.source}, row {row},"
            if table.text(row, "reference").lower() in YES:
                if reference or isinstance(found[-1], Storage):
                    raise InputError(f"{table.place(row, 'reference')}: the reference must be just one generator.")
                reference = given["name"]
        notes += _column_notes(table, found)
        technologies += found
    return Sheet(technologies, reference, list(dict.fromkeys(notes)))
