"""Builds a technology from one row of a table, and asks for what the row lacks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import NONE, SheetChoices, SheetQuestion, matches
from ldes_model.importers.technology_sheet.columns import FRACTIONS, NUMBERS, label_of, scaled
from ldes_model.importers.technology_sheet.derived import CAPEX_OF, RowValues, derive_fields
from ldes_model.importers.technology_sheet.entries import FieldError, technology_from, technology_id
from ldes_model.importers.technology_sheet.formats import PYPSA
from ldes_model.importers.technology_sheet.mapping import field_named
from ldes_model.importers.technology_sheet.review import DEFAULT, DERIVED, INHERITED, Entry, Review
from ldes_model.importers.technology_sheet.tables import Table
from ldes_model.importers.technology_sheet.values import is_blank
from ldes_model.inputs.name_hints import USUAL_SERIES, series_suggested_by, words_in
from ldes_model.inputs.settings import as_number, in_sentence, quoted
from ldes_model.inputs.technologies import Generator, Storage, plain_name

KIND_WORDS: Mapping[str, type[Generator] | type[Storage]] = {
    **dict.fromkeys(("generator", "generators", "generation"), Generator),
    **dict.fromkeys(("store", "stores", "storage"), Storage),
}
STORAGE_FIELDS = Storage.settings().keys() - Generator.settings().keys()
STORAGE_QUANTITIES = {"annuity_per_kwh", "round_trip", "charging_cost", "charging_mw", "existing_mwh", "duration"}
STORAGE_QUANTITIES |= {"stored_hours", "min_stored_hours", "max_stored_hours"}
FUEL_QUANTITIES = {"fuel_cost", "fuel_price", "heat_rate", "fuel_co2"}
STORAGE_WORDS = {"battery", "batteries", "bess", "pumped", "caes", "ldes"}
FOSSIL_WORDS = {"gas", "coal", "lignite", "oil", "diesel", "ccgt", "ocgt"}
YES = ("yes", "y", "true", "1", "1.0", "x")
NO = ("no", "n", "false", "0", "0.0", "-1")
EXAMPLES = {"fuel_co2": "natural gas is about 53", "fuel_price": "0 if it is in the variable cost"}

Values = Mapping[str, Any]


def _flag(text: str, field: str) -> bool | None:
    if is_blank(text, field):
        return None
    if text.lower() not in (*YES, *NO):
        raise FieldError(f"{label_of(field)} must be yes or no, not {quoted(text)}.", field)
    return text.lower() in YES


def _typed_number(text: str, field: str) -> Any:
    """Parse a number that the user gave in answer, in the field's own unit or, for a fraction, as a percentage."""
    percent = as_number(text.removesuffix("%"))
    is_percent = field in FRACTIONS and text.endswith("%") and percent >= 0
    try:
        return NUMBERS[field].parse(field, scaled(percent, 0.01) if is_percent else text)
    except InputError as error:
        raise FieldError(str(error), "") from None


def _kind(word: str, types: Sequence[str], given: Values, inherited: Values) -> type[Generator] | type[Storage]:
    """Return a row's class: from its Kind or Type cell or, failing that, from its fields and its name."""
    if word and word.lower() not in KIND_WORDS:
        raise FieldError(f"the kind must be generator or storage, not {quoted(word)}.", "kind")
    for text in (word, *types):
        if text.lower() in KIND_WORDS:
            return KIND_WORDS[text.lower()]
    if any(given.get(field) or field in inherited for field in STORAGE_FIELDS | STORAGE_QUANTITIES):
        return Storage
    named = words_in(" ".join([given["name"], *types]))
    is_named_so = bool(named & STORAGE_WORDS) and not series_suggested_by(" ".join(named))
    return Storage if is_named_so and not inherited else Generator


def _require_fields_of(kind: type[Generator] | type[Storage], given: Values) -> None:
    if kind is Generator:
        whose, foreign = "generator", STORAGE_FIELDS | STORAGE_QUANTITIES
    else:
        whose, foreign = "storage technology", (Generator.settings().keys() - Storage.settings()) | FUEL_QUANTITIES
    for field, value in given.items():
        if value and field in foreign:
            raise FieldError(f"a {whose} has no {in_sentence(label_of(field))}. Leave it blank.", field)


def _origins(row: RowValues, technology: Generator | Storage) -> dict[str, str]:
    origins = {}
    for field, value in technology:
        if field in row.overrides:
            continue
        if field in row.derived:
            origins[field] = DERIVED
        elif field in row.given:
            if row.given[field] is None and value is not None:  # a blank bound says that there is none
                origins[field] = DEFAULT
        elif field in row.inherited and value != row.kind.model_fields[field].default:
            origins[field] = INHERITED
        else:
            origins[field] = DEFAULT
    return origins


