"""Handles the form's buttons. Each press posts the whole form, which is rendered again with all that was typed."""

import io
from collections.abc import Mapping, Sequence
from typing import IO, Any, NamedTuple

from ldes_dash.jobs.service import Service
from ldes_dash.pages.technologies.choices import FormChoices
from ldes_dash.pages.technologies.draft import Draft, Row
from ldes_dash.pages.technologies.page import render_tables
from ldes_dash.pages.view import read_view, scenario_fields
from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import Choices
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.wording import counted

FILES = ("technologies.xlsx", "technologies.csv", "scenario.toml")


class Upload(NamedTuple):
    """An uploaded spreadsheet, or pasted cells."""

    name: str
    stream: IO[bytes]


def _merged(rows: Sequence[Row], added: Sequence[Row]) -> list[Row]:
    """Return the rows with the added ones, each of which replaces any row of the same name."""
    waiting = {plain_name(row.name).casefold(): row for row in added}
    merged = [waiting.pop(plain_name(row.name).casefold(), row) for row in rows]
    return merged + list(waiting.values())


def _load(draft: Draft, upload: Upload, form: Mapping[str, str], offers: FormChoices) -> None:
    from ldes_model.importers.technology_sheet.reader import read_sheet  # pandas is slow to import

    usual = {name: dict(technology) for name, technology in offers.known.items()}
    usual |= {row.name: row.values for row in draft.rows if row.name}
    decimal = Choices(decimal=form.get("decimal", "auto")).decimal
    sheet = read_sheet(upload.name, upload.stream, usual, offers.series, decimal)
    reference = sheet.reference or next((row.name for row in draft.rows if row.is_reference), "")
    rows = [Row.of(technology) for technology in sheet.technologies]
    draft.rows = _merged(draft.rows, rows) if form.get("mode") == "add" else rows
    draft.make_reference(reference)
    storage_count = sum(row.kind == "stores" for row in rows)
    read = f"{counted(len(rows) - storage_count, 'generator')} and {counted(storage_count, 'storage unit')}"
    draft.notes = [f"{upload.name} gave {read}. Check them, then apply.", *sheet.notes]


def _change_rows(draft: Draft, verb: str, target: str, offers: FormChoices) -> None:
    rows = {str(place): row for place, row in enumerate(draft.rows)}
    if verb == "add" and target in offers.known:
        draft.rows.append(Row.of(offers.known[target]))
        draft.focus = draft.rows[-1], "name"
    elif verb == "new" and target in KINDS:
        draft.rows.append(Row.empty(target))
        draft.focus = draft.rows[-1], "name"
    elif verb == "fold" and target in rows:
        rows[target].is_open = not rows[target].is_open
        draft.focus = rows[target], "fold"
    elif verb == "remove" and target in rows:
        draft.rows.remove(rows[target])
        if draft.rows:
            draft.focus = draft.rows[min(int(target), len(draft.rows) - 1)], "fold"
    else:
        raise InputError("This page is from another release. Reload it.")


def _applied_query(service: Service, query: str, draft: Draft, series: Sequence[str]) -> str:
    changes = draft.scenario_fields(series)
    if scenario_fields(query).get("follow_store") not in [storage["name"] for storage in changes["stores"]]:
        changes["follow_store"] = ""
    return read_view(service, query, changes).query


def handle_form(service: Service, query: str, form: Mapping[str, str], upload: Upload | None) -> dict[str, Any]:
    """Do what the pressed button asks. Return a URL to `go` to, one to `download`, or the tables rendered again."""
    draft = Draft.from_form(form)
    offers = FormChoices.at(service, query)
    verb, _, target = form.get("does", "apply").partition(":")
    try:
        if upload:
            _load(draft, upload, form, offers)
        elif verb == "paste":
            _load(draft, Upload("The pasted text", io.BytesIO(form.get("pasted", "").encode())), form, offers)
            form = {**form, "pasted": ""}
        elif verb == "apply":
            return {"go": f"/?{_applied_query(service, query, draft, offers.series)}"}
        elif verb == "download" and target in FILES:
            return {"download": f"/download/{target}?{_applied_query(service, query, draft, offers.series)}"}
        else:
            _change_rows(draft, verb, target, offers)
    except InputError as error:
        draft.problem = str(error)
    is_reading = bool(upload) or verb == "paste"
    shown = {**form, "sheet_open": "yes" if is_reading and draft.problem else ""}
    return {**render_tables(draft, offers, shown)._asdict(), "problem": draft.problem}
