"""Writes docs/presets.md from the declared figures: `python -m tests.presets_page > docs/presets.md`."""

from ldes_dash.cards.labels import setting_text
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario
from ldes_model.inputs import great_britain
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.sourced import DOLLARS_PER_EURO, DOLLARS_PER_POUND
from ldes_model.inputs.sourced_storage import SOURCED_STORAGE
from ldes_model.inputs.technologies import plain_name

BY_YEAR = {name.removeprefix("gb-"): preset for name, preset in PRESETS.items() if name.startswith("gb-")}
LEFT_OUT = "–"
INTRODUCTION = """\
# Presets

A preset gives the defaults of every other setting, and whatever you give overrides it. Pick one at the top of the
controls, with `--preset`, or as `preset` in a link, the API, a scenario file or Python.

| Preset | System | Use it for |
| --- | --- | --- |
| `paper` | The default: the paper's 100 MW, built from nothing, with [these inputs](validation.md) | The paper's findings |
| `gb-2027` | Great Britain on NESO's pathway in 2027, with sampled forced outages | De-rating factors and the requirement |
| `gb-2040` | The same in 2040, at 5 g/kWh | The paper's questions, on a real system that builds LDES |
| `gb-2030` | The same in 2030, with averaged forced outages | Existing links and studies |

Links name a preset and do not repeat it, so **a released preset's numbers never change**. Newer figures get a new name.

## Great Britain

    ldes-dash adequacy --preset gb-2027
    ldes-dash solve --preset gb-2040

In each year, new gas turbines, batteries and LDES are free to enter. All need weather with offshore wind, which the
built-in synthetic weather has. [Validation](validation.md) sets their results beside NESO's.

### Before you quote any of them

- **Demand has the weather data's shape**, scaled to the peak, with no more heat pumps or electric cars than that has.
  This matters most in 2040.
- **Interconnectors are a simple generator**, with no exports and no weather abroad. They have no limit on their energy,
  and nor have biomass and hydro. All count as emitting nothing. That understates the need for long-duration storage.
- **Wind and solar cannot grow**, so a tight limit is met by gas with CCS, storage and imports. Lift their maximum capacity
  (`max_mw`) and give them a capex to change that.
- **Sunk capital is left out.** The fleet, but for gas with CCS, costs only its O&M and fuel, and gets no subsidy.
- **Costs are those published for 2030**, in every year.
- **The runs' EUE, missing money and marginal capacity credits rest on a handful of shortages** in the 40 synthetic years.
  The [adequacy study's](method.md#the-adequacy-study) de-rating factors for 2027 and 2040 rest on thousands.

### Before you quote one year

`gb-2027`:

- **The adequacy study takes the installed fleet**, while the market's runs may retire gas and oil. At the defaults some
  gas retires, no LDES is built, and the auction clears at a price of zero.
- **The numbers of units are round assumptions**, and they set how much plant fails at once.
- **Plant with sampled outages is de-rated below its availability**, since more of it means larger units that fail with
  the rest. NESO de-rates such plant by availability, so compare only storage, wind and solar.
- **Demand response is storage of 4 hours**, where NESO de-rates it by availability. That lowers short storage's factors.

`gb-2040`, to which those last three points apply too:

- **Hydrogen turbines (5.85 GW) and marine energy (0.63 GW) are left out.** The model chooses its own hydrogen storage and
  gas turbines in their place, so the LDES that it builds is not additional to the pathway's turbines.
- **Biomass with CCS counts as emitting nothing**, not as removing CO₂, which makes the limit harder to meet.
- **Vehicle-to-grid is 35.3 GW of 2-hour storage**, plugged in at any hour. The pathway gives only its power at peak.
- **Gas with CCS is fixed** at the pathway's capacity.

`gb-2030`:

- **Its capacity credits rest on a single shortage** in the 40 synthetic years. At its defaults some old gas retires, and
  no new battery or LDES is built.
- **Forced outages are averaged, not sampled**, so no shortage comes from several plants failing at once.
- **Demand response is a generator** with no limit on its energy, and nothing is hedged.
- **The published peak is taken as the highest hour of all years**, so a usual winter peaks below it.
"""


def _origin(figure):
    return figure.source.short if figure.source else "**Our assumption**"


def _merged(texts):
    """Return the years' texts as one: said once where all agree, and otherwise each after its years."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    parts = []
    for text in dict.fromkeys(filter(None, texts.values())):
        years = ", ".join(year for year in texts if texts[year] == text)
        parts.append(f"{years}: {text.removesuffix('.')}.")
    return " ".join(parts)


def _row(name, setting, columns):
    given = {year: figures[name] for year, figures in columns.items() if name in figures}
    unit = getattr(setting, "unit", "")
    values = {year: setting_text(setting, figure.value).removesuffix(unit).strip() for year, figure in given.items()}
    return [
        f"{setting.label} (`{name}`)" + (f", {unit}" if unit else ""),
        *(values.get(year, LEFT_OUT) for year in columns),
        _merged({year: _origin(figure) for year, figure in given.items()}),
        _merged({year: figure.note for year, figure in given.items()}),
    ]


def _table(columns, settings):
    """Tabulate figures with a column for each year, or a single one if every year has the same."""
    first, *others = columns.values()
    if others and all(figures == first for figures in others):
        columns = {"Every year": first}
    names = [name for name in settings if any(name in figures for figures in columns.values())]
    return markdown_table(["Field", *columns, "From", "Note"], [_row(name, settings[name], columns) for name in names])


def _technology(columns):
    described = next(iter(columns.values()))
    return [
        f"### {plain_name(described.name)} (`{described.name}`)",
        described.about,
        _table({heading: each.figures for heading, each in columns.items()}, described.kind.settings()),
    ]


def _fleets():
    parts = []
    for name in great_britain.TECHNOLOGIES:
        columns = {year: each for year, preset in BY_YEAR.items() for each in preset.technologies if each.name == name}
        parts += _technology(columns)
    return parts


def _sources():
    figures = []
    for preset in BY_YEAR.values():
        figures += preset.settings.values()
        for each in (*preset.technologies, *SOURCED_STORAGE):
            figures += each.figures.values()
    sources = dict.fromkeys(figure.source for figure in figures if figure.source)
    return markdown_table(["Source", "Description"], sources)


def presets_page():
    parts = [
        INTRODUCTION.strip(),
        "### Sources",
        _sources(),
        "All but the paper were read in those copies, not in the publishers' own files. The exchange rates are **our "
        f"assumption**: ${DOLLARS_PER_POUND} to the pound and ${DOLLARS_PER_EURO} to the euro, with nothing added for "
        f"inflation. So is whatever the tables leave out or mark {LEFT_OUT}: such a cost or emission is zero, there is no "
        "such bound, forced outages are averaged, storage charges as fast as it discharges, and the other settings, the "
        "auction's among them, are the paper's. A technology has a column for each year whose preset has it.",
        "### Settings",
        _table({year: preset.settings for year, preset in BY_YEAR.items()}, Scenario.settings()),
        *_fleets(),
        "## Sourced examples of storage",
        "Add one to any preset under *Setup → Technologies*, or by its name in a [scenario file](usage.md#scenario-files).",
    ]
    for each in SOURCED_STORAGE:
        parts += _technology({"Value": each})
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(presets_page(), end="")
