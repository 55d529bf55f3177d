"""How a technology's fields are laid out: the common ones in columns, and the rarer ones in a few words."""

from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.wording import counted

FOLDED = ("min_mw", "max_mw", "min_hours", "max_hours", "charge_ratio", "outage_rate", "units", "repair_hours")
FIRST = ("name", "capex_per_kw", "fom_per_kw", "capex_per_kwh", "fom_per_kwh")


def column_fields(kind: type[Generator] | type[Storage]) -> list[str]:
    ordered = dict.fromkeys([*FIRST, *kind.settings()])
    return [field for field in ordered if field in kind.settings() and field not in FOLDED]


def folded_fields(kind: type[Generator] | type[Storage]) -> list[str]:
    return [field for field in FOLDED if field in kind.settings()]


def _span(least: float, most: float | None, unit: str) -> str:
    if most is None:
        return f"at least {plain(least)} {unit}" if least else ""
    if least == most:
        return f"{plain(most)} {unit}"
    if least:
        return f"{plain(least)}–{plain(most)} {unit}"
    return f"up to {plain(most)} {unit}"


def folded_in_words(technology: Generator | Storage) -> list[str]:
    """A phrase for each of the rarer fields that is in use."""
    phrases = [_span(technology.min_mw, technology.max_mw, "MW")]
    if isinstance(technology, Storage):
        phrases.append(_span(technology.min_hours, technology.max_hours, "h"))
        if technology.charge_ratio != 1:
            phrases.append(f"charges at {plain(technology.charge_ratio)}×")
    if technology.outage_rate:
        phrases.append(f"{plain(100 * technology.outage_rate)}% out")
    if isinstance(technology, Generator) and technology.units:
        phrases.append(f"{counted(technology.units, 'unit')}, {plain(technology.repair_hours)} h to repair")
    return [phrase for phrase in phrases if phrase]
