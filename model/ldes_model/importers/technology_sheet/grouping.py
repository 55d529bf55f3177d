"""Merges rows that are like units into one technology."""

from collections.abc import Sequence
from typing import Any

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.columns import NUMBERS, label_of
from ldes_model.importers.technology_sheet.review import DERIVED, INHERITED, Entry, Review
from ldes_model.inputs.settings import in_sentence, quoted
from ldes_model.inputs.technologies import Generator, plain_name
from ldes_model.wording import listed

SUMMED = ("min_mw", "max_mw")


def grouped(entries: Sequence[Entry], review: Review) -> Entry:
    """Return one technology for several rows: capacities are summed, and other values are weighted by capacity.

    Each row of a generator with a forced outage rate counts as one unit, unless it gives its own number.
    """
    members = [entry.technology for entry in entries]
    kind, name = type(members[0]), plain_name(members[0].name)
    if len({(type(each), getattr(each, "series", "")) for each in members}) > 1:
        raise InputError(f"The rows of {quoted(name)} differ in kind or weather series. Group them by another column.")
    sizes = [0 if origins.get("max_mw") == INHERITED else each.max_mw or 0 for each, origins in entries]
    if not all(sizes):
        if len(members) == 1:
            return entries[0]
        raise InputError(f"The rows of {quoted(name)} need capacities to be grouped as units. Choose one row instead.")
    values: dict[str, Any] = dict(members[0])
    origins = {field: origin for entry in entries for field, origin in entry.origins.items()}
    averaged = []
    for field in [field for field in values if field in NUMBERS and field != "units"]:
        column = [getattr(each, field) for each in members]
        if field in SUMMED:
            values[field] = float(f"{sum(column):.12g}")
        elif len(set(column)) > 1:
            if None in column:
                raise InputError(f"Only some rows of {quoted(name)} have a {in_sentence(label_of(field))}.")
            mean = sum(value * size for value, size in zip(column, sizes, strict=True)) / sum(sizes)
            values[field] = float(f"{mean:.12g}")
            averaged.append(in_sentence(label_of(field)))
        if values[field] != column[0]:
            origins[field] = DERIVED
    if averaged:
        review.note(f"the rows differ in {listed(averaged)}, so the mean is taken, weighted by capacity.", name)
    if kind is Generator and values["outage_rate"]:
        counts = [1 if "units" in origins else getattr(each, "units", 0) or 1 for each, origins in entries]
        values["units"], origins["units"] = sum(counts), DERIVED
        if len({size / count for size, count in zip(sizes, counts, strict=True)}) > 1:
            review.note("the units differ in size, but their outages are sampled as if they were equal.", name)
    try:
        return Entry(kind(**values), origins)
    except InputError as error:
        raise InputError(f"The group {quoted(name)}: {error}") from None
