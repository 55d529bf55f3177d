"""The record of one reading of a sheet: what was understood, what was assumed, and what must still be asked."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ldes_model.importers.technology_sheet.choices import SheetQuestion
from ldes_model.importers.technology_sheet.columns import label_of, unit_of
from ldes_model.inputs.settings import in_sentence, plain, quoted
from ldes_model.inputs.technologies import Generator, Storage, plain_name
from ldes_model.wording import listed

MAX_NAMES_IN_NOTE = 6
# Where a value came from, if not straight from its own cell.
DERIVED, INHERITED, DEFAULT = "derived", "inherited", "default"


class ColumnReading(NamedTuple):
    """How one column was read."""

    header: str
    sample: str  # its first few values
    recognised: str  # the field that its header suggests, if any
    field: str  # the field that it is read as; empty if it is left out
    unit: str
    reason: str  # why the model has no place for it, if that is known
    needs_answer: bool  # it is not recognised, and may matter
    is_open: bool  # and the user has not yet said what to do with it


class Entry(NamedTuple):
    """A technology as read, with the origin of each value that is not simply its cell's."""

    technology: Generator | Storage
    origins: dict[str, str]

    def values_from(self, origin: str) -> list[str]:
        """Return a phrase for each value of this origin, such as "lifetime 30 years"."""
        phrases = []
        for name, value in self.technology:
            if self.origins.get(name) == origin:
                unit = unit_of(name).replace("fraction", "")
                amount = f"{plain(value)} {unit}".strip() if isinstance(value, int | float) else value or "none"
                phrases.append(f"{in_sentence(label_of(name))} {amount}")
        return phrases


@dataclass
class Review:
    """One reading of a sheet. Its technologies may be used only if it `is_complete`."""

    columns: dict[str, ColumnReading] = field(default_factory=dict)  # by header
    questions: dict[tuple[str, str], SheetQuestion] = field(default_factory=dict)  # by subject and field
    entries: list[Entry] = field(default_factory=list)
    reference: str = ""  # the name of the reference generator; empty if the sheet marks none
    problem: str = ""
    names: set[str] = field(default_factory=set)  # of every technology in the chosen rows, as written
    currencies: set[str] = field(default_factory=set)
    _notes: dict[str, list[str]] = field(default_factory=dict)

    def note(self, text: str, about: str = "") -> None:
        """Add a note. One that is about several technologies or columns is given once, after their names."""
        subjects = self._notes.setdefault(text, [])
        if about and about not in subjects:
            subjects.append(about)

    def ask(self, question: SheetQuestion) -> None:
        self.questions.setdefault((question.subject, question.field), question)

    @property
    def notes(self) -> list[str]:
        """Sentences on what was converted, assumed or left out."""
        notes = []
        for text, subjects in self._notes.items():
            names = [quoted(subject) for subject in subjects]
            if len(names) > MAX_NAMES_IN_NOTE + 1:
                names[MAX_NAMES_IN_NOTE:] = [f"{len(names) - MAX_NAMES_IN_NOTE} more"]
            notes.append(f"{listed(names)}: {text}" if names else text)
        return notes

    @property
    def left_out(self) -> list[str]:
        """A sentence for each reason that columns are left out for, which names every one."""
        by_reason: dict[str, list[str]] = {}
        for column in self.columns.values():
            if not column.field and not column.is_open:
                by_reason.setdefault(column.reason, []).append(quoted(column.header))
        return [
            f"{f'Not represented, as {reason}' if reason else 'Columns left out'}: {', '.join(headers)}."
            for reason, headers in by_reason.items()
        ]

    @property
    def assumptions(self) -> list[str]:
        """Sentences that give every inherited or defaulted value. Technologies with the same ones share a sentence."""
        sentences = []
        for origin, opening in ((INHERITED, "Inherited by name"), (DEFAULT, "Defaults")):
            sharing: dict[str, list[str]] = {}
            for entry in self.entries:
                if phrases := entry.values_from(origin):
                    sharing.setdefault(", ".join(phrases), []).append(quoted(plain_name(entry.technology.name)))
            sentences += [f"{opening}, for {listed(names)}: {values}." for values, names in sharing.items()]
        return sentences

    @property
    def open_columns(self) -> list[ColumnReading]:
        return [column for column in self.columns.values() if column.is_open]

    @property
    def open_questions(self) -> list[SheetQuestion]:
        return [question for question in self.questions.values() if not question.answer]

    @property
    def is_complete(self) -> bool:
        return not (self.problem or self.open_columns or self.open_questions)
