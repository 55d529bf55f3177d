"""The adequacy study's de-rating factors: each technology's as it stands, and storage's by duration."""

from ldes_dash.cards.bootstrap_text import rough_without_interval, share_as_percent, with_interval
from ldes_dash.cards.bounds import nearest_duration
from ldes_dash.cards.card import Card, DisplayOptions, Figure, Table, number
from ldes_dash.cards.labels import colour_of, has_many_technologies
from ldes_dash.cards.plot import INK, axis, bars, categories, figure, label
from ldes_dash.charts.adequacy import FLEETS
from ldes_dash.charts.credits import OTHER_NAMES, hours_text
from ldes_dash.charts.derating_tables import own_table, storage_with_a_range
from ldes_model.analysis import tables
from ldes_model.analysis.bootstrap import BootstrapInterval
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.adequacy import Adequacy
from ldes_model.results.result import Result
from ldes_model.wording import counted

LISTED_HOURS = (1, 2, 4, 6, 8, 12, 24, 48, 100)
QUOTED_HOURS = 4
MAX_STORAGE_COLUMNS = 2


def _interval(study: Adequacy, name: str, hours: float | None) -> BootstrapInterval | None:
    low = study["credit_evidence"]["low"]
    high = study["credit_evidence"]["high"]
    if low is None or high is None:
        return None
    return BootstrapInterval(tables.credit_at(low[name], hours), tables.credit_at(high[name], hours))


def _factor(study: Adequacy, name: str, hours: float | None) -> float:
    return tables.credit_at(study["credits"][name], hours)


def _figure(result: Result) -> Figure:
    """Return a bar for each generator, and for each storage technology in the fleet at its own duration."""
    study = result["adequacy"]
    durations = study["duration_hours"]
    names = [name for name in study["credits"] if name not in durations or durations[name]]
    places = []
    percents = []
    below = []
    above = []
    for name in names:
        hours = durations.get(name)
        factor = _factor(study, name, hours)
        low, high = _interval(study, name, hours) or (factor, factor)
        places.append(f"{label(name)}, {plain(round(hours, 1))} h" if hours else label(name))
        percents.append(100 * factor)
        below.append(100 * max(factor - low, 0))
        above.append(100 * max(high - factor, 0))
    trace = bars("De-rating factor", percents, places, INK, orientation="h", hovertemplate="%{x:.1f}%")
    trace["marker"] = {"color": [colour_of(result, name) for name in names]}
    whiskers = {"symmetric": False, "color": INK, "thickness": 1.2, "width": 3}
    trace["error_x"] = {"array": above, "arrayminus": below, **whiskers}
    at_right = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    values = [{"text": f"<b>{number(each, 1)}</b>", "y": place, **at_right} for place, each in enumerate(percents)]
    return figure(
        [trace],
        axis("De-rating factor (%)", rangemode="tozero"),
        categories(autorange="reversed", dtick=1, ticklabelstandoff=7),
        showlegend=False,
        annotations=values,
        margin={"l": 58, "r": 44, "t": 6, "b": 48},
    )


def _cell(result: Result, storage: str, hours: float) -> str:
    if nearest_duration(result, storage, hours) != hours:
        return "–"
    text = number(100 * _factor(result["adequacy"], storage, hours), 1)
    found = _interval(result["adequacy"], storage, hours)
    return f"{text}\n{number(100 * found.low)}–{number(100 * found.high)}" if found else text


def _by_duration(result: Result) -> Table | None:
    """Tabulate the factors of storage whose duration is free, beside the preset's own published table."""
    stores = storage_with_a_range(result)[:MAX_STORAGE_COLUMNS]
    published = own_table(result)
    body = []
    for hours in LISTED_HOURS:
        cells = [_cell(result, storage, hours) for storage in stores]
        if set(cells) <= {"–"}:
            continue
        if published:
            cells.append(number(100 * tables.credit_at(published.points, hours), 1))
        body.append([f"{hours} h", *cells])
    header = ["Factor, %", *map(plain_name, stores), *([published.label] if published else [])]
    return Table(header, body) if body else None


def _quoted(result: Result) -> str:
    """Quote the selected storage's factor or, if the fleet has none of it, that of other storage near 4 hours."""
    study = result["adequacy"]
    name = result["long_store"] or result["settings"]["reference"]
    hours = study["duration_hours"].get(name)
    if result["long_store"] and not hours:
        name = next((each for each in storage_with_a_range(result) if each != name), name)
        hours = nearest_duration(result, name, QUOTED_HOURS)
    subject = f"{plain_name(name)} at {hours_text(hours)}" if hours else plain_name(name)
    factor = with_interval(_factor(study, name, hours), _interval(study, name, hours), share_as_percent, "firm")
    return f"{subject} counts as {factor}"


def derating_factors(result: Result, display: DisplayOptions) -> Card:
    """Chart each technology's de-rating factor, and tabulate storage's by duration. The download has them all."""
    study = result["adequacy"]
    table = _by_duration(result)
    caption = (
        f"Each factor is a small addition's equivalent firm capacity, with {FLEETS[study['fleet']]} brought to the "
        f"standard. They rest on {counted(study['credit_evidence']['events'], 'simulated shortage')}. "
    )
    if study["credit_evidence"]["low"]:
        caption += "Whiskers and small figures are 90% bootstrap intervals over weather years. "
    if any(generator.get("units") and generator.get("outage_rate") for generator in result["settings"]["generators"]):
        caption += "Added plant fails together with its kind, so it can earn less than its availability. "
    if table and (published := own_table(result)):
        caption += f"{published.label} is NESO's, for its own fleet and weather. "
    caption += f"The CSV has every technology and duration, with its errors. {OTHER_NAMES}"
    card = Card(
        _quoted(result),
        caption,
        _figure(result),
        table,
        tables.derating(result),
        roomy=has_many_technologies(result),
    )
    return rough_without_interval(card, "how firm each technology is")
