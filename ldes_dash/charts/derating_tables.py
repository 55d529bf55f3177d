"""System operators' published de-rating factors, as charts set them beside the model's capacity credits."""

from typing import NamedTuple

from ldes_dash.cards.bounds import duration_bounds
from ldes_dash.cards.card import Rows
from ldes_dash.cards.plot import FAINT, INK, Trace, line
from ldes_dash.charts.credits import HOVER
from ldes_model.analysis import tables
from ldes_model.inputs.derating import PUBLISHED_TABLES
from ldes_model.inputs.scenario import preset_of
from ldes_model.results.credits import Points
from ldes_model.results.result import Result

# NESO's table for each preset's year. It has none for 2040, so that takes the latest.
TABLE_OF_PRESET = {"gb-2027": "gb-t4-2027", "gb-2030": "gb-t4-2030", "gb-2040": "gb-t4-2030"}
MARKS = (("circle", INK), ("square-open", FAINT), ("triangle-up-open", FAINT), ("diamond-open", FAINT))
SOURCES = "; ".join(dict.fromkeys(table.source for table in PUBLISHED_TABLES.values()))


class ShownTable(NamedTuple):
    """A published table's label, starred if its figures are second-hand, and its factors."""

    label: str
    points: Points


def _shown(name: str) -> ShownTable:
    table = PUBLISHED_TABLES[name]
    points: Points = {"hours": [hours for hours, _ in table.pairs], "credit": [credit for _, credit in table.pairs]}
    return ShownTable(f"{table.label}*" if table.second_hand else table.label, points)


def _own_name(result: Result) -> str | None:
    return TABLE_OF_PRESET.get(preset_of(result["settings"]))


def own_table(result: Result) -> ShownTable | None:
    """Return the table that was published for the preset's system, if there is one."""
    name = _own_name(result)
    return _shown(name) if name else None


def storage_with_a_range(result: Result) -> list[str]:
    """Return the storage technologies whose duration is not fixed, and so have a curve. The selected one is first."""
    names = []
    for storage in result["settings"]["stores"]:
        shortest, longest = duration_bounds(result, storage["name"])
        if shortest < longest:
            names.append(storage["name"])
    return sorted(names, key=lambda name: name != result["long_store"])


def published_marks(result: Result) -> list[Trace]:
    """Return each published table's points. The preset's own table comes first, and stands out."""
    traces = []
    for place, name in enumerate(sorted(PUBLISHED_TABLES, key=lambda name: name != _own_name(result))):
        label, points = _shown(name)
        symbol, colour = MARKS[place % len(MARKS)]
        marker = {"symbol": symbol, "size": 7, "color": colour}
        traces.append(
            line(label, points["hours"], points["credit"], colour, "markers", marker=marker, hovertemplate=HOVER)
        )
    return traces


def published_rows(result: Result, storage: str | None) -> Rows:
    """Tabulate a storage technology's marginal credits, and then every published table with its source."""
    rows = [{"table": "model", **row} for row in tables.credits(result) if row["technology"] == storage]
    for table in PUBLISHED_TABLES.values():
        about = {"source": table.source, "second_hand": table.second_hand}
        rows += [{"table": table.label, "hours": hours, "credit": credit, **about} for hours, credit in table.pairs]
    return rows
