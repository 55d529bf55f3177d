"""Decides what each column of a table holds, and which of its rows are read."""

import re
from collections.abc import Sequence

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import NONE, SheetChoices, matches, same_text
from ldes_model.importers.technology_sheet.columns import MAPPABLE, Column, label_of
from ldes_model.importers.technology_sheet.formats import may_matter, why_not_represented
from ldes_model.importers.technology_sheet.headers import letters, read_header, unit_in_header
from ldes_model.importers.technology_sheet.review import ColumnReading, Review
from ldes_model.importers.technology_sheet.tables import Table, as_text, starts_as_number
from ldes_model.inputs.settings import in_sentence, quoted

SAMPLE_SIZE = 3
TOTALS = ("total", "totals", "sum")
FIELD_BY_WORDS = {letters(text): field for field in MAPPABLE for text in (field, label_of(field))}


def field_named(text: str) -> str:
    """Return the field or quantity that the user means by its name or label."""
    if letters(text) not in FIELD_BY_WORDS:
        raise InputError(f"There is no field {quoted(text)}. The fields are: {', '.join(MAPPABLE)}.")
    return FIELD_BY_WORDS[letters(text)]


def _filled(table: Table, place: int) -> list[str]:
    return [as_text(row[place]) for row in table.rows.values() if row[place] != ""]


def _recognised(table: Table, place: int) -> Column:
    """Return a column as its header, its row of units and the table's format suggest."""
    header, _, unit_row = table.columns[place]
    if table.format and header.lower() in table.format.columns:
        return Column(header, *table.format.columns[header.lower()])
    column = read_header(header, unit_row)
    cells = _filled(table, place)
    if column.field == "type" and cells and all(map(starts_as_number, cells)):  # "Fuel" may be a cost with no unit
        return column._replace(field="")
    return column


def _name_place(table: Table, columns: Sequence[Column]) -> int | None:
    """Return the column to take names from if none is headed so: a technology, a type, or else the first of text."""
    texts = []
    for place, column in enumerate(columns):
        cells = _filled(table, place)
        if column.field in ("type", "") and cells and not all(map(starts_as_number, cells)):
            texts.append(place)
    named = [place for place in texts if letters(columns[place].header).startswith("tech")]
    return next(iter(named or texts), None)


def _suggested(table: Table, chosen: Sequence[str]) -> list[Column]:
    """Return the columns as they are recognised, with one for names unless the user has `chosen` that."""
    columns = [_recognised(table, place) for place in range(len(table.columns))]
    names = [place for place, column in enumerate(columns) if column.field == "name"]
    names.sort(key=lambda place: "name" not in letters(columns[place].header))
    if "name" not in chosen:
        first = names.pop(0) if names else _name_place(table, columns)
        if first is not None:
            columns[first] = columns[first]._replace(field="name")
    for place in names:
        columns[place] = columns[place]._replace(field="type")
    return columns


def _chosen_field(header: str, choices: SheetChoices) -> str:
    if any(same_text(header, each) for each in choices.leave_out):
        return NONE
    field = next((field for each, field in choices.columns.items() if same_text(each, header)), "")
    return field if field in ("", NONE) else field_named(field)


def map_columns(table: Table, choices: SheetChoices, review: Review) -> None:
    """Give each of a table's columns its field and unit, and record in `review` how it is read."""
    chosen = [_chosen_field(column.header, choices) for column in table.columns]
    for place, suggested in enumerate(_suggested(table, chosen)):
        header, field, unit = suggested
        if chosen[place] == NONE:
            field = ""
        elif chosen[place] not in ("", field):
            field, unit = chosen[place], unit_in_header(suggested, chosen[place])
        unit = next((given for each, given in choices.units.items() if same_text(each, header)), unit)
        table.columns[place] = Column(header, field, unit)
        cells = _filled(table, place)
        if not cells and not field:
            continue
        needs_answer = not suggested.field and may_matter(header, any(map(starts_as_number, cells)))
        is_answered = bool(chosen[place]) or any(matches(pattern, header) for pattern in choices.leave_out)
        sample = ", ".join(list(dict.fromkeys(cells))[:SAMPLE_SIZE])
        reason = "" if suggested.field else why_not_represented(header)
        is_open = needs_answer and not is_answered
        if is_open or header not in review.columns:
            reading = ColumnReading(header, sample, suggested.field, field, unit, reason, needs_answer, is_open)
            review.columns[header] = reading


def require_usable_columns(table: Table) -> None:
    """Raise InputError unless a table has names, and at most one column for each field."""
    seen: dict[str, str] = {}
    for header, field, _ in table.columns:
        if field not in ("", "type") and field in seen:
            raise InputError(
                f"{table.source}: the columns {quoted(seen[field])} and {quoted(header)} are the same field, "
                f"{in_sentence(label_of(field))}. Leave one out, or map it to another."
            )
        seen[field] = header
    if "name" not in seen:
        raise InputError(f"{table.source} has no column of names. Map one to the field name.")


def drop_titles_and_totals(table: Table, review: Review) -> None:
    """Remove, with a note, each row that is a total or holds one cell of text, such as a title or a source."""
    for row, cells in list(table.rows.items()):
        filled = [as_text(cell) for cell in cells if cell != ""]
        if len(filled) == 1 and re.search(r"[^\W\d]|^```", filled[0]):
            review.note(f"{table.source}, row {row}, holds only {quoted(filled[0])} and is left out.")
            del table.rows[row]
        elif table.text(row, "name").lower() in TOTALS and not table.text(row, "id"):
            review.note(f"{table.source}, row {row}, is a total and is left out.")
            del table.rows[row]


def choose_rows(tables: Sequence[Table], conditions: str, review: Review) -> None:
    """Keep only the rows that meet every condition. A table without a condition's column is not held to it."""
    before = sum(len(table.rows) for table in tables)
    for condition in filter(str.strip, conditions.split(";")):
        header, _, wanted = condition.rpartition("=")
        is_excluding = header.endswith("!")
        header = header.removesuffix("!").strip() or "name"
        columns = [(table, table.texts_under(header)) for table in tables]
        cells = [text for _, texts in columns for text in (texts or {}).values()]
        if all(texts is None for _, texts in columns):
            raise InputError(f"The choice of rows names the column {quoted(header)}, and there is none.")
        patterns = wanted.split(",")
        for pattern in patterns:
            if not any(matches(pattern, text) for text in cells):
                present = ", ".join(list(dict.fromkeys(cells))[:12])
                raise InputError(f"No row has {quoted(pattern.strip())} under {quoted(header)}, which has: {present}.")
        for table, texts in columns:
            for row, text in (texts or {}).items():
                if any(matches(pattern, text) for pattern in patterns) == is_excluding:
                    del table.rows[row]
    after = sum(len(table.rows) for table in tables)
    if after < before:
        review.note(f"{after} of the {before} rows are chosen.")
