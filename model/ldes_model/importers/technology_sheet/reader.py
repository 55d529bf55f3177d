"""Reads spreadsheets into checked generators and storage technologies."""

from collections.abc import Mapping, Sequence
from typing import IO, NamedTuple

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import SheetChoices
from ldes_model.importers.technology_sheet.grouping import grouped
from ldes_model.importers.technology_sheet.mapping import (
    choose_rows,
    drop_titles_and_totals,
    map_columns,
    require_usable_columns,
)
from ldes_model.importers.technology_sheet.review import Entry, Review
from ldes_model.importers.technology_sheet.rows import YES, RowReader, Values
from ldes_model.importers.technology_sheet.tables import Table, tables_in
from ldes_model.importers.technology_sheet.unanswered import require_answers
from ldes_model.importers.technology_sheet.values import numbers_in
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import Generator, Storage, plain_name

MAX_TECHNOLOGIES = 100
NO_CHOICES = SheetChoices()

Files = Sequence[tuple[str, IO[bytes]]]


class Sheet(NamedTuple):
    """The technologies read from spreadsheets, with notes for the user on what was assumed or left out."""

    technologies: list[Generator | Storage]
    reference: str  # the name of the reference generator; empty if the sheet marks none
    notes: list[str]


def _names(tables: Sequence[Table], group_by: str) -> list[dict[int, str]]:
    """Return, for each table, the name of the technology that each row belongs to."""
    groups = [table.texts_under(group_by) if group_by else None for table in tables]
    if group_by and all(group is None for group in groups):
        raise InputError(f"There is no column {quoted(group_by)} to group the rows by.")
    names = []
    for table, group in zip(tables, groups, strict=True):
        names.append({row: (group or {}).get(row) or table.text(row, "name") for row in table.rows})
    every = [name for in_table in names for name in in_table.values()]
    count = len(set(every)) if group_by else len(every)
    if not 0 < count <= MAX_TECHNOLOGIES:
        remedy = " Choose some of the rows, or group like units by a column." if count else ""
        raise InputError(
            f"{tables[0].source} must have from 1 to {MAX_TECHNOLOGIES} technologies under its header, "
            f"not {count}.{remedy}"
        )
    return names


def _mark_reference(table: Table, row: int, entry: Entry, review: Review) -> None:
    if table.text(row, "reference").lower() in YES:
        if review.reference not in ("", entry.technology.name) or isinstance(entry.technology, Storage):
            raise InputError(f"{table.place(row, 'reference')}: the reference must be just one generator.")
        review.reference = entry.technology.name


def _read_rows(tables: Sequence[Table], reader: RowReader) -> list[Entry]:
    choices, review = reader.choices, reader.review
    members: dict[str, list[Entry]] = {}
    places: dict[str, str] = {}
    for table, names in zip(tables, _names(tables, choices.group_by), strict=True):
        numbers = numbers_in(table, choices, review) if names else {}
        for row, typed in names.items():
            entry = reader.read(table, row, typed, {field: column.get(row) for field, column in numbers.items()})
            if entry is None:
                continue
            label = plain_name(entry.technology.name).casefold()
            if label in places and not choices.group_by:
                raise InputError(
                    f"{table.place(row, 'name')}: {places[label]} has this name too. Each needs its own: choose "
                    "some of the rows, or group them as units."
                )
            places[label] = f"{table.source}, row {row},"
            members.setdefault(label, []).append(entry)
            _mark_reference(table, row, entry, review)
    if not members and review.is_complete:
        raise InputError(f"Every row is left out. {' '.join(review.notes)}")
    return [grouped(entries, review) if choices.group_by else entries[0] for entries in members.values()]


def review_sheets(
    files: Files, known: Mapping[str, Values], series: Sequence[str] | None, choices: SheetChoices = NO_CHOICES
) -> Review:
    """Read technologies from CSV, TSV or xlsx files as far as the user's choices allow.

    Parameters
    ----------
    files : sequence of (str, binary file)
        Each file's name, for messages, and its content, which may be compressed.
    known : mapping
        For each technology's name, the values to use for columns that the files lack.
    series : sequence of str, or None
        The weather series that a generator may name. With None, any is accepted.
    choices : SheetChoices
        The user's answers so far.

    Returns
    -------
    Review
        How each column is read, the questions, and the technologies in file order. A bad cell is its `problem`, so
        that the user can still map that column otherwise.

    Raises
    ------
    InputError
        If a file holds no table.
    """
    tables = [table for name, stream in files for table in tables_in(name, stream)]
    review = Review()
    for table in tables:
        map_columns(table, choices, review)
        drop_titles_and_totals(table, review)
        if table.format:
            review.note(f"This is read as a table of {table.format.name}. {table.format.remark}")
    try:
        for table in tables:
            if table.rows:
                require_usable_columns(table)
        choose_rows(tables, choices.rows, review)
        review.entries = _read_rows(tables, RowReader(known, series, choices, review))
    except InputError as error:
        # A column that is still unknown may be the very one that a row lacks, so that question comes first.
        if all(column.reason for column in review.open_columns):
            review.problem = str(error)
    return review


def read_sheets(
    files: Files, known: Mapping[str, Values], series: Sequence[str] | None, choices: SheetChoices = NO_CHOICES
) -> Sheet:
    """Read technologies as `review_sheets` does, but raise InputError for any fault, open question or idle answer."""
    review = review_sheets(files, known, series, choices)
    require_answers(review, choices)
    technologies = [entry.technology for entry in review.entries]
    return Sheet(technologies, review.reference, [*review.notes, *review.left_out, *review.assumptions])


def read_sheet(
    name: str,
    stream: IO[bytes],
    known: Mapping[str, Values],
    series: Sequence[str] | None,
    choices: SheetChoices = NO_CHOICES,
) -> Sheet:
    """Read the technologies of one file, as `read_sheets` does."""
    return read_sheets([(name, stream)], known, series, choices)
