"""Notes on a result: a sentence for the reader, and a code by which a program finds it whatever its wording."""

import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import Annotated, Any, NamedTuple, NotRequired

from typing_extensions import TypedDict


class NoteCode(StrEnum):
    """What a note is about. Codes are public, so one may be added but never renamed."""

    EARLIER_MODEL = "earlier_model"
    SUSPECT_DATA = "suspect_data"
    ZERO_EMISSION_LIMIT = "zero_emission_limit"
    EMISSION_LIMIT_SLACK = "emission_limit_slack"
    FLEXIBLE_DEMAND_UNSCALED = "flexible_demand_unscaled"
    SELECTED_STORAGE_UNBUILT = "selected_storage_unbuilt"
    IDLE_SETTING = "idle_setting"
    RENEWABLE_WITHOUT_WEATHER = "renewable_without_weather"
    CAPEX_INHERITED = "capex_inherited"
    PLANT_PRICED_OUT = "plant_priced_out"
    PRICES_NOT_UNIQUE = "prices_not_unique"
    REFERENCE_PRICED_OUT = "reference_priced_out"
    REFERENCE_ALWAYS_OUT = "reference_always_out"
    REFERENCE_NOT_MARGINAL = "reference_not_marginal"
    CREDITS_UNDEFINED = "credits_undefined"
    CREDIT_ABOVE_ONE = "credit_above_one"
    FEW_SCARCITY_EVENTS = "few_scarcity_events"
    NO_BOOTSTRAP_INTERVAL = "no_bootstrap_interval"
    ONE_OUTAGE_DRAW = "one_outage_draw"
    FORESIGHT_ON_FIRST_DRAW = "foresight_on_first_draw"
    FEW_SIMULATED_SHORTAGES = "few_simulated_shortages"
    STANDARD_NOT_HIT = "standard_not_hit"
    POOR_CREDIT_FIT = "poor_credit_fit"
    TABLE_NOT_CONCAVE = "table_not_concave"
    CREDITS_FROM_AVAILABILITY = "credits_from_availability"
    AUCTION_BUYS_NOTHING = "auction_buys_nothing"
    REACCREDITATION = "reaccreditation"
    EQUILIBRIUM_NOT_CONVERGED = "equilibrium_not_converged"
    CONTRACT_DURATION_UNCERTAIN = "contract_duration_uncertain"
    CONTRACT_DECLINED = "contract_declined"
    AUCTION_AT_CEILING = "auction_at_ceiling"
    FEW_YEARS_FOR_WATER_VALUES = "few_years_for_water_values"
    OTHER = "other"


# One note says how little a result's runs rest on. It takes the first of these codes that applies.
EVIDENCE_CODES = (NoteCode.ONE_OUTAGE_DRAW, NoteCode.FEW_SCARCITY_EVENTS, NoteCode.NO_BOOTSTRAP_INTERVAL)


class Note(NamedTuple):
    """One note: its code, and its sentences."""

    code: str
    text: str


class WithNotes(TypedDict):
    notes: Annotated[list[str], "Sentences on anything undefined or unusual. Read them."]
    note_codes: NotRequired[Annotated[list[str], "A [code](#note-codes) for each note, in the same order."]]


# Summaries saved before version 1.0 hold their notes without codes. That wording can no longer change, so it is safe to match.
RELEASED_WORDING = {
    NoteCode.ZERO_EMISSION_LIMIT: r"^A limit of zero",
    NoteCode.REFERENCE_PRICED_OUT: r"^At the carbon price of|\) the reference generator would never run",
    NoteCode.PLANT_PRICED_OUT: r"^At the best mix's carbon price",
    NoteCode.PRICES_NOT_UNIQUE: r"^With no flexible demand",
    NoteCode.REFERENCE_ALWAYS_OUT: r"^The reference generator happens to be out",
    NoteCode.REFERENCE_NOT_MARGINAL: r"^The reference, .* does not just break even",
    NoteCode.CREDITS_UNDEFINED: r"credits are undefined\.$",
    NoteCode.CREDIT_ABOVE_ONE: r"^The highest \S+ credit is above 1",
    NoteCode.FEW_SCARCITY_EVENTS: r"^Credits, unserved energy and missing money rest on",
    NoteCode.NO_BOOTSTRAP_INTERVAL: r"^Fewer than \d+ weather years",
    NoteCode.POOR_CREDIT_FIT: r"^The fitted curve's R²",
    NoteCode.TABLE_NOT_CONCAVE: r"^The de-rating table is not concave",
    NoteCode.AUCTION_BUYS_NOTHING: r"the capacity market buys nothing",
    NoteCode.REACCREDITATION: r"^(Re-accreditation|Credits settled|Credits did not settle)",
    NoteCode.EQUILIBRIUM_NOT_CONVERGED: r"^With .*, investors.* did not settle",
    NoteCode.CONTRACT_DURATION_UNCERTAIN: r"shares one contract and one duration",
    NoteCode.FEW_YEARS_FOR_WATER_VALUES: r"the water values are learnt from",
}


def _code_of_released(text: str) -> NoteCode:
    for code, pattern in RELEASED_WORDING.items():
        if re.search(pattern, text):
            return code
    return NoteCode.OTHER


def note_fields(notes: Iterable[Note]) -> WithNotes:
    """Return notes as the two JSON fields that a stage's summary or a result holds."""
    listed = list(notes)
    return {"notes": [note.text for note in listed], "note_codes": [str(note.code) for note in listed]}


def notes_in(holder: Mapping[str, Any]) -> list[Note]:
    """Return the notes of a stage's summary or of a result, with their codes."""
    texts = holder["notes"]
    codes = holder["note_codes"] if "note_codes" in holder else [_code_of_released(text) for text in texts]
    return [Note(code, text) for code, text in zip(codes, texts, strict=True)]


def texts_with(holder: Mapping[str, Any], code: NoteCode) -> list[str]:
    """Return the text of each note that has this code."""
    return [note.text for note in notes_in(holder) if note.code == code]