@dataclass
class RowReader:
    """Reads rows into technologies. Its questions and notes go into `review`."""

    known: Mapping[str, Values]  # by name, the values to use for columns that a table lacks
    series: Sequence[str] | None  # None if the weather is not known yet
    choices: SheetChoices
    review: Review

    def _answers(self, typed: str) -> dict[str, str]:
        """Return the user's values for one technology. One for its exact name outranks one for a pattern."""
        ranked = sorted(self.choices.values.items(), key=lambda item: item[0][0] == typed)
        return {field_named(field): text.strip() for (name, field), text in ranked if matches(name, typed)}

    def _series_named(self, text: str) -> str:
        """Return a weather series, spelt as the data spells it if they differ only in case."""
        present = USUAL_SERIES if self.series is None else self.series
        if text in present:
            return text
        if is_blank(text, "series"):
            return ""
        return next((name for name in present if name.casefold() == text.casefold()), text)

    def _given(self, table: Table, row: int, numbers: Values, answers: Mapping[str, str]) -> dict[str, Any]:
        given = dict(numbers)
        if given.get("repair_hours") == 0 and not given.get("outage_rate"):  # how tables say that it never fails
            given["repair_hours"] = None
        given |= {field: _typed_number(text, field) for field, text in answers.items() if field in NUMBERS}
        for field in ("new_build", "can_retire"):
            given[field] = _flag(answers.get(field) or table.text(row, field), field)
        if "series" in answers or table.has("series"):
            given["series"] = self._series_named(answers.get("series") or table.text(row, "series"))
        if table.format is PYPSA:  # its files leave out a column that is at its default
            given["new_build"] = bool(given["new_build"])
            if table.has("stored_hours", "charge_efficiency", "discharge_efficiency"):
                for field in ("stored_hours", "charge_efficiency", "discharge_efficiency"):
                    given[field] = given.get(field) or 1
        return given

    def _is_left_out(self, table: Table, typed: str, given: Values) -> bool:
        if table.format is PYPSA and re.search(r"(?i)load.?shed|lost.?load|unserved", typed):
            self.review.note("left out, as the model sheds load by itself, at the value of lost load (voll).", typed)
            return True
        has_capex = any(given.get(field) for field in (*CAPEX_OF, *CAPEX_OF.values()))
        can_be_built = given["new_build"] or (given["new_build"] is None and has_capex)
        if given.get("existing_mw") == 0 and not can_be_built:
            self.review.note("left out, with no capacity and none to build.", typed)
            return True
        if given["new_build"] is False and not given.get("existing_mw"):
            raise FieldError("It cannot be built, so it needs an existing capacity.", "new_build")
        return False

    def _ask_for_series(self, table: Table, row: int, typed: str, values: RowValues, answer: str) -> None:
        """Ask about a generator that sounds like wind or solar, unless the sheet settles its series."""
        cell = table.text(row, "series")
        is_exported = table.has("series") and (table.is_study_export or table.text(row, "id") == values.given["name"])
        inherited = "" if table.has("series") else values.inherited.get("series", "")
        has_inherited = inherited and (self.series is None or inherited in self.series)
        if is_exported or has_inherited or cell.lower() == NONE or not is_blank(cell, "series"):
            return
        if likely := series_suggested_by(" ".join([typed, *table.types(row)])) or inherited:
            text = (
                f"{quoted(typed)} has no weather series, so it would run at full output whenever needed. "
                "Which series limits it?"
            )
            self.review.ask(SheetQuestion(typed, "series", text, answer, likely))

    def _warn(self, entry: Entry, typed: str, types: Sequence[str]) -> None:
        """Note the inherited or defaulted values that are most likely to be wrong."""
        technology, origins = entry
        words = words_in(" ".join([typed, *types]))
        has_own_limit = technology.max_mw is not None and "max_mw" not in origins
        if has_own_limit and origins.get("capex_per_kw") == INHERITED and technology.capex_per_kw:
            self.review.note(
                "inherits a capex, so its maximum is a build limit. Existing plant needs a capex of 0.", typed
            )
        if origins.get("emission_g_per_kwh") == DEFAULT and words & FOSSIL_WORDS:
            self.review.note("no emissions are given, so the emission limit does not restrain it.", typed)
        if origins.get("series") == DEFAULT and words & {"hydro", "ror"}:
            self.review.note("read as dispatchable. Inflows and a limit on energy cannot be represented.", typed)

    def _entry(self, table: Table, row: int, typed: str, numbers: Values) -> Entry | None:
        answers = self._answers(typed)
        given = self._given(table, row, numbers, answers)
        shown_so = next((name for name in self.known if plain_name(name) == typed), "")
        given["name"] = technology_id(typed, table.text(row, "id") or shown_so)
        if self._is_left_out(table, typed, given):
            return None
        inherited = {} if table.format else self.known.get(given["name"], {})
        kind_word = answers.get("kind") or table.text(row, "kind")
        if table.is_study_export and table.has("series"):  # its sheet of generators
            kind_word = kind_word or "generator"
        kind = _kind(kind_word, table.types(row), given, inherited)
        _require_fields_of(kind, given)
        if not inherited.keys() <= kind.settings().keys():  # the known technology of this name is of the other kind
            inherited = {}

        def ask(field: str, question: str) -> None:
            if numbers.get(field) is None:
                text = f"{quoted(typed)} {question}"
                self.review.ask(SheetQuestion(typed, field, text, answers.get(field, ""), EXAMPLES.get(field, "")))

        overrides = {field: given[field] for field in answers if field in kind.settings()}
        values = RowValues(kind, given, inherited, overrides, lambda text: self.review.note(text, typed), ask)
        if kind is Generator:
            self._ask_for_series(table, row, typed, values, answers.get("series", ""))
        derive_fields(values)
        if any(question.subject == typed for question in self.review.open_questions):
            return None
        series = [values.cells.get("series", "")] if self.series is None else self.series
        technology = technology_from(kind, values.cells, series)
        entry = Entry(technology, _origins(values, technology))
        self._warn(entry, typed, table.types(row))
        return entry

    def read(self, table: Table, row: int, typed: str, numbers: Values) -> Entry | None:
        """Return a row's technology, under the name `typed`, or None if it is left out or awaits an answer.

        `numbers` has the row's numbers by field, with None for a blank cell.
        """
        self.review.names.add(typed)
        try:
            return self._entry(table, row, typed, numbers)
        except FieldError as error:
            raise InputError(f"{table.place(row, error.field)}: {error}") from None
