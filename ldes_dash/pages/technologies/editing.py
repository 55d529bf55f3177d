"""Handles the form's buttons. Each press posts the whole form, which is rendered again with all that was typed."""

import io
from collections.abc import Mapping, Sequence
from typing import IO, Any, NamedTuple

from ldes_dash.cards.code_names import error_for_page
from ldes_dash.jobs.service import Service
from ldes_dash.pages.technologies.choices import FormChoices
from ldes_dash.pages.technologies.draft import Draft, Row
from ldes_dash.pages.technologies.page import Preview, render_tables
from ldes_dash.pages.technologies.sheet_form import sheet_choices
from ldes_dash.pages.view import read_view, scenario_fields
from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.review import Review
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.wording import counted, listed

FILES = ("technologies.xlsx", "technologies.csv", "scenario.toml")
SOURCES = {"upload": "files", "paste": "pasted"}  # the buttons that begin to read a sheet, and where it then is


class Upload(NamedTuple):
    """An uploaded spreadsheet, or pasted cells."""

    name: str
    stream: IO[bytes]


def _merged(rows: Sequence[Row], added: Sequence[Row]) -> list[Row]:
    """Return the rows with the added ones, each of which replaces any row of the same name."""
    waiting = {plain_name(row.name).casefold(): row for row in added}
    merged = [waiting.pop(plain_name(row.name).casefold(), row) for row in rows]
    return merged + list(waiting.values())


def _review(draft: Draft, uploads: Sequence[Upload], form: Mapping[str, str], offers: FormChoices) -> Review:
    from ldes_model.importers.technology_sheet.reader import review_sheets  # pandas is slow to import

    known = {name: dict(technology) for name, technology in offers.known.items()}
    known |= {row.name: row.values for row in draft.rows if row.name}
    return review_sheets(uploads, known, offers.series, sheet_choices(form))


def _load(draft: Draft, review: Review, source: str, is_adding: bool) -> None:
    reference = review.reference or next((row.name for row in draft.rows if row.is_reference), "")
    rows = [Row.of(entry.technology) for entry in review.entries]
    draft.rows = _merged(draft.rows, rows) if is_adding else rows
    draft.make_reference(reference)
    storage_count = sum(row.kind == "stores" for row in rows)
    read = f"{counted(len(rows) - storage_count, 'generator')} and {counted(storage_count, 'storage unit')}"
    draft.notes = [f"{source} gave {read}. Check them, and the peak demand below, then apply."]
    if not any(row.is_reference for row in draft.rows):
        draft.notes.append(
            "No generator is the reference yet. Mark one with no weather series and no maximum capacity, or add one."
        )


def _read_sheet(
    draft: Draft, verb: str, uploads: Sequence[Upload], form: Mapping[str, str], offers: FormChoices
) -> Preview | None:
    """Return the preview of a sheet, or load it if the user accepts it or there is nothing in it to check."""
    if form["previewing"] == "pasted":
        uploads = [Upload("The pasted text", io.BytesIO(form.get("pasted", "").encode()))]
    if not uploads:
        raise InputError("The file is no longer here. Choose it again.")
    source = listed([upload.name for upload in uploads])
    review = _review(draft, uploads, form, offers)
    is_plain = not (review.notes or review.left_out or review.assumptions or review.questions)
    if review.is_complete and (verb == "use" or (verb != "preview" and is_plain)):
        _load(draft, review, source, form.get("mode") == "add")
        return None
    return Preview(source, review)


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


def handle_form(service: Service, query: str, form: Mapping[str, str], uploads: Sequence[Upload]) -> dict[str, Any]:
    """Do what the pressed button asks. Return a URL to `go` to, one to `download`, or the tables rendered again.

    While a sheet is previewed, the browser sends it again with each answer, so the server keeps nothing.
    """
    draft = Draft.from_form(form)
    offers = FormChoices.at(service, query)
    verb, _, target = form.get("does", "apply").partition(":")
    if verb in SOURCES:
        form = {**form, "previewing": SOURCES[verb]}
    elif verb == "apply" and form.get("previewing"):  # Enter in an answer
        verb = "preview"
    is_reading = verb in (*SOURCES, "preview", "use") and bool(form.get("previewing"))
    preview = None
    try:
        if is_reading:
            preview = _read_sheet(draft, verb, uploads, form, offers)
            if not preview:
                form = {**form, "pasted": ""}
        elif verb == "apply":
            return {"go": f"/?{_applied_query(service, query, draft, offers.series)}"}
        elif verb == "download" and target in FILES:
            return {"download": f"/download/{target}?{_applied_query(service, query, draft, offers.series)}"}
        elif verb != "discard":
            _change_rows(draft, verb, target, offers)
    except InputError as error:
        draft.problem = str(error) if is_reading else error_for_page(str(error))  # a sheet's columns have code names
    is_open = verb == "discard" or (is_reading and draft.problem)
    shown = {**form, "sheet_open": "yes" if is_open else "", "focus": target}
    return {**render_tables(draft, offers, shown, preview)._asdict(), "problem": draft.problem}
