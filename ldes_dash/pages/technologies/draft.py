"""The technology tables as typed into the form. They are text, and need not be valid until they are applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from ldes_dash.cards.labels import KIND_NAMES
from ldes_dash.pages.technologies.field_layout import FOLDED, folded_in_words
from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.columns import FRACTIONS, scaled
from ldes_model.importers.technology_sheet.entries import FieldError, technology_from, technology_id
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import as_number, quoted
from ldes_model.inputs.technologies import KINDS, Generator, Storage, plain_name

SETTINGS = ("peak_mw", "flexible_mw")


def _text(value: Any) -> str:
    """Format a value with every digit, so that applying an untouched table changes nothing."""
    if value is None:
        return ""
    return value if isinstance(value, str) else f"{value:,}".removesuffix(".0")


@dataclass(eq=False)
class Row:
    """One technology's row in the form, with each field as text."""

    kind: str  # generators or stores
    cells: dict[str, str]
    earlier_name: str = ""  # the technology's name in the scenario, before any edit
    is_open: bool = False
    is_reference: bool = False

    @classmethod
    def empty(cls, kind: str) -> Self:
        return cls(kind, dict.fromkeys(KINDS[kind].settings(), ""))

    @classmethod
    def of(cls, technology: Generator | Storage) -> Self:
        """Return a technology's row. Rarer fields at their defaults are left blank."""
        kind = "generators" if isinstance(technology, Generator) else "stores"
        cells = {name: _text(value) for name, value in technology}
        for name in cells.keys() & FOLDED:
            if getattr(technology, name) == KINDS[kind].model_fields[name].default:
                cells[name] = ""
        return cls(kind, cells | {"name": plain_name(technology.name)}, technology.name)

    @property
    def name(self) -> str:
        return technology_id(self.cells["name"].strip(), self.earlier_name)

    @property
    def values(self) -> dict[str, Any]:
        """The cells ready to be parsed, with a fraction typed as a percentage converted."""
        values: dict[str, Any] = {name: text.strip() for name, text in self.cells.items()}
        for name in values.keys() & FRACTIONS:
            percent = as_number(values[name].removesuffix("%"))
            if values[name].endswith("%") and percent >= 0:
                values[name] = scaled(percent, 0.01)
        return values | {"name": self.name}

    @property
    def folded_phrases(self) -> list[str]:
        """The phrases that sum up the rarer fields while the row is closed, with a query on any that is unreadable."""
        kind = KINDS[self.kind]
        read = {}
        unreadable = []
        for name, value in self.values.items():
            if name in FOLDED and value != "":
                try:
                    read[name] = kind.settings()[name].parse(name, value)
                except InputError:
                    unreadable.append(f"{kind.settings()[name].label_in_sentence} {quoted(value)}?")
        return folded_in_words(kind.model_construct(**read)) + unreadable

    def placeholder(self, name: str) -> str:
        """Return the default that a blank cell stands for, or "" if the field is required."""
        declared = KINDS[self.kind].model_fields[name]
        if declared.is_required():
            return ""
        return _text(declared.default) or "none"


@dataclass
class Draft:
    """The whole form: its rows, the demand settings, and any message for the user."""

    rows: list[Row]
    settings: dict[str, str]
    focus: tuple[Row, str] | None = None  # a row, and one of its controls
    problem: str = ""
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        rows = [Row.of(technology) for technology in scenario.technologies]
        settings = {name: Scenario.settings()[name].write(getattr(scenario, name)) for name in SETTINGS}
        draft = cls(rows, settings)
        draft.make_reference(scenario.reference)
        return draft

    @classmethod
    def from_form(cls, form: Mapping[str, str]) -> Self:
        """Read a posted form. A row's controls are named by its index, as in `3.wacc`."""
        rows: list[Row] = []
        while (kind := form.get(f"{len(rows)}.kind", "")) in KINDS:
            place = str(len(rows))
            cells = {name: form.get(f"{place}.{name}", "") for name in KINDS[kind].settings()}
            row = Row(kind, cells, form.get(f"{place}.earlier_name", ""))
            row.is_open = bool(form.get(f"{place}.open"))
            row.is_reference = form.get("reference") == place
            rows.append(row)
        return cls(rows, {name: form.get(name, "") for name in SETTINGS})

    def make_reference(self, name: str) -> None:
        """Mark the named generator, and no other row, as the reference."""
        for row in self.rows:
            row.is_reference = row.kind == "generators" and row.name == name

    def _technology(self, row: Row, series: Sequence[str]) -> Generator | Storage:
        try:
            return technology_from(KINDS[row.kind], row.values, series)
        except FieldError as error:
            self.focus = row, error.field
            row.is_open = row.is_open or error.field in FOLDED
            number = [other for other in self.rows if other.kind == row.kind].index(row) + 1
            whose = (
                f"Technology {quoted(row.cells['name'])}" if row.name else f"Row {number} of the {KIND_NAMES[row.kind]}"
            )
            raise InputError(f"{whose}: {error}") from None

    def scenario_fields(self, series: Sequence[str]) -> dict[str, Any]:
        """Return the form as scenario settings, or raise InputError and put the focus on any faulty cell.

        Each technology is given in full, so that no known name or preset fills in a cell that the user cleared.
        """
        fields: dict[str, Any] = {kind: [] for kind in KINDS}
        for row in self.rows:
            if not any(text.strip() for text in row.cells.values()):
                continue
            fields[row.kind].append(dict(self._technology(row, series)))
            if row.is_reference:
                fields["reference"] = row.name
        if "reference" not in fields:
            raise InputError("Mark one generator as the reference: one with no weather series and no maximum capacity.")
        return fields | {name: text for name, text in self.settings.items() if text.strip()}
