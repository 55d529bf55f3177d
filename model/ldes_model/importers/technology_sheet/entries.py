"""Turns a typed name and a row of cells into a technology, for both the web form and the spreadsheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import PLAIN_NAMES, Generator, Storage, plain_name


class FieldError(InputError):
    """An InputError that also says which field is at fault, so that its cell can be pointed out."""

    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


def technology_id(typed: str, earlier: str = "") -> str:
    """Return the name used in URLs and results (`ccgt`) for the name typed in a table ("Gas with CCS").

    `earlier` is the name that the row had before, which is kept if it is still shown as `typed`.
    """
    if earlier and plain_name(earlier) == typed:
        return earlier
    return next((name for name, plain in PLAIN_NAMES.items() if plain == typed), typed)


def technology_from(
    kind: type[Generator] | type[Storage], cells: Mapping[str, Any], series: Sequence[str]
) -> Generator | Storage:
    """Build a technology from one row's cells, by field. Raise FieldError if a cell is not valid.

    A blank cell takes the field's default, which for a bound is none; never the value of a known technology.
    `series` lists the weather series that the data has.
    """
    given = {}
    for field, cell in cells.items():
        if cell in ("", None):
            continue
        try:
            given[field] = kind.settings()[field].parse(field, cell)
        except InputError as error:
            raise FieldError(str(error), field) from None
    if given.get("series", "") not in ("", *series):
        present = ", ".join(series) or "none"
        raise FieldError(f"The data has no weather series {quoted(given['series'])}. It has: {present}.", "series")
    try:
        return kind(**given)
    except InputError as error:
        # The message of a check across several fields names them in brackets. The first is blamed.
        named = [field for field in kind.settings() if f"({field})" in str(error)]
        raise FieldError(str(error), named[0] if named else "name") from None
