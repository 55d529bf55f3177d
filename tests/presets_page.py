"""Writes docs/presets.md from the declared figures: `python -m tests.presets_page > docs/presets.md`."""

from ldes_dash.cards.labels import setting_text
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario
from ldes_model.inputs import gb_2030
from ldes_model.inputs.sourced import DOLLARS_PER_EURO, DOLLARS_PER_POUND
from ldes_model.inputs.sourced_storage import SOURCED_STORAGE
from ldes_model.inputs.technologies import plain_name

INTRODUCTION = """\
# Presets

A preset gives the defaults of every other setting, and whatever you give overrides it. Pick one at the top of the
controls, with `--preset`, or as `preset` in a link, the API, a scenario file or Python.

| Preset | Description |
| --- | --- |
| `paper` | The default: the paper's 100 MW, built from nothing. [Validation](validation.md) lists its inputs. |
| `gb-2030` | Great Britain's fleet as NESO's pathway has it in 2030, with new gas, batteries and LDES free to enter. |

Links name a preset and do not repeat it, so **a released preset's numbers never change**. Newer figures get a new name.

## Great Britain in 2030

    ldes-dash solve --preset gb-2030

It needs weather with offshore wind, which the built-in synthetic weather has. [Validation](validation.md) sets its
results beside NESO's. Before you quote it:

- **Its capacity credits rest on a single shortage** in the 40 synthetic years. (A capacity credit is also called a
  de-rating factor, equivalent firm capacity or marginal ELCC.) At its defaults some old gas retires, and no new battery
  or LDES is built.
- **Interconnectors and demand response are simple generators.** Neither has a limit on its energy, and nor have biomass
  and hydro. All count as emitting nothing. That understates the need for long-duration storage.
- **Wind and solar cannot grow**, so a tight limit is met by gas with CCS, storage and imports. Lift their maximum capacity
  (`max_mw`) and give them a capex to change that.
- **Demand has the weather data's shape**, scaled to the peak, with no more heat pumps or electric cars than that has.
- **Sunk capital is left out.** The fleet costs only its O&M and fuel, and gets no subsidy or contract.
- **Forced outages are averaged, not sampled**, so no shortage comes from several plants failing at once.
"""


def _origin(figure):
    if figure.source is None:
        return "**Our assumption**"
    return figure.source.short


def _table(figures, settings):
    rows = []
    for name, figure in figures.items():
        label = f"{settings[name].label} (`{name}`)"
        rows.append([label, setting_text(settings[name], figure.value), _origin(figure), figure.note])
    return markdown_table(["Field", "Value", "From", "Note"], rows)


def _technologies(described):
    parts = []
    for each in described:
        parts += [
            f"### {plain_name(each.name)} (`{each.name}`)",
            each.about,
            _table(each.figures, each.kind.settings()),
        ]
    return parts


def _sources():
    figures = list(gb_2030.SETTINGS.values())
    for each in (*gb_2030.TECHNOLOGIES, *SOURCED_STORAGE):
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
        "inflation. So is whatever the tables leave out: such a cost or emission is zero, there is no such bound, storage "
        "charges as fast as it discharges, and the other settings, the auction's among them, are the paper's.",
        "### Settings",
        _table(gb_2030.SETTINGS, Scenario.settings()),
        *_technologies(gb_2030.TECHNOLOGIES),
        "## Sourced examples of storage",
        "Add one to any preset under *Setup → Technologies*, or by its name in a [scenario file](usage.md#scenario-files).",
        *_technologies(SOURCED_STORAGE),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(presets_page(), end="")
