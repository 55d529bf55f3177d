"""Applies the layouts in order. Each gets the tables that those before it made, so one file may combine several."""

from collections.abc import Sequence

from ldes_model.importers.weather.blank_rows import with_blank_rows_as_gaps
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.layouts.columns import time_columns
from ldes_model.importers.weather.layouts.gap_words import gap_words
from ldes_model.importers.weather.layouts.hours_across import hours_across
from ldes_model.importers.weather.layouts.long_rows import series_rows, zone_rows
from ldes_model.importers.weather.layouts.years_across import years_across
from ldes_model.importers.weather.layouts.years_down import years_down

LAYOUTS = (hours_across, zone_rows, series_rows, gap_words, years_across)


def tidy_grids(grids: Sequence[Grid], choices: Choices) -> list[Grid]:
    """Return the tables reshaped to a row for each time and a column for each series."""
    grids = [with_blank_rows_as_gaps(grid) if grid.blank_rows and not time_columns(grid) else grid for grid in grids]
    for layout in LAYOUTS:
        grids = [tidy for grid in grids for tidy in layout(grid, choices)]
    return years_down(grids, choices)  # last, since it must see all the tables at once
