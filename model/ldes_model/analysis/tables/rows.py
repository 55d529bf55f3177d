"""The row types that all tables share, and the stacking of tables over studies."""

from collections.abc import Callable, Mapping, Sequence

from ldes_model.inputs.setting_paths import value_at
from ldes_model.results.result import Result, all_settings

Row = Mapping[str, object]  # only for writing out: a row that is read by key has a TypedDict
Rows = Sequence[Row]


def across(table: Callable[[Result], Rows], results: Sequence[Result], setting: str) -> Rows:
    """Stack one table over several results, with the `setting` in which they differ as its first column."""
    return [{setting: value_at(all_settings(result), setting), **row} for result in results for row in table(result)]
