"""What the form and the spreadsheet share: how a typed name and a row with blanks become a technology."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.technologies import PLAIN_NAMES, Generator, Storage, plain_name


class FieldError(InputError):
    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


def own_name(typed: str, earlier: str = "") -> str:
    """The name in links and results of what a table calls `typed`, and which had the name `earlier`."""
    if earlier and plain_name(earlier) == typed:
        return earlier
    return next((name for name, plain in PLAIN_NAMES.items() if plain == typed), typed)


def technology_from(
    kind: type[Generator] | type[Storage], cells: Mapping[str, Any], series: Sequence[str]
) -> Generator | Storage:
    """A blank takes the field's default, which for a bound is none. It never takes a known technology's value."""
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
        # A rule that spans fields names them in brackets.
        named = [field for field in kind.settings() if f"({field})" in str(error)]
        raise FieldError(str(error), named[0] if named else "name") from None
