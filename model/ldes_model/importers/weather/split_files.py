"""Recognises files that are parts of one record, such as twelve months, so that one answer serves them all."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.header_words import role_in, zone_in
from ldes_model.importers.weather.per_file import LIKE, explicit_choice, require_known_files
from ldes_model.importers.weather.time_columns import find_times
from ldes_model.wording import counted

CLOCK_CHOICES = ("timezone", "stamps", "swapped")
MAX_OVERLAP = 0.1  # the share of a part's times that the other parts may have too
FEW_FILES = 3  # a note that more files share is given once


def parts_of_records(grids: Sequence[Grid], minutes: Sequence[pd.Series | None]) -> list[list[int]]:
    """Group the positions of tables that have the same columns, series and zone, and different times.

    `minutes` holds each table's times, or None if it has no dates, which leaves it in no group.
    """
    by_kind: dict[object, list[tuple[list[int], set[float]]]] = {}
    for position, (grid, times) in enumerate(zip(grids, minutes, strict=True)):
        if times is None:
            continue
        kind = (frozenset(grid.cells), grid.zones, zone_in(grid.name), role_in(grid.name))
        records = by_kind.setdefault(kind, [])
        own = set(np.unique(times.dropna()).tolist())
        for parts, covered in records:
            if len(own & covered) < MAX_OVERLAP * len(own):
                parts.append(position)
                covered |= own
                break
        else:
            records.append(([position], own))
    return [parts for records in by_kind.values() for parts, _ in records]


class SplitFiles:
    """Spreads an answer about one file's clock, given as `like:FILE`, to the other parts of its record."""

    def __init__(self, grids: Sequence[Grid], choices: Choices) -> None:
        self.grids = grids
        self.choices = choices

    @cached_property
    def _records(self) -> list[list[str]]:
        """The names of each record's parts. Finding them reads all the times again, so it is done only at need."""
        found = [find_times(grid, self.choices) for grid in self.grids]
        minutes = [times.stamps.minutes if times else None for times in found]
        return [[self.grids[k].name for k in parts] for parts in parts_of_records(self.grids, minutes)]

    def _like(self, file: str) -> list[str]:
        """Return the tables that a file's name means, and the other parts of their records."""
        named = [grid.name for grid in self.grids if explicit_choice(grid.name, {file: "named"})]
        others = [name for parts in self._records if not set(parts).isdisjoint(named) for name in parts]
        return list(dict.fromkeys(named + others))

    def choices_by_file(self) -> Choices:
        """Return the choices with each `like:FILE` replaced by its files. A file's own answer comes first."""
        spread = {}
        for choice in CLOCK_CHOICES:
            given = getattr(self.choices, choice)
            own = {file: answer for file, answer in given.items() if not file.startswith(LIKE)}
            shared = {file.removeprefix(LIKE): answer for file, answer in given.items() if file not in own}
            require_known_files(f"--{choice}", shared, [grid.name for grid in self.grids])
            spread[choice] = own | {
                name: answer
                for file, answer in shared.items()
                for name in self._like(file)
                if not explicit_choice(name, own)
            }
        return self.choices.model_copy(update=spread)

    def for_all_parts(self, question: Question) -> Question:
        """Return a question about one file's clock as a question about all the parts of its record."""
        if question.choice not in CLOCK_CHOICES or len(self.grids) == 1:
            return question
        given = getattr(self.choices, question.choice)
        parts = self._like(question.series)
        if len(parts) < 2 or explicit_choice(question.series, given):
            return question
        others = counted(len(parts) - 1, "other file")
        text = f"{question.question} One answer serves it and the {others} with the same columns."
        answered = [file for file in parts if LIKE + file in given]
        return Question(text, question.choice, question.options, LIKE + (answered or [question.series])[0])


def with_shared_notes_merged(notes: Sequence[str], files: Collection[str]) -> list[str]:
    """Return the notes, with one in place of any that many files have word for word."""
    files_by_text: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        file, _, text = note.partition(": ")
        if file in files:
            files_by_text.setdefault(text, []).append(file)
    merged = []
    for note in notes:
        text = note.partition(": ")[2]
        sharing = files_by_text.get(text, [])
        is_shared = len(sharing) > FEW_FILES
        merged.append(f"{sharing[0]} and {len(sharing) - 1} other files: {text}" if is_shared else note)
    return list(dict.fromkeys(merged))
