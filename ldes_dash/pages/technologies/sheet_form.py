"""The preview of a spreadsheet: the answers that its controls post, and the table of what would be loaded."""

from collections.abc import Mapping
from typing import NamedTuple

from ldes_dash.cards.labels import KIND_NAMES
from ldes_dash.pages.technologies.field_layout import column_fields, folded_fields
from ldes_model.importers.technology_sheet.choices import EXCHANGE_RATE, SheetChoices
from ldes_model.importers.technology_sheet.review import Entry, Review
from ldes_model.importers.weather.choices import Choices
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import KINDS, plain_name


class PreviewTable(NamedTuple):
    """The generators, or the storage, as they would be loaded. Each cell is its text and where it came from."""

    title: str
    fields: list[str]
    rows: list[tuple[str, list[tuple[str, str]]]]


def _prefixed(form: Mapping[str, str], prefix: str) -> dict[str, str]:
    return {
        name.removeprefix(prefix): text.strip()
        for name, text in form.items()
        if name.startswith(prefix) and text.strip()
    }


def sheet_choices(form: Mapping[str, str]) -> SheetChoices:
    """Read the preview's controls, which are named `column:HEADER`, `unit:HEADER` and `answer:FIELD:SUBJECT`."""
    rates = {}
    values = {}
    for key, text in _prefixed(form, "answer:").items():
        field, _, subject = key.partition(":")
        if field == EXCHANGE_RATE:
            rates[subject] = text
        else:
            values[subject, field] = text
    return SheetChoices(
        columns=_prefixed(form, "column:"),
        units=_prefixed(form, "unit:"),
        leave_out=["*"] if form.get("leave_out") else [],
        rows=form.get("rows", ""),
        group_by=form.get("group_by", ""),
        currency=form.get("currency", ""),
        exchange_rates=rates,
        values=values,
        decimal=Choices(decimal=form.get("decimal", "auto")).decimal,
    )


def _cell(entry: Entry, field: str) -> tuple[str, str]:
    value = getattr(entry.technology, field)
    text = plain(float(f"{value:.5g}")) if isinstance(value, float) and value < 1e5 else value
    return plain(text) if isinstance(text, int | float) else text or "none", entry.origins.get(field, "")


def preview_tables(review: Review) -> list[PreviewTable]:
    """Return every value of every technology that the sheet would load."""
    tables = []
    for name, kind in KINDS.items():
        fields = [*column_fields(kind)[1:], *folded_fields(kind)]
        entries = [entry for entry in review.entries if isinstance(entry.technology, kind)]
        rows = [(plain_name(entry.technology.name), [_cell(entry, field) for field in fields]) for entry in entries]
        if rows:
            tables.append(PreviewTable(KIND_NAMES[name].capitalize(), fields, rows))
    return tables
