"""Notes on technologies that are valid as entered, but probably not what was meant."""

from ldes_model.inputs.known_technologies import known_technologies
from ldes_model.inputs.name_hints import series_suggested_by
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import Generator, Storage, plain_name
from ldes_model.results.notes import Note, NoteCode
from ldes_model.wording import listed

CAPEX_UNITS = {"capex_per_kw": "kW", "capex_per_kwh": "kWh"}


def _renewables_without_weather(scenario: Scenario) -> list[Note]:
    names = [
        plain_name(generator.name)
        for generator in scenario.generators
        if not generator.series and generator.max_mw != 0 and series_suggested_by(generator.name)
    ]
    if not names:
        return []
    has, it_runs, them = ("has", "it runs", "it") if len(names) == 1 else ("have", "they run", "each")
    text = (
        f"{listed(names)} {has} no weather series, so {it_runs} as firm plant, at full output whenever needed. For wind "
        f"or solar, that understates cost and overstates reliability: give {them} a weather series (series)."
    )
    return [Note(NoteCode.RENEWABLE_WITHOUT_WEATHER, text)]


def _inherited_capex(technology: Generator | Storage, known: Generator | Storage | None) -> dict[str, float]:
    """Return each capex that a technology shares with the known one of its name, if it adds a maximum capacity."""
    if known is None or type(known) is not type(technology) or known.max_mw is not None or not technology.max_mw:
        return {}
    own, usual = dict(technology), dict(known)
    if own["capex_per_kw"] not in (0, usual["capex_per_kw"]):  # it was given a capex of its own, so it is new build
        return {}
    return {field: own[field] for field in CAPEX_UNITS if own.get(field) and own[field] == usual[field]}


def _limits_on_new_build(scenario: Scenario) -> list[Note]:
    known = known_technologies(scenario.preset)
    notes = []
    for technology in scenario.technologies:
        if capex := _inherited_capex(technology, known.get(technology.name)):
            costs = listed([f"${plain(value)}/{CAPEX_UNITS[field]}" for field, value in capex.items()])
            text = (
                f"{plain_name(technology.name)} has the capex that comes with its name, {costs}, so its "
                f"{plain(technology.max_mw or 0)} MW (max_mw) is a limit on new build. If it is existing plant, set "
                f"{listed(list(capex))} to 0."
            )
            notes.append(Note(NoteCode.CAPEX_INHERITED, text))
    return notes


def technology_notes(scenario: Scenario) -> list[Note]:
    """Return notes on wind or solar with no weather series, and on bounded plant that has a known name's capex."""
    return [*_renewables_without_weather(scenario), *_limits_on_new_build(scenario)]
