"""Tells the user which columns of numbers are not used, so that no series is lost in silence."""

from collections.abc import Sequence

from ldes_model.wording import counted

MAX_COLUMNS_NAMED = 50


def left_out_text(headers: Sequence[str]) -> str:
    """Return words such as "2 columns of numbers: 'price', 'hydro'", for a note on what was left out."""
    names = [f"'{header}'" for header in headers[:MAX_COLUMNS_NAMED]]
    if len(headers) > MAX_COLUMNS_NAMED:
        names.append(f"and {len(headers) - MAX_COLUMNS_NAMED:,} more")
    return f"{counted(len(headers), 'column')} of numbers: {', '.join(names)}"
